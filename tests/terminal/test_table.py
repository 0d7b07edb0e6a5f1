"""The table for people claims no more than is true of the decimals that it prints."""
from decimal import Decimal

import mpmath
import numpy as np
import pytest

from harness import PATIENCE, assert_problem, encode, symmetric

SOLVE = f"/v1/jobs?wait={PATIENCE}"
HILBERT = 1 / (1 + np.add.outer(np.arange(12), np.arange(12)))
GRADED = symmetric(6) * np.outer(*2 * [10.0 ** (-25 * np.arange(6))])


def table(daemon, query="", **job):
    response = daemon.get(f"{daemon.submit(**job)}/result.txt?wait={PATIENCE}&{query}")
    assert response.status_code == 200, response.text
    return response.text


def rows(text):
    return [line.split() for line in text.splitlines() if line.split()[0].isdigit()]


@pytest.mark.parametrize("matrix", [HILBERT, GRADED, symmetric(9), 1e300 * symmetric(3)])
@pytest.mark.parametrize("options", [{}, {"method": "jacobi", "block_size": 1, "max_sweeps": 2}])
def test_digits_and_bounds_hold_for_the_printed_number(daemon, matrix, options):
    printed = rows(table(daemon, matrix=matrix, **options))
    assert len(printed) == len(matrix)
    with mpmath.workdps(400):
        exact = sorted(mpmath.eigsy(mpmath.matrix(matrix.tolist()), eigvals_only=True))
        for (_, value, bound, digits), truth in zip(printed, exact):
            error, decimal = abs(mpmath.mpf(value) - truth), Decimal(value).as_tuple()
            assert error <= mpmath.mpf(bound)
            if int(digits):
                assert len(decimal.digits) == int(digits)
                assert error <= mpmath.mpf(10) ** decimal.exponent
            assert options or int(digits) >= 12


def test_warnings_follow_the_values(daemon):
    job = {"matrix": HILBERT, "block_size": 1, "max_sweeps": 1}
    warnings = [f"warning: {sentence}" for sentence in daemon.solve(**job)["warnings"]]
    assert warnings and table(daemon, **job).splitlines()[-len(warnings) :] == warnings


def test_without_bounds_it_claims_no_digits(daemon):
    text = table(daemon, matrix=HILBERT, certify=False)
    assert "No digit is proven" in text and {len(row) for row in rows(text)} == {2}


def test_frequencies(daemon):
    matrix = np.diag([-1, (2 * np.pi * 50) ** 2])
    printed = rows(table(daemon, "frequencies=true", matrix=matrix))
    assert [row[-1] for row in printed] == ["-", "50.0000000"]


@pytest.mark.parametrize("order, step", [("ascending", 1), ("descending", -1)])
def test_shares_are_of_all_values(daemon, order, step):
    job = {"matrix": np.diag([1.0, 3, 6]), "order": order}
    shares = [["10.0000%", "100.0000%"], ["30.0000%", "90.0000%"], ["60.0000%", "60.0000%"]][::step]
    assert [row[-2:] for row in rows(table(daemon, "variance=true", **job))] == shares
    assert [row[-2:] for row in rows(table(daemon, "variance&select=2,3", **job))] == shares[1:]
    assert "%" not in table(daemon, "variance=true", **job, select=[1, 2])
    assert "%" not in table(daemon, "variance=true", matrix=np.diag([-1.0, 3]))


def test_a_shortened_table_keeps_both_ends(daemon):
    text = table(daemon, "rows=3", matrix=HILBERT)
    assert [row[0] for row in rows(text)] == ["1", "2", "12"] and "9 of 12 values left out" in text


def test_its_options_are_refused_elsewhere(daemon):
    response = daemon.get(f"{daemon.submit(matrix=[[1]])}/result?rows=3")
    assert_problem(response, 422, "invalid_field", "text/plain")


@pytest.mark.parametrize(
    "accept, chosen",
    [
        ("text/plain", "text/plain"),
        ("text/csv;q=0.5, text/plain;q=0.6", "text/plain"),
        ("text/plain;q=0.1, text/csv", "text/csv"),
        ("text/plain;q=0, */*", "application/json"),
        ("application/json, text/plain, */*", "application/json"),
    ],
)
def test_accept(daemon, accept, chosen):
    response = daemon.post(SOLVE, encode(matrix=[[1]]), {"Accept": accept})
    assert response.headers["Content-Type"].startswith(chosen)
