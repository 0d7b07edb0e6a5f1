"""Many matrices in one job."""
import io

import numpy as np
import pytest
from arrays import (
    SOLVE,
    assert_decomposes,
    assert_factors,
    assert_proven,
    definite,
    eigenvalues_of,
    hermitian,
    noise,
    solve_npy,
)

from harness import assert_problem, npy

STACK = hermitian(11, 3, 3)


def test_each_member_is_proven(daemon):
    members = [*STACK[:3], np.diag([1.0, 1e-30, 1e30]), np.full((3, 3), 2.0) + np.diag([0, 0, 1])]
    result = daemon.solve(matrix=np.array(members))
    assert (result["n"], result["count"], result["failed"], result["errors"]) == (3, 5, 0, [])
    for a, values, bounds in zip(members, result["eigenvalues"], result["error_bounds"]):
        assert_proven(values, bounds, eigenvalues_of(a))


def test_each_member_has_its_clusters(daemon):
    diagonals = [1, 2, 3, 4], [1, 1, 2, 2], [4, 3, 2, 1], [5, 5, 5, 1]
    result = daemon.solve(matrix=np.array([np.diag(diagonal) for diagonal in diagonals]))
    assert result["clusters"] == [[], [[1, 2], [3, 4]], [], [[2, 4]]]


@pytest.mark.parametrize(
    "a, b",
    [
        (hermitian(1, 1, 1), None),
        (hermitian(9, 4, 4, kind=complex), None),
        (hermitian(2, 70, 70), None),
        (STACK, definite(3, 3)),
        (STACK, definite(11, 3, 3, seed=1)),
    ],
    ids=["one number", "complex", "large members", "one B", "a B each"],
)
def test_any_kind_of_member(daemon, a, b):
    result = solve_npy(daemon, a, b)
    assert result["eigenvectors"].shape == a.shape
    assert_decomposes(a, result, b)


def test_skew_members_and_rectangles(daemon):
    skew = np.tril(STACK, -1) - np.triu(STACK, 1)
    assert_decomposes(-1j * skew, solve_npy(daemon, skew, problem="skew"))
    assert_factors(noise(5, 2, 4), solve_npy(daemon, noise(5, 2, 4), problem="svd"))


def test_select_and_interval_go_for_each_member(daemon):
    whole = solve_npy(daemon, STACK)
    top = solve_npy(daemon, STACK, select="1,1", order="descending")
    assert np.array_equal(top["eigenvectors"], whole["eigenvectors"][:, :, 2:])
    some = daemon.solve(matrix=[np.diag([1, 2, 3]), np.diag([0, 3, 9])], interval=[1.5, 4])
    assert [[x for x in row if x] for row in some["eigenvalues"]] == [[2, 3], [3]]


def test_a_bad_member_fails_alone(daemon):
    spoilt, b = STACK.copy(), definite(11, 3, 3)
    spoilt[0, 1, 1], spoilt[4, 0, 2], spoilt[10] = np.inf, 99, 0
    clean = solve_npy(daemon, STACK, b)["eigenvectors"]
    b[10], b[7, 2, 2], clean[[0, 4, 7, 10]] = 0, np.nan, np.nan
    result = solve_npy(daemon, spoilt, b)
    found = [(error["index"], error["code"]) for error in result["errors"]]
    assert found == [
        (1, "not_finite"),
        (5, "not_symmetric"),
        (8, "not_finite"),
        (11, "singular_pair"),
    ]
    assert result["failed"] == 4 and np.array_equal(result["eigenvectors"], clean, equal_nan=True)


def test_a_failed_member_is_null_in_json_and_nan_in_a_file(daemon):
    job = daemon.submit(matrix=[[[None]], [[2]]])
    result = daemon.finish(job)
    assert (result["eigenvalues"], result["eigenvectors"]) == ([None, [2]], [None, [[1]]])
    assert result["error_bounds"][0] is None
    table = np.loadtxt(io.BytesIO(daemon.get(job + "/eigenvalues.csv").content), delimiter=",")
    assert np.array_equal(table[:, 0], [np.nan, 2], equal_nan=True)


def test_rounding_is_averaged_as_in_a_matrix_on_its_own(daemon):
    rounded = STACK.copy()
    rounded[2, 0, 1] *= 1 + 2.0**-49
    rounded[5] *= 1e-40
    rounded[5, 0, 1] *= 1.001
    result, alone = solve_npy(daemon, rounded), solve_npy(daemon, rounded[2])
    assert [error["index"] for error in result["errors"]] == [6]
    assert "member 3" in result["warnings"][0] and "averaged" in alone["warnings"][0]
    assert_proven(
        result["eigenvalues"][2],
        result["error_bounds"][2],
        eigenvalues_of((rounded[2] + rounded[2].T) / 2),
    )


def test_the_list_of_errors_has_a_cap(daemon):
    result = solve_npy(daemon, np.full((5000, 2, 2), np.nan))
    assert result["failed"] == 5000 and np.isnan(result["eigenvalues"]).all()
    assert [error["index"] for error in result["errors"]] == list(range(1, 1001))


def test_progress_counts_the_members_in_a_few_events(daemon):
    job = daemon.submit(npy(hermitian(20_000, 3, 3)), vectors="false")
    told = [data for _, name, data in daemon.events(job) if name in ("stage", "progress", "sweep")]
    done = [data["done"] for data in told]
    assert done == sorted(done) and done[-1] == told[-1]["total"] == 20_000 and len(told) < 110


def test_a_stack_past_the_limit_is_told_to_come_in_parts(daemon):
    header_alone = npy(np.zeros((120_000, 3, 3), bool))[:128]
    assert_problem(daemon.post(SOLVE, header_alone), 422, "too_large", "111111", "in parts")
