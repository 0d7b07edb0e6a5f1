import pytest

from harness import Daemon


@pytest.fixture(scope="session")
def daemon():
    with Daemon("--max-n", 500, "--max-body", 8 << 20) as running:
        yield running
