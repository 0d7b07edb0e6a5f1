import pytest

from harness import Daemon


@pytest.fixture(scope="session")
def daemon():
    with Daemon("--workers", 2, "--threads", 2) as running:
        yield running


@pytest.fixture(params=["here", "on a daemon"])
def solve(request):
    """The first words of the command."""
    if request.param == "here":
        return ["solve"]
    return ["solve", "--server", request.getfixturevalue("daemon").url]


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
