"""Files as NumPy, SciPy, pandas and spreadsheets save them, and as they read ours back."""
import base64
import csv
import gzip
import io
import json
import random
import subprocess
import sys
import zlib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

from harness import assert_problem, assert_solves, encode, npy, symmetric
from sheets import damage, random_sheet

EXAMPLES = Path(__file__).parents[2] / "api" / "examples"
A = symmetric(5, seed=1)
WHOLE = np.rint(9 * A) + 0.0
NAMES = ["Größe", "a,b", "# of rooms", 'say "hi"', "10Y"]


def saved(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def post(daemon, body, headers=None, **query):
    headers = {"Content-Type": "application/x-www-form-urlencoded", **(headers or {})}
    return daemon.post("/v1/jobs", body, headers, params={"wait": 60, **query})


def result_of(response):
    assert response.status_code == 200, response.text
    return response.json()["result"]


def assert_same(result, clean):
    assert result["eigenvalues"] == clean["eigenvalues"]
    assert result["eigenvectors"] == clean["eigenvectors"]


def market(matrix, **options):
    return saved(lambda file: scipy.io.mmwrite(file, matrix, precision=17, **options))


def npy_version(matrix, version):
    return saved(lambda file: np.lib.format.write_array(file, matrix, version))


def coordinates(matrix):
    m = scipy.sparse.coo_matrix(matrix)
    return dict(format="coordinate", n=len(matrix), rows=m.row + 1, cols=m.col + 1, values=m.data)


FILES = {
    "bare rows": (A, json.dumps(A.tolist(), indent=2).encode()),
    "PowerShell": (A, encode(matrix=A).decode().encode("utf-16")),
    "coordinates": (A, encode(matrix=coordinates(A))),
    "csv in JSON": (A, encode(matrix={"format": "csv", "data": pd.DataFrame(A).to_csv()})),
    "mtx in JSON": (A, encode(matrix={"format": "matrix-market", "data": market(A).decode()})),
    "npy in JSON": (A, encode(matrix=dict(format="npy", data=base64.encodebytes(npy(A)).decode()))),
    "savetxt": (A, saved(lambda f: np.savetxt(f, A, header="5 5\nx", footer="end"))),
    "savetxt, commas": (WHOLE, saved(lambda f: np.savetxt(f, WHOLE, "%6d", ",", "\r\n"))),
    "to_string": (WHOLE, pd.DataFrame(WHOLE).to_string().encode()),
    "mtx array": (A, market(A)),
    "mtx general": (A, market(scipy.sparse.coo_matrix(A), symmetry="general")),
    "mtx integer": (WHOLE, market(scipy.sparse.coo_matrix(WHOLE.astype(int)))),
    "mtx pattern": (1.0 * (A > 0), market(scipy.sparse.coo_matrix(A > 0), field="pattern")),
    "mtx.gz": (A, gzip.compress(market(A))),
    "npy 2": (A, npy_version(np.asfortranarray(A, ">f8"), (2, 0))),
    "npy 3": (A, npy_version(A, (3, 0))),
    **{f"npy {t}": (WHOLE, npy(WHOLE.astype(t))) for t in ["<f2", ">f4", "i1", ">i4", "<i8"]},
}


@pytest.mark.parametrize("name", FILES)
def test_a_file_gives_the_bits_of_plain_json(daemon, name):
    matrix, body = FILES[name]
    assert_same(result_of(post(daemon, body)), daemon.solve(matrix=matrix))


@pytest.mark.parametrize("labels", [NAMES, range(5), range(2020, 2025), [31, 7, 12, 90, 4]])
@pytest.mark.parametrize(
    "options",
    [{}, {"sep": ";", "decimal": ","}, {"sep": "\t"}, {"index_label": "id"}, {"quoting": 1}],
)
def test_pandas_labels_come_back(daemon, labels, options):
    result = result_of(post(daemon, pd.DataFrame(A, labels, labels).to_csv(**options).encode()))
    assert_same(result, daemon.solve(matrix=A))
    assert result["labels"] == [str(label) for label in labels]


def test_random_sheets_are_read_exactly_and_damaged_ones_refused(daemon):
    for seed in range(120):
        rng = random.Random(seed)
        sheet = random_sheet(rng)
        result = result_of(post(daemon, sheet.save()))
        assert_same(result, daemon.solve(matrix=sheet.matrix))
        assert result.get("labels") == sheet.labels, seed
        damage(rng, sheet)
        assert post(daemon, sheet.save()).status_code == 422, seed


def test_content_encodings_and_their_limit(daemon):
    clean = daemon.solve(matrix=A)
    for name, compress in {"gzip": gzip.compress, "deflate": zlib.compress}.items():
        assert_same(result_of(post(daemon, compress(npy(A)), {"Content-Encoding": name})), clean)
    assert_problem(post(daemon, gzip.compress(b" " * (9 << 20))), 413, "too_large", "--max-body")
    assert_problem(post(daemon, b"1", {"Content-Encoding": "br"}), 415, "unsupported_encoding")


def test_files_of_other_kinds_are_named(daemon):
    for write, status, code, word in [
        (lambda f: np.save(f, A.astype(object)), 422, "unsupported_matrix", "pickle"),
        (lambda f: np.save(f, 1j * A), 422, "not_symmetric", "conjugates"),
        (lambda f: np.savetxt(f, 1j * A), 422, "not_symmetric", "conjugates"),
    ]:
        assert_problem(post(daemon, saved(write)), status, code, word)


def test_rounding_asymmetry_is_averaged(daemon):
    q = np.linalg.qr(symmetric(60))[0]
    product = q * np.logspace(0, -9, 60) @ q.T
    assert (product != product.T).any()
    result = result_of(post(daemon, npy(product)))
    assert_solves((product + product.T) / 2, result)
    assert any("averaged" in warning for warning in result["warnings"])


def read_csv(content, **options):
    return pd.read_csv(io.BytesIO(content), float_precision="round_trip", **options)


LOADERS = {
    "npy": np.load,
    "mtx": scipy.io.mmread,
    "csv": lambda file: np.loadtxt(file, delimiter=",", ndmin=2),
}


@pytest.mark.parametrize("suffix", LOADERS)
@pytest.mark.parametrize("n, select", [(1, (1, 1)), (5, (2, 4)), (230, (1, 230))])
def test_downloads_read_back_bit_for_bit(daemon, suffix, n, select):
    job = daemon.submit(npy(symmetric(n) * 1e-150), order="descending")
    result, chosen = daemon.finish(job), slice(select[0] - 1, select[1])

    def download(name):
        response = daemon.get(f"{job}/{name}.{suffix}", params={"select": "%d,%d" % select})
        return LOADERS[suffix](io.BytesIO(response.content))

    columns = ["eigenvalues", "error_bounds"] if suffix == "csv" else ["eigenvalues"]
    expected = np.array([result[name][chosen] for name in columns]).T
    assert download("eigenvalues").tobytes() == expected.tobytes()
    vectors = download("eigenvectors")
    assert vectors.shape == (n, len(expected))
    assert vectors.tobytes() == np.array(result["eigenvectors"][chosen]).T.tobytes()


def test_pandas_reads_labelled_downloads_and_no_label_is_a_formula(daemon):
    labels = ["=SUM(A1)", "+1", "-x", "@y", 'é "q",\n=2']
    job = daemon.submit(matrix=A, labels=labels)
    result = daemon.finish(job)
    assert result["labels"] == labels

    values = read_csv(daemon.get(job + "/eigenvalues.csv?labels=true").content)
    assert values.eigenvalue.tolist() == result["eigenvalues"]
    assert values.error_bound.tolist() == result["error_bounds"]
    content = daemon.get(job + "/eigenvectors.csv?labels=true").content
    assert read_csv(content, index_col="label").T.values.tolist() == result["eigenvectors"]
    cells = [row[0] for row in csv.reader(io.StringIO(content.decode("utf-8-sig")))]
    assert cells[1:] == ["'=SUM(A1)", "'+1", "'-x", "'@y", 'é "q", =2']


def test_the_examples_are_what_their_script_writes_and_all_solve(daemon, tmp_path):
    subprocess.run([sys.executable, EXAMPLES / "generate.py", tmp_path], check=True)
    names = {path.name for path in EXAMPLES.glob("*.*")} - {"generate.py"}
    assert names == {path.name for path in tmp_path.iterdir()}
    for name in names:
        body = (EXAMPLES / name).read_bytes()
        assert body == (tmp_path / name).read_bytes()
        query = {"problem": "svd"} if name == "parcels.csv" else {}
        result = result_of(post(daemon, body, **query))
        assert result["converged"], name
        assert bool(result["warnings"]) == (name in ("hydrogen.json", "hilbert.json")), name


def test_curl_sends_a_pair_as_a_form(daemon):
    parts = ["-F", "matrix=@beam.mtx", "-F", "b=@beam-mass.mtx", "-F", "select=1,4"]
    command = ["curl", "-sS", "--noproxy", "*", *parts, daemon.url + "/v1/jobs?wait=60"]
    result = json.loads(subprocess.check_output(command, cwd=EXAMPLES))["result"]
    assert_same(result, result_of(post(daemon, (EXAMPLES / "pair.json").read_bytes())))
    # The first frequency of a continuous cantilever: (1.8751 / L)^4 EI / m.
    assert result["eigenvalues"][0] == pytest.approx((1.875104 / 3) ** 4 * 1.75e6 / 26.25, 1e-5)
