"""Singular values, and principal components."""
import io

import mpmath
import numpy as np
import pytest
from arrays import (
    DIGITS,
    assert_factors,
    assert_spectrum,
    exactly,
    from_json,
    noise,
    singular_values_of,
    solve_npy,
)

GRADED = noise(9, 5) * np.logspace(0, -30, 5)


@pytest.mark.parametrize(
    "a",
    [GRADED, GRADED.T, noise(4, 6, kind=complex), noise(1, 5), np.outer([1, 2, 3, 4], [5, 6, 7])],
    ids=["tall", "wide", "complex", "one row", "rank one"],
)
def test_any_shape_is_proven(daemon, a):
    result = solve_npy(daemon, a, problem="svd")
    assert (result["n"], result["shape"]) == (min(a.shape), list(a.shape))
    assert result["order"] == "descending" and "eigenvalues" not in result
    assert_spectrum(result, singular_values_of(a))
    assert_factors(a, result)


def test_a_named_strategy_runs_one_sided(daemon):
    result = solve_npy(daemon, GRADED, problem="svd", partition="2,1,2", strategy="modulus")
    assert (result["method"], result["partition"]) == ("j-jacobi", [2, 1, 2])
    assert_spectrum(result, singular_values_of(GRADED))


def test_one_bound_holds_for_both_vectors(daemon):
    result = solve_npy(daemon, GRADED, problem="svd")
    with mpmath.workdps(DIGITS):
        left, _, right = mpmath.svd(exactly(GRADED))
        for name, truth in ("left_vectors", left), ("right_vectors", right.T):
            for k, bound in enumerate(result["vector_bounds"]):
                vector = exactly(result[name][:, k])
                cosine = (truth[:, k].T * vector)[0] / mpmath.norm(vector)
                assert mpmath.sqrt(abs(1 - cosine**2)) <= bound <= 1e-12


def test_order_select_and_interval(daemon):
    job = {"matrix": [[0, -3, 0, 0], [2, 0, 0, 0], [0, 0, 0, 5]], "problem": "svd"}
    assert daemon.solve(**job, order="ascending")["singular_values"] == [2, 3, 5]
    assert daemon.solve(**job, interval=[1, 4])["singular_values"] == [3, 2]
    first = daemon.solve(**job, select=[1, 1])
    assert np.abs(from_json(first["right_vectors"])).tolist() == [[0, 0, 0, 1]]
    assert "left_vectors" not in daemon.solve(**job, vectors=False)


def test_a_table_gives_labelled_principal_components(daemon):
    """The means dwarf the spread, so rounding them would cost digits."""
    data = noise(7, 3) + [1e9, 0, -1e6]
    table = "x,y,z\n" + "".join(",".join(map(repr, row)) + "\n" for row in data.tolist())
    job = daemon.submit(table.encode(), problem="svd", center="true")
    result = daemon.finish(job)
    with mpmath.workdps(DIGITS):
        centred = exactly(data) - mpmath.ones(7, 7) * exactly(data) / 7
    assert_spectrum(result, singular_values_of(centred.tolist()))
    lines = daemon.get(job + "/right_vectors.csv?labels=true").text.splitlines()
    assert result["column_labels"] == [line[1] for line in lines[1:]] == ["x", "y", "z"]
    assert np.load(io.BytesIO(daemon.get(job + "/left_vectors.npy").content)).shape == (7, 3)


def test_a_table_may_have_more_rows_than_the_largest_order(daemon):
    a = noise(30_000, 3)
    assert_factors(a, solve_npy(daemon, a, problem="svd"))
