"""The Python package on intervals, complex matrices, stacks and rectangles."""
import numpy as np
import pytest
import scipy.linalg
from checks import A, B, adjoint, assert_close, code_of, noise

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("b", [None, B], ids=["standard", "pair"])
@pytest.mark.parametrize("ends", [(-np.inf, 0.5), (1e3, np.inf)], ids=str)
def test_subset_by_value(solver, b, ends):
    for found, expected in zip(
        *(s.eigh(A, b, subset_by_value=ends) for s in (solver, scipy.linalg))
    ):
        assert_close(abs(found), abs(expected))


def test_an_interval_is_open_at_its_low_end(solver):
    assert solver.eigvalsh(np.diag([1, 2, 3]), subset_by_value=[1, 3]).tolist() == [2, 3]


@pytest.mark.parametrize("kind", [float, complex])
@pytest.mark.parametrize("lower", [True, False])
def test_one_triangle(solver, lower, kind):
    a = noise(5, 5, kind=kind)
    np.fill_diagonal(a, a.diagonal().real)
    assert_close(solver.eigvalsh(a, None, lower), scipy.linalg.eigvalsh(a, None, lower))
    assert code_of(solver.eigvalsh, a) == "not_symmetric"


@pytest.mark.parametrize("kind", [float, complex])
@pytest.mark.parametrize("leading", [(), (1,), (4,), (2, 3)], ids=str)
def test_complex_matrices_and_stacks(solver, leading, kind):
    a = noise(*leading, 5, 5, kind=kind)
    a = a + adjoint(a)
    w, v = result = solver.eigh(a)
    assert_close(w, np.linalg.eigvalsh(a))
    assert_close(a @ v, v * w[..., None, :])
    assert v.dtype == kind and result.error_bounds.shape == w.shape


def test_stacks_broadcast(solver):
    scales = np.array([1.0, 2, 4])[:, None, None]
    values = scipy.linalg.eigvalsh(A, B)
    assert_close(solver.eigvalsh(A * scales, B), values * scales[:, 0])
    assert_close(solver.eigvalsh(A, B * scales), values / scales[:, 0])
    assert solver.eigvalsh(A * scales[:, None], B * scales[:2]).shape == (3, 2, 7)
    assert code_of(solver.eigh, A * scales, B * scales[:2]) == "invalid_matrix"


def test_a_failed_member_is_nan_and_is_warned_of(solver, jacobid):
    stack = np.array([A, A * np.nan, A])
    assert code_of(solver.eigh, stack) == "not_finite"
    with pytest.warns(jacobid.SolverWarning) as warned:
        result = solver.eigh(stack, check_finite=False)
    assert any("index 1" in str(warning.message) for warning in warned)
    assert np.isnan(result.eigenvalues).all(axis=1).tolist() == [False, True, False]
    assert (result.count, result.errors[0]["code"]) == (3, "not_finite")


@pytest.mark.parametrize("kind", [float, complex])
@pytest.mark.parametrize("shape", [(7, 3), (3, 7), (4, 4), (2, 5, 3)], ids=str)
@pytest.mark.parametrize("full", [False, True])
def test_svd_has_numpys_shapes(solver, shape, kind, full):
    a, rank = noise(*shape, kind=kind), min(shape[-2:])
    u, s, vh = found = solver.svd(a, full_matrices=True) if full else solver.svd(a)
    assert [x.shape for x in found] == [x.shape for x in np.linalg.svd(a, full)]
    assert_close(u[..., :rank] * s[..., None, :] @ vh[..., :rank, :], a)
    for q in u, adjoint(vh):
        assert abs(adjoint(q) @ q - np.eye(q.shape[-1])).max() < 1e-14
    assert_close(solver.svd(a, compute_uv=False), s)
    assert found.error_bounds.shape == s.shape
