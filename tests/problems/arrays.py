"""NumPy arrays to a daemon and back."""
import io
import json

import mpmath
import numpy as np

from harness import PATIENCE, npy

SOLVE = f"/v1/jobs?wait={PATIENCE}"
DIGITS, NOTHING = 90, 1e-70  # Of the references, and what counts as zero in them.


def noise(*shape, kind=float, seed=0):
    real, imag = np.random.default_rng(seed).standard_normal((2, *shape))
    return real + 1j * imag if kind is complex else real


def adjoint(a):
    return a.conj().swapaxes(-1, -2)


def hermitian(*shape, **arguments):
    half = noise(*shape, **arguments)
    return half + adjoint(half)


def to_json(a):
    return {"real": a.real, "imag": a.imag} if np.iscomplexobj(a) else a


def definite(*shape, **arguments):
    return hermitian(*shape, **arguments) / (4 * shape[-1]) + 2 * np.eye(shape[-1])


def from_json(value):
    if isinstance(value, dict):
        return from_json(value["real"]) + 1j * from_json(value["imag"])
    return np.array(value, float)


def open_npz(response):
    """The arrays and the other fields in one dictionary."""
    assert response.status_code == 200, response.text
    assert response.headers["Content-Type"] == "application/x-npz"
    archive = dict(np.load(io.BytesIO(response.content)))
    return {**json.loads(archive.pop("result.json")), **archive}


def solve_npy(daemon, matrix, b=None, **options):
    files = {"matrix": npy(matrix)} | ({} if b is None else {"b": npy(b)})
    headers = {"Accept": "application/x-npz"}
    return open_npz(daemon.post(SOLVE, None, headers, files=files, params=options))


def failure_of(daemon, **job):
    """The error of a job that is accepted, and then fails."""
    ended = daemon.get(daemon.submit(**job), params={"wait": PATIENCE}).json()
    assert ended["status"] == "failed", ended
    return ended["error"]


def exactly(a):
    return mpmath.matrix(np.asarray(a).tolist())


def eigenvalues_of(a):
    with mpmath.workdps(DIGITS):
        return sorted(mpmath.eigh(exactly(a), eigvals_only=True))


def singular_values_of(a):
    with mpmath.workdps(DIGITS):
        return sorted(mpmath.svd(exactly(a), compute_uv=False), reverse=True)


def finite_eigenvalues_of(a, b, shift=0):
    """By way of B x = mu (A + shift B) x, whose matrix on the right must be positive definite."""
    with mpmath.workdps(DIGITS):
        inverse = mpmath.cholesky(exactly(a) + shift * exactly(b), tol=1e-70) ** -1
        reduced = mpmath.eigh(inverse * exactly(b) * inverse.H, eigvals_only=True)
        return sorted(1 / mu - shift for mu in reduced if abs(mu) > NOTHING)


def assert_proven(values, bounds, spectrum):
    """Each value is isolated, so it is proven to its last bit; a zero is exact."""
    assert len(values) == len(bounds) == len(spectrum)
    with mpmath.workdps(DIGITS):
        for value, bound, truth in zip(map(float, values), map(float, bounds), spectrum):
            if abs(truth) < NOTHING:
                assert value == 0
            else:
                assert abs(value - truth) <= bound + abs(truth) * 1e-40
                assert bound <= 2.3e-16 * abs(truth)


def assert_spectrum(result, spectrum):
    values = result["singular_values" if "shape" in result else "eigenvalues"]
    assert_proven(values, result["error_bounds"], spectrum)


def assert_decomposes(a, result, b=None):
    """`result` has its vectors as columns. It may be a stack's."""
    values, vectors = result["eigenvalues"], result["eigenvectors"]
    weighted = vectors if b is None else b @ vectors
    assert np.allclose(a @ vectors, weighted * values[..., None, :], rtol=0, atol=1e-11)
    products = np.abs(adjoint(vectors) @ weighted)
    assert np.allclose(products, np.eye(values.shape[-1]), rtol=0, atol=1e-12)


def assert_factors(a, result):
    values, left, right = (result[k] for k in ("singular_values", "left_vectors", "right_vectors"))
    assert np.allclose(left * values[..., None, :] @ adjoint(right), a, rtol=0, atol=1e-12)
    for vectors in left, right:
        assert np.allclose(adjoint(vectors) @ vectors, np.eye(values.shape[-1]), rtol=0, atol=1e-13)
