"""MATLAB files, .npz, workbooks and archives, as their usual libraries write them."""
import bz2
import datetime
import glob
import gzip
import io
import lzma
import random
import struct
import tarfile
import zipfile

import h5py
import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse

from harness import assert_problem, npy
from reading import A, H, TALL, saved

CSV = b"4,1,0.5\n1,3,0.25\n0.5,0.25,2\n"
MARKET = saved(lambda f: scipy.io.mmwrite(f, A))


def mat(options=None, **variables):
    return saved(lambda f: scipy.io.savemat(f, variables, **(options or {})))


def npz(**arrays):
    return saved(lambda f: np.savez(f, **arrays))


def zipped(members, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def tarred(members):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w") as archive:
        for name, content in members.items():
            info = tarfile.TarInfo(name)
            info.size = len(content)
            archive.addfile(info, io.BytesIO(content))
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def mat_7_3(path, fill):
    with h5py.File(path, "w", userblock_size=512) as file:
        text, scalar = h5py.h5t.C_S1.copy(), h5py.h5s.create(h5py.h5s.SCALAR)
        text.set_size(6)  # Without its NUL, as MATLAB has it.
        attribute = h5py.h5a.create(fill(file).id, b"MATLAB_class", text, scalar)
        attribute.write(np.array(b"double"), text)
        attribute.close()
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + path.read_bytes()[128:]


def solve(daemon, body, **query):
    response = daemon.post("/v1/jobs", body, params={"wait": 60, **query})
    assert response.status_code == 200, response.text
    return response.json()["result"]


@pytest.mark.parametrize("options", [{"format": "4"}, {}, {"do_compression": True}])
def test_matlab_files(reader, options):
    body = mat(options, dense=TALL, hermitian=H, sparse=scipy.sparse.csc_matrix(1j * TALL), n=3)
    assert reader.gives(body, H).input["variable"] == "hermitian"
    reader.gives(body, TALL, variable="dense")
    reader.gives(body, 1j * TALL, variable="sparse")
    reader.refuses(body, "dense (4 by 3), hermitian (3 by 3), sparse (4 by 3)", problem="svd")
    reader.refuses(body[:-9], "cut off")
    assert reader.gives(mat(options, A=A.astype("f4")), A).input["precision"] == 2**-24


def test_matlab_structures_pages_and_byte_order(reader):
    problem = {"title": "x", "Zeros": A, "A": 2 * A, "aux": {"M": 3 * A}}
    assert reader.gives(mat(Problem=problem), 2 * A).input["variable"] == "Problem.A"
    reader.gives(mat(Problem=problem), 3 * A, variable="M")
    reader.gives(mat(T=np.dstack([TALL, 2 * TALL])), [TALL, 2 * TALL])
    reader.gives(mat(L=A > 1), A > 1)
    reader.refuses(mat(A=A * np.inf), "not_finite")
    reader.gives(
        struct.pack(">5i2s", 1000, 4, 3, 0, 2, b"A") + TALL.T.astype(">f8").tobytes(), TALL
    )


def test_matlab_7_3_may_not_name_other_files(reader, tmp_path):
    path, other = tmp_path / "a.mat", tmp_path / "other"
    reader.gives(mat_7_3(path, lambda f: f.create_dataset("A", data=TALL.T, compression=4)), TALL)
    other.write_bytes(A.tobytes())
    outside = dict(shape=(3, 3), dtype="f8", external=[(str(other), 0, 72)])
    reader.refuses(mat_7_3(path, lambda f: f.create_dataset("A", **outside)), "malformed_file")
    assert not glob.glob("/dev/shm/jacobid-??????")


def test_damage_is_refused_wherever_there_is_a_checksum(reader):
    rng = random.Random(1)
    for body, start in [
        (mat({"do_compression": True}, A=A), 136),
        (npz(A=A), 0),
        (lzma.compress(CSV), 0),
        (bz2.compress(CSV), 0),
        (workbook(K=A.tolist()), 0),
    ]:
        reader.refuses(body[: len(body) * 9 // 10])
        for _ in range(25):
            spoiled = bytearray(body)
            spoiled[rng.randrange(start, len(body))] ^= 1 << rng.randrange(8)
            found = reader.ask(bytes(spoiled))
            assert found["status"] < 500 if "code" in found else (found["entries"] == A).all()


def test_a_damaged_matlab_file_leaves_the_daemon_serving(daemon):
    body, rng = mat(s={"K": scipy.sparse.csc_matrix(A)}), random.Random(2)
    for _ in range(15):
        k = rng.randrange(136, len(body) - 72, 4)
        spoiled = (
            body[:k] + rng.choice([b"\xff\xff\xff\x7f", b"\0\0\0\1", b"\2\0\0\0"]) + body[k + 4 :]
        )
        assert daemon.post("/v1/jobs", spoiled).status_code in (202, 422)
    assert solve(daemon, body)["input"]["matrix"]["variable"] == "s.K"


@pytest.mark.parametrize("kind", ["csr", "csc", "coo", "dia", "bsr"])
def test_sparse_npz(reader, kind):
    for dense in [TALL, TALL.T * 1j, np.kron(TALL, [[1, 2], [3, 4]])]:
        sparse = scipy.sparse.csr_matrix(dense).asformat(kind)
        reader.gives(saved(lambda f: scipy.sparse.save_npz(f, sparse)), dense)


def test_dense_npz(reader):
    stack = np.array([H, 2 * H], "c8")
    body = saved(lambda f: np.savez_compressed(f, field=stack, weights=[1, 2], note="x"))
    assert reader.gives(body, stack).input["precision"] == 2**-24
    reader.refuses(npz(K=A, M=scipy.sparse.csr_matrix(A)), "K (3 by 3), M")
    outside = dict(format="coo", shape=[2, 2], data=[1.0], row=[0], col=[-1])
    reader.refuses(npz(**outside), "outside")


def test_an_npz_is_a_whole_job(daemon):
    names, b = ["x", "é", "z"], np.diag([1.0, 2, 3])
    result = solve(daemon, npz(matrix=A, b=b, select=[1, 2], vectors=False, labels=names))
    assert result["eigenvalues"] == daemon.solve(matrix=A, b=b)["eigenvalues"][:2]
    assert result["labels"] == names and "eigenvectors" not in result
    assert_problem(daemon.post("/v1/jobs", npz(matrix=A, B=b)), 422, "unknown_field", "'B'")
    assert solve(daemon, npz(matrix=A, B=b), variable="matrix")["equation"] == "A x = lambda x"


def test_a_pair_from_one_file_or_two(daemon):
    b = np.diag([1.0, 2, 3])
    expected = daemon.solve(matrix=A, b=b)["eigenvalues"]
    for body in [
        mat(K=A, M=b),
        npz(K=A, M=b),
        workbook(K=A.tolist(), M=b.tolist()),
        zipped({"model/K.mtx": MARKET, "model/M.npy": npy(b)}),
        f"K = {A.tolist()}\nM = {b.tolist()}\n".encode(),
    ]:
        assert solve(daemon, body, variable="K", b_variable="M")["eigenvalues"] == expected
        assert solve(daemon, body, b_variable="M")["eigenvalues"] == expected
        assert_problem(daemon.post("/v1/jobs", body), 422, "ambiguous_variable", "(3 by 3), ")
        assert_problem(daemon.post("/v1/jobs?variable=C", body), 422, "unknown_variable", "'C'")


def test_b_takes_the_unknowns_of_a(daemon):
    """Its second unknown is left out, and so B is singular: a refusal may be for nothing else."""
    for a, b in [
        (b"1,1,1,1,4.\n2,1,2,1,2.\n", b"1,1,1,1,1.\n"),
        (b"1 1 4.\n2 2 2.\n", b"1 1 1.\n"),
    ]:
        response = daemon.post("/v1/jobs", None, files={"matrix": a, "b": b})
        assert response.status_code == 202, response.text


def test_text_from_single_precision_is_averaged(daemon):
    narrow = (A / 3).astype("f4")
    narrow[0, 1] = np.nextafter(narrow[0, 1], np.float32(1))
    for spelling in ["%.18e", "%.8g"]:
        result = solve(daemon, saved(lambda f: np.savetxt(f, narrow, spelling)))
        assert result["input"]["matrix"]["precision"] == 2**-24
        assert "single precision, so it was averaged" in result["warnings"][0]
    for text in [b"1 .12345\n.12346 1\n", b"1 10000000\n10000001 1\n"]:
        assert_problem(daemon.post("/v1/jobs", text), 422, "not_symmetric")


def test_workbooks(reader):
    rows = [["Stiffness"], [], [None, None, "a", "b", "c"]]
    rows += [[None, name, *row] for name, row in zip("abc", A.tolist())]
    found = reader.gives(workbook(Notes=[["Read me"], ["Version", 2], ["Page 1"]], K=rows), A)
    assert found.labels == ["a", "b", "c"] and found.input["variable"] == "K"
    assert "line 1: Stiffness" in found.input["passed_over"]
    reader.gives(workbook(K=[[1.234, "2"], [2, 1e-300]]), [[1.234, 2], [2, 1e-300]])
    days = [[datetime.date(2024, 1, k + 1), *row] for k, row in enumerate(TALL.tolist())]
    assert reader.gives(workbook(K=days), TALL).labels[1] == "2024-01-02"
    for cell, word in [
        ("#DIV/0!", "#DIV/0!"),
        ("=A2", "UNCALCULATED"),
        (datetime.date(2024, 1, 2), "2024-01-02"),
        (True, "TRUE"),
        (None, "empty"),
    ]:
        reader.refuses(workbook(K=[[4, 1, 2], [1, cell, 3], [2, 3, 5]]), "line 2, column 2", word)
    reader.refuses(zipped({"mimetype": "application/vnd.oasis.opendocument.x"}), ".ods")


def test_a_workbook_with_shared_strings_and_no_addresses(reader):
    def book(sheet):
        parts = {"worksheet": sheet, "sharedStrings": "<sst><si><r><t>a</t></r><t>b</t></si></sst>"}
        links = "".join(f'<Relationship Id="{k}" Type="/{k}" Target="{k}"/>' for k in parts)
        members = {"_rels/workbook.xml.rels": f"<all>{links}</all>", **parts}
        members["workbook.xml"] = '<x:sheet name="K" r:id="worksheet"/>'
        return zipped({f"xl/{name}": content for name, content in members.items()})

    row = '<row><c t="s"><v>0</v></c><c><f>2+3</f><v>5</v></c></row>'
    assert reader.gives(book(row), [[5]]).labels == ["ab"]
    reader.refuses(book(row.replace(">0<", ">1<")), "not there")
    reader.refuses(book('<!DOCTYPE row [<!ENTITY a "5">]>' + row), "DOCTYPE")


def test_archives(reader):
    collection = {"m/m.mtx": MARKET, "m/m_M.mtx": MARKET, "m/m.txt": b"1 2\n2 1\n"}
    assert reader.gives(gzip.compress(tarred(collection)), A).input["variable"] == "m/m.mtx"
    reader.gives(bz2.compress(tarred({"../../é.csv": CSV, "README": b"1"})), A)
    reader.gives(
        lzma.compress(zipped({"é.csv": CSV, "__MACOSX/._é.csv": b"\0\5"})), A, variable="é"
    )
    inside = zipped({"a.mat": mat(K=A, M=2 * A), "b.csv": CSV})
    assert reader.gives(inside, 2 * A, variable="a.mat/M").input["variable"] == "a.mat/M"
    reader.refuses(zipped({"K.csv": b"1,#REF!\n2,3\n", "M.csv": CSV}), "K.csv, M.csv (3 by 3)")


def test_limits_of_archives(reader):
    zeros = bytes(9 << 20)
    for body in [
        lzma.compress(zeros, preset=0),
        zipped({"a": zeros[: 5 << 20], "b": zeros[: 5 << 20]}),
        mat({"do_compression": True}, A=np.zeros((1100, 1100))),
        workbook(K=[{"XFD": 1}] * 600),
    ]:
        reader.refuses(body, "too_large", "--max-body")
    reader.refuses(zipped({str(k): b"1" for k in range(1025)}), "too_large", "1024")
    reader.refuses(gzip.compress(bz2.compress(lzma.compress(CSV))), "too_large", "2 times")
    reader.refuses(lzma.compress(lzma.compress(CSV)), "too_large", "twice")
    body = CSV
    for _ in range(3):
        body = zipped({"a": body})
    reader.gives(body, A)
    reader.refuses(zipped({"a": body}), "too_large", "3 deep")
