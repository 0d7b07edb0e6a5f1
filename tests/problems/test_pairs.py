"""Definite pairs of each kind, intervals, and how far the data decide the values."""
import io

import numpy as np
import pytest
from arrays import (
    assert_decomposes,
    assert_spectrum,
    definite,
    failure_of,
    finite_eigenvalues_of,
    hermitian,
    open_npz,
    solve_npy,
)
from scipy.linalg import hilbert

STEPS = np.diff(np.eye(7), axis=0)
FREE_SPRINGS = STEPS.T * [3, 1, 4, 1, 5, 9] @ STEPS
LUMPED = np.diag([0.0, 2, 0, 7, 0, 1, 0])


@pytest.mark.parametrize(
    "a, b, shift, infinite",
    [
        (hermitian(7, 7), definite(7, 7, seed=1), 50, 0),
        (definite(7, 7), LUMPED, 0, 4),
        (FREE_SPRINGS, LUMPED, 1, 4),
        (definite(7, 7), hermitian(7, 7, seed=1), 0, 0),
        (definite(7, 7, kind=complex), LUMPED, 0, 4),
        (definite(7, 7), hermitian(7, 7, kind=complex, seed=1), 0, 0),
    ],
    ids=["definite", "lumped", "free", "buckling", "complex A", "complex B"],
)
@pytest.mark.parametrize("options", [{}, {"block_size": 2, "strategy": "modulus"}], ids=str)
def test_a_definite_pair_is_proven(daemon, a, b, shift, infinite, options):
    result = solve_npy(daemon, a, b, **options)
    assert (result["equation"], result["infinite"]) == ("A x = lambda B x", infinite)
    assert_spectrum(result, finite_eigenvalues_of(a, b, shift))
    assert_decomposes(a, result, b)


def test_other_pairs_are_told_what_they_are(daemon):
    error = failure_of(daemon, matrix=[[1, 0], [0, -1]], b=[[0, 1], [1, 0]])
    assert error["code"] == "not_positive_definite" and "definite" in error["detail"]
    error = failure_of(daemon, matrix=FREE_SPRINGS, b=STEPS.T @ STEPS)
    assert error["code"] == "singular_pair" and "null" in error["detail"]


def test_a_cutoff_is_suggested_and_then_applied(daemon):
    a, b = hermitian(11, 11), hilbert(11)
    plain = solve_npy(daemon, a, b)
    assert "dropped" not in plain and "b_cutoff" in " ".join(plain["warnings"])
    scales = b.diagonal() ** -0.5
    weights, directions = np.linalg.eigh(b * np.outer(scales, scales))
    kept = weights >= 1e-5
    basis = scales[:, None] * directions[:, kept] / np.sqrt(weights[kept])
    cut = solve_npy(daemon, a, b, b_cutoff=1e-5)
    assert cut["dropped"] == (~kept).sum() > 0
    assert np.allclose(cut["eigenvalues"], np.linalg.eigvalsh(basis.T @ a @ basis), rtol=1e-8)


@pytest.mark.parametrize(
    "kind, options, precision, is_warned",
    [
        (float, {}, 2.0**-53, False),
        (np.float32, {}, 2.0**-24, True),
        (np.float32, {"precision": 0}, 0, False),
        (float, {"precision": 1e-4}, 1e-4, True),
    ],
)
def test_sensitivities_follow_the_precision(daemon, kind, options, precision, is_warned):
    a = hilbert(5).astype(kind)
    result = solve_npy(daemon, a, **options)
    x = np.abs(result["eigenvectors"])
    formula = precision * (x * (a @ x)).sum(axis=0)
    assert result["precision"] == precision and bool(result["warnings"]) == is_warned
    assert all(formula / 2 <= result["sensitivities"])
    assert all(result["sensitivities"] <= 2 * formula)


@pytest.mark.parametrize(
    "options, values, select",
    [
        ({"interval": [1.5, 3.5]}, [2, 3], [2, 3]),
        ({"interval": [None, 2.5], "order": "descending"}, [2, 1], [3, 4]),
        ({"interval": [3.5, None]}, [4], [4, 4]),
        ({"interval": [2.25, 2.75]}, [], None),
    ],
)
def test_an_interval(daemon, options, values, select):
    result = daemon.solve(matrix=np.diag([3, 1, 4, 2]), **options)
    assert (result["eigenvalues"], result["select"], result["warnings"]) == (values, select, [])
    assert len(result["eigenvectors"]) == len(result["vector_bounds"]) == len(values)


def test_a_value_at_the_end_of_an_interval_is_warned_of(daemon):
    value = daemon.solve(matrix=hilbert(3))["eigenvalues"][1]
    assert daemon.solve(matrix=hilbert(3), interval=[value, None])["warnings"]


@pytest.mark.parametrize("options", [{"interval": [7, 8]}, {"b": np.zeros((2, 2))}])
def test_a_result_without_values_has_every_download(daemon, options):
    job = daemon.submit(matrix=np.eye(2), **options)
    assert daemon.finish(job)["eigenvalues"] == []
    assert open_npz(daemon.get(job + "/result.npz"))["eigenvectors"].shape == (2, 0)
    assert np.load(io.BytesIO(daemon.get(job + "/error_bounds.npy").content)).shape == (0,)
    assert daemon.get(job + "/eigenvalues.csv").text == "# eigenvalue,error_bound\n"
    assert daemon.get(job + "/eigenvectors.mtx").text.endswith("\n2 0\n")
    assert daemon.get(job + "/result.txt").text.startswith("A x = lambda")
