"""`jacobid solve` and its table on each kind of problem."""
import subprocess

import numpy as np
from terminal import BEAM, EXAMPLES, Terminal, run

from harness import symmetric


def column(table, index):
    return [line.split()[index] for line in table.splitlines() if line.split()[0].isdigit()]


def values(table):
    return [float(text) for text in column(table, 1)]


def test_a_singular_mass_matrix(solve):
    table = run(*solve, BEAM[0], EXAMPLES / "beam-lumped.mtx").stdout
    assert "12 infinite" in table and len(values(table)) == 12


def test_an_interval_may_be_open_or_empty(solve):
    def table(interval):
        return run(*solve, "-", "--interval", interval, input="-3 0\n0 2").stdout

    assert values(table("-5,0")) == [-3] and values(table("[0,null]")) == [2]
    assert "There are no values" in table("5,6")


def test_a_complex_matrix(solve):
    np.save("h.npy", [[2, 1j], [-1j, 2]])
    assert values(run(*solve, "h.npy").stdout) == [1, 3]


def test_a_skew_problems_values_are_angular_frequencies(solve):
    np.save("k.npy", np.array([[0, 1], [-1, 0]]) * 2 * np.pi * 50)
    table = run(*solve, "k.npy", "--problem", "skew", "--frequencies").stdout
    assert column(table, -1) == ["-50.0000000", "50.0000000"]


def test_singular_values_and_their_shares(solve):
    np.save("a.npy", [[3, 0], [0, 4], [0, 0]])
    table = run(*solve, "a.npy", "--problem=svd", "--variance", "-o", "s.npy", "-o", "-").stdout
    assert "3 by 2" in table and "singular value" in table
    assert values(table) == np.load("s.npy").tolist() == [4, 3]
    assert (column(table, -2), column(table, -1)[1]) == (["64.0000%", "36.0000%"], "100.0000%")


def test_a_stack_with_a_member_that_fails(solve):
    np.save("stack.npy", [np.diag([1, 3]), [[1, 2], [3, 4]], np.diag([5, 7])])
    table = run(*solve, "stack.npy").stdout
    assert column(table, 0) == list("112233") and "warning: Member 2 failed" in table
    assert [text[0] for text in column(table, 2)] == list("13--57")


def test_the_bar_counts_a_stacks_members():
    scales = np.arange(1, 1501)[:, None, None]  # Equal members would share one solve.
    np.save("stack.npy", (scales * symmetric(60)).astype("f4"))
    with Terminal("solve", "stack.npy", "--threads", 1, stdout=subprocess.DEVNULL) as terminal:
        terminal.wait_for(" of 1500 done")
