import os
import subprocess
from pathlib import Path

import pytest

pytest.register_assert_rewrite("harness")

from harness import JACOBID  # noqa: E402
from postgres import Postgres  # noqa: E402

RELEASE_1 = "5b0a408"
ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture(scope="session")
def release_1():
    """The daemon of release 1.0, built from the history once, and without optimization."""
    folder = Path(JACOBID).parent / "release-1.0"
    program = folder / "build" / "jacobid"
    if program.exists():
        return program
    archive = subprocess.run(["git", "-C", ROOT, "archive", RELEASE_1], capture_output=True)
    if archive.returncode:
        pytest.skip(f"this checkout's history lacks release 1.0, commit {RELEASE_1}")
    folder.mkdir(exist_ok=True)
    subprocess.run(["tar", "x"], input=archive.stdout, cwd=folder, check=True)
    for arguments in (
        "-B build -DCMAKE_BUILD_TYPE=None",
        f"--build build --target jacobid --parallel {len(os.sched_getaffinity(0))}",
    ):
        subprocess.run(["cmake", *arguments.split()], cwd=folder, check=True)
    return program
