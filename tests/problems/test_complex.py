"""Hermitian and skew-symmetric matrices."""
import io

import numpy as np
import pytest
import scipy.io
from arrays import (
    assert_decomposes,
    assert_spectrum,
    eigenvalues_of,
    from_json,
    hermitian,
    noise,
    open_npz,
    solve_npy,
    to_json,
)

A = hermitian(6, 6, kind=complex)
SKEW = noise(5, 5) - noise(5, 5).T


def matrix_market(a, symmetry):
    file = io.BytesIO()
    scipy.io.mmwrite(file, a, symmetry=symmetry, precision=17)
    return file.getvalue()


@pytest.mark.parametrize("method", ["auto", "jacobi", "j-jacobi", "preconditioned"])
def test_each_method_solves_it(daemon, method):
    result = solve_npy(daemon, A, method=method, block_size=2)
    assert_decomposes(A, result)
    vectors = result["eigenvectors"]
    largest = vectors[np.abs(vectors).argmax(axis=0), range(len(A))]
    assert all(largest.imag == 0) and all(largest.real > 0)


def test_every_format_in_and_out_has_the_same_bits(daemon):
    expected = solve_npy(daemon, A)
    assert_spectrum(expected, eigenvalues_of(A))
    as_json = daemon.solve(matrix=to_json(A))
    job = daemon.submit(matrix_market(A, "hermitian"))
    daemon.finish(job)

    def download(ending):
        return io.BytesIO(daemon.get(f"{job}/eigenvectors.{ending}").content)

    for vectors in (
        from_json(as_json["eigenvectors"]).T,
        np.load(download("npy")),
        np.loadtxt(download("csv"), delimiter=",", dtype=complex),
        scipy.io.mmread(download("mtx")),
    ):
        assert np.array_equal(vectors, expected["eigenvectors"])


def test_an_imaginary_diagonal_at_rounding_level_is_dropped(daemon):
    result = solve_npy(daemon, A + 1e-17j * np.eye(len(A)))
    assert "rounding" in result["warnings"][0]
    assert_spectrum(result, eigenvalues_of(A))


def test_a_skew_file_implies_its_problem(daemon):
    job = daemon.submit(matrix_market(SKEW, "skew-symmetric"))
    daemon.finish(job)
    result = open_npz(daemon.get(job + "/result.npz"))
    assert "i lambda" in result["equation"]
    assert_spectrum(result, eigenvalues_of(-1j * SKEW))
    assert_decomposes(-1j * SKEW, result)
    assert daemon.solve(matrix=SKEW, problem="skew")["eigenvalues"] == list(result["eigenvalues"])


@pytest.mark.parametrize(
    "a, strategy, is_proven",
    [(A, "modulus", True), (A.real, "drmac-veselic", True), (A, "drmac-veselic", False)],
)
def test_only_cyclic_strategies_are_called_proven(daemon, a, strategy, is_proven):
    result = solve_npy(daemon, a, block_size=1, strategy=strategy)
    assert result["strategy"]["convergence_proven"] == is_proven
    assert any("quasi-cyclic" in warning for warning in result["warnings"]) != is_proven
