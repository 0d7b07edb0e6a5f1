"""The kinds of job in the trial. Each draws a request, and checks its result."""
from dataclasses import dataclass
from typing import Callable

import numpy as np
from harness import encode, npy


@dataclass
class Problem:
    request: dict  # Arguments of requests.post.
    check: Callable  # Raises unless the result is right.


def numbers(field):
    if isinstance(field, dict):
        return np.array(field["real"]) + 1j * np.array(field["imag"])
    return np.array(field)


def adjoint(a):
    return a.conj().swapaxes(-1, -2)


def hermitian(rng, *shape, dtype=float):
    a = rng.standard_normal((*shape, shape[-1]))
    if dtype is complex:
        a = a + 1j * rng.standard_normal(a.shape)
    return a + adjoint(a)


def assert_small(error, a):
    assert np.abs(error).max() <= 1e-14 * max(a.shape[-2:]) * max(np.abs(a).max(), 1)


def eigenproblem(request, a, b=None):
    """`a` may be a stack."""
    identity = np.eye(a.shape[-1])
    b = identity if b is None else b

    def check(result):
        reduction = np.linalg.inv(np.linalg.cholesky(b))
        values = numbers(result["eigenvalues"])
        assert_small(values - np.linalg.eigvalsh(reduction @ a @ adjoint(reduction)), a)
        if request.get("params", {}).get("vectors") != "false":
            x = numbers(result["eigenvectors"]).swapaxes(-1, -2)
            assert_small(a @ x - b @ x * values[..., None, :], a)
            assert_small(adjoint(x) @ b @ x - identity, b)

    return Problem(request, check)


def draw_size(rng):
    """An order and its options: for a job that runs in a batch, lies in chunks, or takes long."""
    size = rng.random()
    if size < 0.55:
        return int(rng.integers(1, 33)), {}
    if size < 0.7:
        return int(rng.integers(33, 129)), {}
    return int(rng.integers(110, 161)), {"block_size": 1, "vectors": "false"}


def draw_symmetric(rng):
    n, options = draw_size(rng)
    a = hermitian(rng, n)
    return eigenproblem({"data": encode(matrix=a) if n <= 32 else npy(a), "params": options}, a)


def draw_pair(rng):
    n, options = draw_size(rng)
    a, b = hermitian(rng, n), np.eye(n) + hermitian(rng, n) / (16 * n)
    return eigenproblem({"files": {"matrix": npy(a), "b": npy(b)}, "params": options}, a, b)


def draw_complex(rng):
    n, options = draw_size(rng)
    a = hermitian(rng, n, dtype=complex)
    return eigenproblem({"data": npy(a), "params": options}, a)


def draw_stack(rng):
    a = hermitian(rng, int(rng.integers(1, 200)), int(rng.integers(2, 9)))
    return eigenproblem({"data": npy(a)}, a)


def draw_svd(rng):
    n, options = draw_size(rng)
    a = rng.standard_normal(rng.permutation([n, n + rng.integers(0, 40)]))

    def check(result):
        values = numbers(result["singular_values"])
        assert_small(values - np.linalg.svd(a, compute_uv=False), a)
        if not options:
            left, right = numbers(result["left_vectors"]), numbers(result["right_vectors"])
            assert_small(left.T * values @ right - a, a)

    return Problem({"data": npy(a), "params": {"problem": "svd", **options}}, check)


KINDS = {
    "symmetric": draw_symmetric,
    "pair": draw_pair,
    "complex": draw_complex,
    "svd": draw_svd,
    "stack": draw_stack,
}
