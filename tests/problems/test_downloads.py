"""A result's format is chosen by the Accept header or by a file's name."""
import io
import zipfile

import numpy as np
from arrays import SOLVE, hermitian, open_npz

from harness import assert_problem, npy

A = hermitian(5, 5)
NPZ = {"Accept": "application/json;q=0.5, application/x-npz"}


def test_an_npz_holds_what_the_json_does(daemon):
    submitted = daemon.post(SOLVE, npy(A), NPZ, params={"labels": "a,b,c,d,é"})
    job = submitted.headers["Location"]
    assert zipfile.ZipFile(io.BytesIO(submitted.content)).testzip() is None
    found = {
        name: value.T.tolist() if isinstance(value, np.ndarray) else value
        for name, value in open_npz(submitted).items()
    }
    assert found == daemon.finish(job)
    for path in "?wait=0", "/result", "/result.npz":
        assert daemon.get(job + path, headers=NPZ).content == submitted.content
    part = open_npz(daemon.get(job + "/result.npz?select=2,3&vectors=false"))
    assert part["eigenvalues"].tolist() == found["eigenvalues"][1:3] and "eigenvectors" not in part


def test_accept_chooses_only_where_there_is_a_choice(daemon):
    job = daemon.submit(npy(A))
    table = daemon.get(job + "/result?wait=60", headers={"Accept": "text/csv"})
    assert table.text == daemon.get(job + "/eigenvalues.csv", headers=NPZ).text
    assert "Accept" in table.headers["Vary"]
    assert daemon.get(job, headers=NPZ).json()["status"] == "succeeded"
    assert daemon.get(job + "/result", headers={"Accept": "image/png"}).json()["converged"]
    assert_problem(daemon.post(SOLVE, b"[[1, 2], [3, 4]]", NPZ), 422, "not_symmetric")
    assert_problem(daemon.get(job + "/colours.npy"), 404, "not_found", "error_bounds")


def test_a_document_of_many_pieces_arrives_whole(daemon):
    job = daemon.submit(npy(hermitian(400, 400)), certify="false")
    expected = np.array(daemon.finish(job)["eigenvectors"]).T
    assert np.array_equal(open_npz(daemon.get(job + "/result.npz"))["eigenvectors"], expected)
    table = io.BytesIO(daemon.get(job + "/eigenvectors.csv").content)
    assert np.array_equal(np.loadtxt(table, delimiter=","), expected)
