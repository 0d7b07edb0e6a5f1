"""NumPy arrays to a daemon and back."""
import io
import json

import mpmath
import numpy as np

from harness import PATIENCE, npy

SOLVE = f"/v1/jobs?wait={PATIENCE}"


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


def assert_proven(values, bounds, exact):
    """`exact` gives the spectrum in multiple precision."""
    with mpmath.workdps(80):
        spectrum = sorted(exact())
        assert len(values) == len(spectrum)
        for value, bound, truth in zip(values, bounds, spectrum):
            assert abs(float(value) - truth) <= float(bound) + abs(truth) * 1e-40
            assert float(bound) <= 2.3e-16 * abs(truth)


def spectrum_of(a):
    return lambda: mpmath.eigh(mpmath.matrix(a.tolist()), eigvals_only=True)
