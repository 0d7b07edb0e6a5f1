"""The README, the tutorial and the manual's task pages show what their commands really print."""
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy
import pytest

from harness import JACOBID, PATIENCE

ROOT = Path(__file__).resolve().parents[2]
PAGES = """../README tutorial accuracy downloads
           vibration buckling dependent-basis complex svd stacks"""
PROGRAMS = {"sh": ["sh", "-ec"], "python": [sys.executable, "-Bc"]}
ENVIRONMENT = {
    **os.environ,
    "no_proxy": "*",
    "PATH": f"{Path(JACOBID).parent}:{os.environ['PATH']}",
    "PYTHONPATH": str(ROOT / "api/clients/python"),
}
NUMBER = r"(?<![\w.])(\d+(?:\.\d+)?(?:e[-+]\d+)?)"


def outputs(text, port, folder):
    """Runs the page's programs. Yields each block of output, and what was printed before it."""
    (folder / "api").symlink_to(ROOT / "api")
    # tests/examples runs the real script, which builds first, and starts a daemon with it.
    (folder / "deploy").mkdir()
    (folder / "deploy/run").symlink_to(Path(JACOBID).resolve())
    printed = ""
    for block in re.finditer(r"^```(\w+)\n(.*?)^```", text, re.M | re.S):
        if block[1] in PROGRAMS and block[2] != "deploy/run\n":
            command = [*PROGRAMS[block[1]], block[2].replace("localhost:8080", f"127.0.0.1:{port}")]
            printed = subprocess.check_output(
                command, cwd=folder, env=ENVIRONMENT, text=True, timeout=PATIENCE
            )
        elif block[1] == "text":
            yield block, printed


def words_and_numbers(output):
    """The count of sweeps depends on the processor, and so does the bound of an exact zero."""
    output = re.sub(r"^( +\d+ +0 +)\d\.\de-\d\d+ ", r"\1", output, flags=re.M)
    pieces = re.split(NUMBER, re.sub(r"\d+ sweeps?", "", output))
    return [piece.split() for piece in pieces[::2]], pieces[1::2]


def agrees(number, shown):
    """So do a value's last bits, and with them its printed bound and its count of digits."""
    found, expected = float(number), float(shown)
    if re.fullmatch(r"\d\.\de[-+]\d+", shown):
        return expected / 100 <= found <= expected * 100
    return {number, shown} == {"15", "16"} or found == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("page", PAGES.split())
def test_page(page, daemon, tmp_path):
    compared = list(outputs((ROOT / "docs" / f"{page}.md").read_text(), daemon.port, tmp_path))
    assert compared
    for block, printed in compared:
        (words, numbers), (shown_words, shown_numbers) = map(words_and_numbers, (printed, block[2]))
        assert words == shown_words, printed
        for number, shown in zip(numbers, shown_numbers):
            assert agrees(number, shown), printed


def test_numpy_is_wrong_on_the_matrix_of_the_readme():
    """Its wrong values depend on its LAPACK, so they are not compared with those shown."""
    readme = (ROOT / "README.md").read_text()
    call, matrix = re.search(r"^>>> (numpy\.\S+\((.*)\))$", readme, re.M).groups()
    assert f"echo '{matrix}' | deploy/run solve -" in readme
    assert abs(eval(call, {"numpy": numpy})[0] - 1) > 0.1
