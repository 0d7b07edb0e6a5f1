"""Matrices and assertions for the tests of the Python package."""
import numpy as np
import pytest

from harness import symmetric

A = symmetric(7)
B = np.diag(np.arange(1.0, 8)) + 0.25


def noise(*shape, kind=float):
    real, imag = np.random.default_rng(1).standard_normal((2, *shape))
    return real + 1j * imag if kind is complex else real


def adjoint(a):
    return a.conj().swapaxes(-1, -2)


def assert_close(found, expected):
    assert found.shape == expected.shape
    assert np.allclose(found, expected, rtol=1e-12, atol=1e-12)


def code_of(call, *arguments, **options):
    with pytest.raises(np.linalg.LinAlgError) as caught:
        call(*arguments, **options)
    return caught.value.code
