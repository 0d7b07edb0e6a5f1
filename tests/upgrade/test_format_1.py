"""Stores that release 1.0 itself has written, and clusters in which it still runs."""
import os
import shutil
import signal
import sqlite3
import subprocess
from contextlib import closing
from itertools import count
from pathlib import Path

import pytest

from harness import JACOBID, Daemon, assert_problem, assert_solves, npy, symmetric, until
from harness import refusal_to_start
from postgres import PROGRAMS

ORDERS = 3, 110  # One lies in its row, and one in a blob.
SLOW_ORDER = 200


def holds(old, new):
    """A later release may add fields."""
    if isinstance(old, dict):
        return all(key in new and holds(old[key], new[key]) for key in old)
    if isinstance(old, (list, tuple)):
        return len(old) == len(new) and all(map(holds, old, new))
    return old == new


def story(daemon, job):
    return daemon.get(job).json(), list(daemon.events(job))


class Stock:
    """Jobs in every state, left by a daemon of 1.0 that is then killed."""

    def __init__(self, release_1, *flags):
        with Daemon(*flags, "--workers", 1, program=release_1) as old:
            ended = [old.submit(npy(symmetric(n))) for n in ORDERS]
            ended.append(old.submit(matrix=[[1, 0], [0, 1]], b=[[1, 2], [2, 1]]))
            old.await_status(ended[-1], "failed")
            self.running = old.submit(npy(symmetric(SLOW_ORDER)), block_size=1)
            old.await_status(self.running, "running")
            self.queued = {n: old.submit(npy(symmetric(n))) for n in ORDERS}
            ended.append(old.submit(matrix=[[1]]))
            old.post(ended[-1] + "/cancel")
            self.keyed = self.send_with_key(old).headers["Location"]
            self.ended = {job: story(old, job) for job in ended}
            old.kill()

    @staticmethod
    def send_with_key(daemon):
        return daemon.post("/v1/jobs", b"[[2,1],[1,2]]", {"Idempotency-Key": "before"})

    def assert_kept(self, daemon):
        for job, before in self.ended.items():
            assert holds(before, story(daemon, job))

    def assert_whole(self, daemon):
        self.assert_kept(daemon)
        for n, job in {SLOW_ORDER: self.running, **self.queued}.items():
            assert_solves(symmetric(n), daemon.finish(job))
        assert self.send_with_key(daemon).headers.get("Location") == self.keyed


def query(folder, statement):
    with closing(sqlite3.connect(folder / "jobs.sqlite")) as database:
        return database.execute(statement).fetchone()[0]


@pytest.fixture(scope="module")
def stocked_folder(release_1, tmp_path_factory):
    folder = tmp_path_factory.mktemp("format-1")
    return folder, Stock(release_1, "--data-dir", folder)


def test_a_folder_is_migrated_whole_and_gains_checksums(release_1, stocked_folder, tmp_path):
    original, stock = stocked_folder
    folder = shutil.copytree(original, tmp_path / "data")
    with Daemon("--data-dir", folder) as daemon:
        stock.assert_whole(daemon)
        until(lambda: not query(folder, "SELECT count(*) - count(checksum) FROM jacobid_jobs_2"))
        stock.assert_kept(daemon)
        large = list(stock.ended)[1]
        (blob,) = folder.glob(f"blobs/{large[-32:]}-*")
        blob.write_bytes(blob.read_bytes()[:-8] + bytes(8))
        assert_problem(daemon.get(large + "/result"), 500, "damaged_job")
    assert "format version 2" in refusal_to_start("--data-dir", folder, program=release_1)


def test_a_kill_at_any_write_of_the_migration_loses_nothing(stocked_folder, tmp_path):
    original, stock = stocked_folder
    killer = Path(JACOBID).parent / "tests" / "upgrade" / "libkill_at_write.so"
    states = set()
    for write in count(1, 3):
        folder = shutil.copytree(original, tmp_path / str(write))
        with subprocess.Popen(
            [JACOBID, "--listen", "127.0.0.1:0", "--workers", "0", "--data-dir", folder],
            env={**os.environ, "LD_PRELOAD": str(killer), "KILL_AT_WRITE": str(write)},
            stdout=subprocess.PIPE,
        ) as doomed:
            survived = doomed.stdout.readline()
            doomed.kill()
        if survived:
            break
        assert doomed.returncode == -signal.SIGKILL
        # Of a copy, as looking would tidy up what the daemon is to find.
        state = query(shutil.copytree(folder, tmp_path / f"{write}-seen"), "PRAGMA user_version")
        with Daemon("--data-dir", folder, "--workers", int(state not in states)) as daemon:
            (stock.assert_kept if state in states else stock.assert_whole)(daemon)
            assert len(daemon.get("/v1/jobs").json()["jobs"]) == 8
        states.add(state)
    assert states == {1, 2}


def test_a_database_is_migrated_whole_even_after_a_kill(release_1, postgres):
    url = postgres.new_database()
    stock = Stock(release_1, "--database", url)
    # The migration's last statement waits for this row.
    with subprocess.Popen(
        [PROGRAMS / "psql", "-XAtq", url], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as holder:
        print(
            "BEGIN; SELECT version FROM jacobid_format FOR UPDATE;", file=holder.stdin, flush=True
        )
        holder.stdout.readline()
        with subprocess.Popen([JACOBID, "--listen", "127.0.0.1:0", "--database", url]) as doomed:
            try:
                waiting = "SELECT 1 FROM pg_stat_activity WHERE wait_event = 'transactionid'"
                until(lambda: postgres.sql(waiting))
            finally:
                doomed.kill()
    with Daemon("--database", url, "--workers", 0, program=release_1) as old:
        stock.assert_kept(old)
    with Daemon("--database", url) as daemon:
        stock.assert_whole(daemon)
        unsealed = "SELECT count(*) - count(checksum) FROM jacobid_jobs_2"
        until(lambda: postgres.sql(unsealed, url) == "0")
        stock.assert_kept(daemon)
    assert "format version 2" in refusal_to_start("--database", url, program=release_1)


def test_the_first_new_replica_retires_those_of_1_0(release_1, postgres):
    url = postgres.new_database()
    with Daemon("--database", url, "--workers", 2, program=release_1) as old:
        running = old.submit(npy(symmetric(400)), block_size=1)
        old.await_status(running, "running")
        with Daemon("--database", url, "--workers", 0) as new:
            jobs = {n: new.submit(npy(symmetric(n))) for n in ORDERS}
            until(lambda: old.get("/readyz").status_code == 503)
            for response in old.get(jobs[3]), old.get(running), old.post("/v1/jobs", b"[[1]]"):
                assert response.status_code in (500, 503)
            until(lambda: "format version 2" in old.log)
            assert [new.get(job).json()["attempt"] for job in jobs.values()] == [0, 0]
            assert new.status(running) == "queued"

            new.post(running + "/cancel")
            reasons = [data["reason"] for _, _, data in new.events(running) if "reason" in data]
            assert reasons == ["handed_back"]
            with Daemon("--database", url):
                for n, job in jobs.items():
                    assert_solves(symmetric(n), new.finish(job))
