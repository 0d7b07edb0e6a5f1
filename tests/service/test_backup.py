"""Backups that are taken while jobs come and go, and what a restore makes of them."""
import fcntl
import os
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from harness import JACOBID, Daemon, assert_solves, new_session, npy, refusal_to_start, symmetric
from harness import until


def back_up(source, target):
    command = [JACOBID, "--data-dir", source, "--backup", target]
    return subprocess.run(command, capture_output=True, text=True, timeout=60)


@contextmanager
def churning(daemon):
    """Makes and deletes jobs that have blobs. Yields the list of those that have been made."""
    made, stopping = [], False

    def churn():
        with new_session() as http:
            while not stopping:
                answer = http.post(daemon.url + "/v1/jobs", npy(symmetric(110)))
                made.append(answer.headers["Location"])
                if len(made) > 3:
                    http.delete(daemon.url + made[-4]).raise_for_status()

    with ThreadPoolExecutor() as pool:
        work = pool.submit(churn)
        try:
            until(lambda: len(made) > 5)
            yield made
        finally:
            stopping = True
        work.result()


def assert_restored(flags, kept):
    with Daemon(*flags) as restored:
        jobs = restored.get("/v1/jobs").json()["jobs"]
        assert len(jobs) >= len(kept) + 3
        for job in jobs:
            path = "/v1/jobs/" + job["id"]
            result = restored.finish(path)
            assert_solves(symmetric(job["n"]), result)
            assert kept.get(path, result) == result


def finished(daemon):
    jobs = [daemon.submit(npy(symmetric(n))) for n in (3, 120)]
    return {job: daemon.finish(job) for job in jobs}


def test_a_folder_is_backed_up_while_in_use(tmp_path):
    copies = [tmp_path / "backups" / str(k) for k in range(3)]
    with Daemon() as daemon:
        kept = finished(daemon)
        with churning(daemon):
            for copy in copies:
                assert back_up(daemon.data_dir, copy).returncode == 0
    for copy in copies:
        assert_restored(["--data-dir", copy], kept)


def test_a_database_is_dumped_while_in_use(postgres):
    url, restored = postgres.new_database(), postgres.new_database()
    with Daemon("--database", url, "--lease", 1) as daemon:
        kept = finished(daemon)
        with churning(daemon):
            postgres.run("pg_dump", "--format=custom", "--compress=0", "--file=dump", url)
    postgres.run("pg_restore", "--single-transaction", "--dbname", restored, "dump")
    assert_restored(["--database", restored, "--lease", 1], kept)


def test_blobs_stay_for_as_long_as_a_backup_runs():
    with Daemon("--workers", 0) as daemon:
        job = daemon.submit(npy(symmetric(110)))
        folder = os.open(daemon.data_dir, os.O_RDONLY)
        fcntl.flock(folder, fcntl.LOCK_EX)
        daemon.delete(job)
        daemon.stop()
        daemon.start()
        job = daemon.submit(npy(symmetric(110)))
        daemon.delete(job)
        assert len(list(daemon.data_dir.glob("blobs/*"))) == 2
        os.close(folder)
        until(lambda: not list(daemon.data_dir.glob(f"blobs/{job[-32:]}*")))


@pytest.mark.parametrize("n", [3, 110])
def test_a_backup_overwrites_nothing_and_half_of_one_is_refused(tmp_path, n):
    with Daemon() as daemon:
        daemon.solve(matrix=symmetric(n))
        daemon.stop()
        assert back_up(daemon.data_dir, tmp_path).returncode == 0
        for target in tmp_path, daemon.data_dir:
            outcome = back_up(daemon.data_dir, target)
            assert outcome.returncode == 1 and "holds a store already" in outcome.stderr
    assert back_up(tmp_path / "nowhere", tmp_path / "copy").returncode == 1
    (tmp_path / "jobs.sqlite").rename(tmp_path / "unfinished.sqlite")
    assert "is missing" in refusal_to_start("--data-dir", tmp_path)
