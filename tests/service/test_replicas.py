"""Replicas on one PostgreSQL database."""
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial

import pytest

from harness import JACOBID, Daemon, assert_problem, assert_solves, npy, symmetric, until


@pytest.fixture
def database(postgres):
    return postgres.new_database()


@pytest.fixture
def replica(database):
    return partial(Daemon, "--database", database, "--lease", 1)


@pytest.fixture
def front(replica):
    with replica("--workers", 0) as daemon:
        yield daemon


def next_status(stream):
    return next(data for _, name, data in stream if name == "status")


def test_replicas_start_together_and_share_the_work(replica):
    with ExitStack() as stack, ThreadPoolExecutor() as pool:
        daemons = list(pool.map(stack.enter_context, [replica("--lease", 60) for _ in range(3)]))
        jobs = {n: daemons[n % 3].submit(npy(symmetric(n))) for n in range(10, 130, 7)}
        for n, job in jobs.items():
            assert_solves(symmetric(n), daemons[(n + 1) % 3].finish(job))
        ended = 'jobs_ended_total{status="succeeded"}'
        until(lambda: sum(daemon.metric(ended) for daemon in daemons) == len(jobs))
        assert {job["attempt"] for job in daemons[0].get("/v1/jobs").json()["jobs"]} == {1}


def test_a_cancel_reaches_another_replica(replica, front):
    with replica() as worker:
        job = front.submit_slow()
        front.await_status(job, "running")
        front.post(job + "/cancel")
        until(lambda: worker.metric("workers_busy") == 0, seconds=5)


def test_a_frozen_replica_loses_its_job_and_is_fenced(replica, front):
    job = front.submit_slow()
    stream = front.events(job)
    with replica() as frozen:
        assert [next_status(stream)["status"] for _ in range(2)] == ["queued", "running"]
        frozen.process.send_signal(signal.SIGSTOP)
        assert next_status(stream)["reason"] == "worker_lost"
        with replica() as heir:
            assert next_status(stream)["attempt"] == 2
            frozen.process.send_signal(signal.SIGCONT)
            until(lambda: frozen.metric("attempts_fenced_total") == 1)
            assert heir.metric("attempts_fenced_total") == 0
            front.post(job + "/cancel")
    numbers = [number for number, _, _ in front.events(job)]
    assert numbers == sorted(set(numbers))


def test_draining_is_not_ready_first_and_then_hands_back(replica, front):
    job = front.submit_slow()
    with replica("--drain", 60) as leaving:
        front.await_status(job, "running")
        leaving.process.terminate()
        until(lambda: not leaving.get("/readyz").ok)
        assert_problem(leaving.get("/readyz"), 503, "draining")
        late = leaving.submit(matrix=[[1]])
        assert (leaving.status(job), leaving.status(late)) == ("running", "queued")
        leaving.stop()  # A second signal cuts the time short.
    assert front.status(job) == "queued"


def test_racing_retries_make_one_job(replica, front):
    def send(daemon, key):
        return daemon.post("/v1/jobs", npy(symmetric(110)), {"Idempotency-Key": key}).json()["id"]

    with replica("--workers", 0) as other, ThreadPoolExecutor() as pool:
        for key in "abcdefgh":
            assert len(set(pool.map(send, [front, other] * 2, key * 4))) == 1
    assert len(front.get("/v1/jobs").json()["jobs"]) == 8


def test_the_queue_limit_holds_across_replicas(replica):
    full = partial(replica, "--workers", 0, "--max-queue", 5)
    with full() as one, full() as two, ThreadPoolExecutor(8) as pool:
        answers = pool.map(lambda daemon: daemon.post("/v1/jobs", b"[[1]]"), [one, two] * 8)
        assert sorted(answer.status_code for answer in answers) == [202] * 5 + [429] * 11


def test_polling_makes_up_for_lost_news(postgres, database, front):
    job = front.submit(matrix=[[1]])
    stream = front.events(job)
    next(stream)
    change = "status = 'cancelled', finished_at = created_at, checksum = NULL"
    postgres.sql(f"UPDATE jacobid_jobs_2 SET {change}", database)
    assert next_status(stream)["status"] == "cancelled"


def test_an_outage(postgres, replica, front):
    a = symmetric(110)
    job = front.submit(npy(a))
    stream = front.events(job)
    next(stream)
    postgres.crash()
    try:
        for response in front.get(job), front.post("/v1/jobs", b"[[1]]"), front.get("/v1/jobs"):
            assert_problem(response, 503, "store_unavailable")
            assert response.headers["Retry-After"].isdigit()
        until(lambda: front.get("/readyz").status_code == 503)
        assert front.get("/healthz").ok and front.metric("store_up") == 0
        newcomer = replica().start(ready=False)
    finally:
        postgres.start()
    with newcomer:
        *_, (_, _, result) = stream
        assert_solves(a, result)
        until(lambda: front.get("/readyz").ok)


def test_a_read_only_database_is_not_ready(postgres, database, front):
    name = database.rpartition("/")[2]
    postgres.sql(f"ALTER DATABASE {name} SET default_transaction_read_only = on")
    postgres.sql(f"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '{name}'")
    until(lambda: front.get("/readyz").status_code == 503)
    postgres.sql(f"ALTER DATABASE {name} RESET ALL")
    until(lambda: front.post("/v1/jobs", b"[[1]]").ok)


def test_a_database_that_comes_back_empty_is_set_up_again(postgres, database, front):
    job = front.submit(matrix=[[1]])
    postgres.sql("DROP SCHEMA public CASCADE; CREATE SCHEMA public", database)
    until(lambda: front.get(job).status_code == 404)
    until(lambda: front.post("/v1/jobs", b"[[1]]").ok)


def test_deleting_leaves_no_rows(postgres, database, replica):
    tables = "jacobid_jobs_2", "jacobid_events", "jacobid_chunks"
    count = "SELECT " + " + ".join(f"(SELECT count(*) FROM {table})" for table in tables)
    with replica() as daemon:
        job = daemon.submit(npy(symmetric(110)))
        daemon.finish(job)
        assert postgres.sql(count, database) != "0"
        daemon.delete(job)
        until(lambda: postgres.sql(count, database) == "0")


def test_a_full_database_disk(postgres, database, front):
    postgres.sql(
        "CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS "
        "'BEGIN RAISE disk_full; END';"
        "CREATE TRIGGER no_room BEFORE INSERT ON jacobid_jobs_2 EXECUTE FUNCTION no_room()",
        database,
    )
    assert_problem(front.post("/v1/jobs", npy(symmetric(110))), 507, "storage_full")
    assert postgres.sql("SELECT count(*) FROM jacobid_chunks", database) == "0"
    postgres.sql("DROP TRIGGER no_room ON jacobid_jobs_2", database)
    front.submit(matrix=[[1]])


def test_a_newer_format_is_refused_and_the_password_kept_quiet(postgres, database, front):
    postgres.sql("UPDATE jacobid_format SET version = 3", database)
    for url, complaint in (
        (database.replace("postgres@", "postgres:hush@"), "format version 3"),
        ("postgresql://postgres:hush%@127.0.0.1", "must be a URL"),
    ):
        command = [JACOBID, "--listen", "127.0.0.1:0", "--database", url]
        outcome = subprocess.run(command, capture_output=True, text=True, timeout=60)
        assert outcome.returncode == 1 and complaint in outcome.stderr
        assert "hush" not in outcome.stderr
