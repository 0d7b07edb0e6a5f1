import pytest

from harness import Daemon


@pytest.fixture(scope="session")
def daemon():
    with Daemon("--workers", 2, "--threads", 2) as running:
        yield running
