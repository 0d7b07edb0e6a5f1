import os

import pytest

# NumPy's threads would spin against the daemon's. The daemon goes by --threads alone.
os.environ["OMP_NUM_THREADS"] = "1"
for name in "GOMP_SPINCOUNT", "KMP_BLOCKTIME", "OMP_WAIT_POLICY":
    os.environ.pop(name, None)
pytest.register_assert_rewrite("harness")

from harness import Daemon  # noqa: E402
from postgres import Postgres  # noqa: E402


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture(scope="module", params=["sqlite", "postgres"])
def new_store(request):
    """Gives the flags for an empty store. Whatever uses it runs once on each kind."""
    if request.param == "sqlite":
        return lambda: []
    server = request.getfixturevalue("postgres")
    return lambda: ["--database", server.new_database()]


@pytest.fixture(scope="module")
def daemon(new_store):
    with Daemon(*new_store(), "--workers", 2, "--threads", 2) as running:
        yield running


@pytest.fixture(scope="module")
def idle_daemon(new_store):
    """Its jobs stay queued."""
    with Daemon(*new_store(), "--workers", 0) as running:
        yield running
