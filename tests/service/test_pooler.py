"""What a replica leaves behind on the database's side of a connection."""
import shutil
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest

from harness import Daemon, assert_solves, free_port, npy, symmetric

PGBOUNCER = shutil.which("pgbouncer") or "/usr/sbin/pgbouncer"


@contextmanager
def pooler(postgres, url):
    """Yields a URL at which all transactions take turns on two connections."""
    port, name = free_port(), url.rpartition("/")[2]
    settings = Path(postgres.scratch.name) / "pgbouncer.ini"
    settings.write_text(
        f"[databases]\n{name} = host=127.0.0.1 port={postgres.port} user=postgres\n"
        f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
        "auth_type = any\npool_mode = transaction\ndefault_pool_size = 2\n"
    )
    with subprocess.Popen([PGBOUNCER, "--quiet", settings], user=postgres.user) as process:
        try:
            yield f"postgresql://postgres@127.0.0.1:{port}/{name}"
        finally:
            process.kill()


def solve_some(daemon):
    for n in 3, 40, 110:
        assert_solves(symmetric(n), daemon.finish(daemon.submit(npy(symmetric(n)))))


def test_nothing_outlives_a_transaction_behind_a_pooler(postgres):
    with pooler(postgres, postgres.new_database()) as url:
        with Daemon("--database", url, "--workers", 0) as front, Daemon("--database", url):
            solve_some(front)
            assert "behind a pooler" in front.log
        traces = (
            "SELECT (SELECT count(*) FROM pg_listening_channels()) + "
            "(SELECT count(*) FROM pg_prepared_statements) + "
            "(SELECT count(*) FROM pg_settings WHERE source = 'session' AND name !~ 'application')"
        )
        assert {postgres.sql(traces, url) for _ in range(4)} == {"0"}


@pytest.mark.parametrize("flags, listeners", [([], "1"), (["--database-pooled"], "0")])
def test_listening_has_an_off_switch_and_queries_a_limit(postgres, flags, listeners):
    url = postgres.new_database()
    with Daemon("--database", url, *flags) as daemon:
        solve_some(daemon)
        own = "FROM pg_stat_activity WHERE datname = current_database()"
        assert postgres.sql(f"SELECT count(*) {own} AND query LIKE 'LISTEN%'", url) == listeners

        # Each read and write of a job now fails if it could run for ever.
        postgres.sql(
            "ALTER TABLE jacobid_jobs_2 RENAME TO jobs; CREATE VIEW jacobid_jobs_2 AS "
            "SELECT * FROM jobs WHERE 1 / (current_setting('statement_timeout') = '9s')::int = 1",
            url,
        )
        assert len(daemon.get("/v1/jobs").json()["jobs"]) == 3
        solve_some(daemon)
