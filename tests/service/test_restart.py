"""What the embedded store keeps through crashes, shutdowns and a full disk."""
import resource
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from harness import Daemon, assert_problem, assert_solves, npy, refusal_to_start, symmetric, until


def reasons(daemon, job):
    daemon.post(job + "/cancel")
    return [data["reason"] for _, _, data in daemon.events(job) if "reason" in data]


def test_a_crash_loses_nothing():
    with Daemon("--workers", 1) as daemon:
        done = [daemon.submit(npy(symmetric(n))) for n in (3, 110)]
        results = [daemon.finish(job) for job in done]
        running = daemon.submit_slow()
        queued = {n: daemon.submit(npy(symmetric(n))) for n in (4, 110)}
        daemon.await_status(running, "running")
        daemon.kill()
        orphan = daemon.data_dir / "blobs" / ("f" * 32 + "-0")
        orphan.write_text("The crash came before this job's commit.")

        daemon.start()
        until(lambda: daemon.get(running).json()["attempt"] == 2)
        assert reasons(daemon, running) == ["worker_lost"]
        assert [daemon.finish(job) for job in done] == results
        for n, job in queued.items():
            assert_solves(symmetric(n), daemon.finish(job))
        assert not orphan.exists()


def test_a_job_fails_after_three_crashes():
    with Daemon() as daemon:
        job = daemon.submit_slow()
        for _ in range(3):
            daemon.await_status(job, "running")
            daemon.kill()
            daemon.start()
        failed = daemon.get(job).json()
        assert (failed["attempt"], failed["error"]["code"]) == (3, "worker_lost")
        until(lambda: not list(daemon.data_dir.glob("blobs/*")))


def test_shutdowns_never_use_up_a_job():
    with Daemon() as daemon:
        job = daemon.submit_slow()
        for _ in range(3):
            daemon.await_status(job, "running")
            daemon.stop()
            daemon.start()
        assert reasons(daemon, job) == ["handed_back"] * 3


def test_a_shutdown_closes_streams_and_answers_waits():
    with Daemon("--workers", 0) as daemon, ThreadPoolExecutor() as pool:
        stream = daemon.events(daemon.submit(matrix=[[1]]))
        next(stream)
        waiting = pool.submit(daemon.post, "/v1/jobs?wait=60", b"[[5]]")
        until(lambda: len(daemon.get("/v1/jobs").json()["jobs"]) == 2)
        daemon.stop()
        assert list(stream) == [] and waiting.result().status_code == 202
        daemon.start("--workers", 1)
        assert daemon.finish(waiting.result().headers["Location"])["eigenvalues"] == [5]


def test_a_job_that_no_longer_fits_fails_and_blocks_nothing():
    with Daemon("--workers", 0) as daemon:
        large = daemon.submit(b"%%MatrixMarket matrix coordinate real symmetric\n1000 1000 0\n")
        daemon.stop()
        daemon.start("--workers", 1, "--max-memory", "32M")
        assert daemon.solve(matrix=[[2]])["eigenvalues"] == [2]
        assert daemon.get(large + "?wait=60").json()["error"]["code"] == "memory_limit"


def test_a_store_of_format_1_still_opens(tmp_path):
    with closing(sqlite3.connect(tmp_path / "jobs.sqlite")) as database:
        database.executescript(Path(__file__).with_name("format1.sql").read_text())
    key, keys = "a-key-of-format-one", tmp_path / "keys"
    keys.write_text(key)
    flags = "--data-dir", tmp_path, "--api-keys-file", keys, "--job-ttl", 10**10
    with Daemon(*flags, key=key) as daemon:
        queued, finished = (
            f"/v1/jobs/{job['id']}" for job in daemon.get("/v1/jobs").json()["jobs"]
        )
        *_, (_, _, result) = daemon.events(finished)
        assert_solves([[2, 1], [1, 2]], result)
        assert result["labels"] == ["x", "y"]
        assert daemon.finish(queued)["eigenvalues"] == pytest.approx([3 + 3**0.5, 3], rel=1e-14)


def test_a_store_is_not_shared_or_misread():
    with Daemon() as daemon:
        assert "another jacobid" in refusal_to_start("--data-dir", daemon.data_dir)
        daemon.stop()
        with closing(sqlite3.connect(daemon.data_dir / "jobs.sqlite")) as database:
            assert database.execute("PRAGMA user_version").fetchone() == (2,)
            database.execute("PRAGMA user_version = 3")
        assert "format version 3" in refusal_to_start("--data-dir", daemon.data_dir)


def limit_files(daemon, size):
    """To the daemon, a limit on the size of its files is a full disk."""
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))


@pytest.mark.parametrize("n", [2, 200], ids=["row", "blob"])
def test_a_full_disk_refuses_jobs_and_corrupts_nothing(n):
    with Daemon() as daemon:
        kept = daemon.submit(npy(symmetric(n)))
        result = daemon.finish(kept)
        limit_files(daemon, 20_000)
        assert_problem(daemon.post("/v1/jobs", npy(symmetric(n))), 507, "storage_full", "disk")
        assert daemon.finish(kept) == result
        limit_files(daemon, resource.RLIM_INFINITY)
        assert_solves(symmetric(n), daemon.solve(matrix=symmetric(n)))
        assert len(daemon.get("/v1/jobs").json()["jobs"]) == 2
        daemon.stop()
        with closing(sqlite3.connect(daemon.data_dir / "jobs.sqlite")) as database:
            assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


def test_a_result_that_does_not_fit_fails_its_job():
    with Daemon("--full-disk-wait", 0) as daemon:
        limit_files(daemon, 8 * 300 * 300)  # Room for the matrix, but not for its eigenpairs.
        assert_problem(daemon.post("/v1/jobs?wait=60", npy(symmetric(300))), 422, "storage_full")
        until(lambda: not list(daemon.data_dir.glob("blobs/*")))


def test_a_result_waits_for_room():
    with Daemon() as daemon:
        limit_files(daemon, 8 * 300 * 300)
        job = daemon.submit(npy(symmetric(300)))
        until(lambda: "File too large" in daemon.log)
        limit_files(daemon, resource.RLIM_INFINITY)
        assert_solves(symmetric(300), daemon.finish(job))


@pytest.mark.parametrize("how", ["stop", "kill"])
def test_an_interrupted_job_has_the_same_bits_and_tells_each_sweep_once(how):
    with Daemon() as daemon:
        whole = daemon.finish(daemon.submit_slow(300))
        job = daemon.submit_slow(300)
        next(data for _, name, data in daemon.events(job) if name == "sweep" and data["sweep"] == 1)
        getattr(daemon, how)()
        daemon.start()
        *seen, (_, _, result) = daemon.events(job)
        assert daemon.get(job).json()["attempt"] == 2
        assert [data["off_norm"] for _, name, data in seen if name == "sweep"] == whole["off_norms"]
        for field in "eigenvalues", "eigenvectors", "error_bounds", "off_norms":
            assert result[field] == whole[field]
