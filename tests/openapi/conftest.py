import pytest
from harness import Daemon


@pytest.fixture(scope="module")
def daemon():
    with Daemon("--max-n", 100, "--max-body", "1M") as started:
        yield started
