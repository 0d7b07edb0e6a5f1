import pytest

from harness import Daemon
from reading import Reader


@pytest.fixture(scope="session")
def daemon():
    with Daemon("--max-n", 500, "--max-body", 8 << 20) as running:
        yield running


@pytest.fixture(scope="session")
def reader():
    running = Reader()
    yield running
    running.close()
