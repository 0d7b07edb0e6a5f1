"""One user's jobs do not hold up another's. No test here is timed: long jobs outlast them."""
import pytest

from harness import Daemon, assert_problem, assert_solves, npy, symmetric, until

KEYS = [letter * 32 for letter in "abc"]


@pytest.fixture
def team(new_store, tmp_path):
    (tmp_path / "keys").write_text("\n".join(KEYS))
    return lambda *flags: Daemon(*new_store(), "--api-keys-file", tmp_path / "keys", *flags)


def speak_as(daemon, user):
    daemon.http.headers["Authorization"] = f"Bearer {KEYS[user]}"


def submit_endless(daemon, n, **options):
    return daemon.submit(npy(symmetric(n)), block_size=1, method="jacobi", threads=1, **options)


def test_short_jobs_pass_long_ones(team):
    with team("--workers", 1, "--threads", 1) as daemon:
        speak_as(daemon, 0)
        long = [submit_endless(daemon, 900) for _ in range(2)]
        daemon.await_status(long[0], "running")
        for user in 0, 1:
            speak_as(daemon, user)
            for n in 3, 80:
                assert_solves(symmetric(n), daemon.solve(matrix=symmetric(n)))
        speak_as(daemon, 0)
        assert [daemon.status(job) for job in long] == ["running", "queued"]


def test_a_flood_gets_no_guest_seat_but_another_key_does(team):
    with team("--workers", 1) as daemon:
        speak_as(daemon, 0)
        flood = [submit_endless(daemon, 500) for _ in range(3)]
        speak_as(daemon, 1)
        daemon.await_status(submit_endless(daemon, 500), "running")
        speak_as(daemon, 0)
        assert [daemon.status(job) for job in flood] == ["running", "queued", "queued"]


@pytest.mark.parametrize("n, flood", [(40, 6), (2, 100)], ids=["workers", "tiny"])
def test_keys_take_turns(team, n, flood):
    with team("--workers", 0) as daemon:
        jobs = []
        for user, count in enumerate([flood, 2, 2]):
            speak_as(daemon, user)
            jobs += [(user, daemon.submit(matrix=symmetric(n))) for _ in range(count)]
        daemon.stop()
        # A guest could overtake, so each turn shows in the order of the starts alone.
        daemon.start("--workers", 1, "--threads", 1)
        until(lambda: daemon.log.count("status=succeeded") == len(jobs))
        ends = sorted(jobs, key=lambda job: daemon.log.index(f"job id={job[1][-32:]}"))
        starts = {}
        for user, job in jobs:
            speak_as(daemon, user)
            starts[job] = daemon.get(job).json()["started_at"]
        # Tiny jobs are claimed many at once, and take their turns for the thread.
        turns = ends if n == 2 else sorted(ends, key=lambda job: starts[job[1]])
        users = [user for user, _ in turns]
        assert set(users[-flood // 2 :]) == {0}
        assert [job for job in turns if job[0] == 0] == jobs[:flood]


def test_others_pass_a_job_that_waits_for_memory_but_do_not_starve_it():
    def needs(n):
        with Daemon("--workers", 1) as probe:
            probe.await_status(submit_endless(probe, n), "running")
            return int(probe.metric("memory_reserved_bytes"))

    large, small = needs(900), needs(600)
    with Daemon("--workers", 0, "--max-connections", 10) as daemon:
        aside = (64 << 20) + 10 * (48 << 10)
        elder, waiter, passer, late = (submit_endless(daemon, n) for n in (600, 900, 600, 600))
        daemon.stop()
        assert 2 * small < large + small // 2 < 3 * small
        daemon.start("--workers", 4, "--max-memory", aside + large + small // 2)
        daemon.await_status(passer, "running")
        assert [daemon.status(job) for job in (elder, waiter)] == ["running", "queued"]

        # Now only those who have passed it are in its way, so no more may.
        daemon.post(elder + "/cancel")
        until(lambda: daemon.metric("workers_busy") == 1)
        assert daemon.solve(matrix=[[1]])["eigenvalues"] == [1]
        assert [daemon.status(job) for job in (waiter, late)] == ["queued", "queued"]
        daemon.post(passer + "/cancel")
        daemon.await_status(waiter, "running")
        assert daemon.status(late) == "queued"


def test_the_run_time_is_capped():
    with Daemon("--max-run-time", 0.2) as daemon:
        for options, words in (
            ({}, "--max-run-time"),
            ({"timeout": 99}, "--max-run-time"),
            ({"timeout": 0.1}, "its timeout"),
        ):
            job = submit_endless(daemon, 600, **options)
            error = daemon.get(job + "?wait=60").json()["error"]
            assert error["code"] == "timeout" and words in error["detail"]
        assert daemon.solve(matrix=[[1]])["eigenvalues"] == [1]


def test_the_disk_quota_counts_results_ahead_and_keys_apart(team):
    def sparse(n):
        return f"%%MatrixMarket matrix coordinate real symmetric\n{n} {n} 1\n1 1 1\n".encode()

    with team("--max-disk", "1M", "--max-disk-per-key", "700K") as daemon:
        speak_as(daemon, 0)
        assert_problem(daemon.post("/v1/jobs", sparse(400)), 507, "disk_quota", "--max-disk)")
        daemon.finish(daemon.submit(sparse(400), vectors="false"))
        first = daemon.submit(npy(symmetric(250)))
        again = daemon.post("/v1/jobs", npy(symmetric(200)))
        assert_problem(again, 507, "disk_quota", "--max-disk-per-key")
        daemon.finish(first)
        speak_as(daemon, 1)
        daemon.finish(daemon.submit(npy(symmetric(240))))
        speak_as(daemon, 2)
        assert_problem(daemon.post("/v1/jobs", npy(symmetric(150))), 507, "disk_quota", "1.0 MiB")
        speak_as(daemon, 0)
        daemon.delete(first)
        speak_as(daemon, 2)
        until(lambda: daemon.post("/v1/jobs", npy(symmetric(150))).ok)
        if "--database" not in daemon.flags:
            blobs = daemon.data_dir / "blobs"
            until(lambda: sum(blob.stat().st_size for blob in blobs.iterdir()) < 1 << 20)
