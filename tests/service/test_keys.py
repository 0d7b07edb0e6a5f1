"""Several keys on one daemon: their shares, reloading them, and operators."""
import gzip
import select
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import pytest

from harness import (
    PATIENCE,
    Daemon,
    assert_problem,
    encode,
    events,
    new_session,
    npy,
    receive_until,
    symmetric,
    until,
)

HEAVY, LIGHT, NEW, OPERATOR = (letter * 24 for letter in "hlno")
LINES = f"{HEAVY} name=heavy@lab", LIGHT, f"{OPERATOR} operator"


def bearing(key):
    return {"Authorization": key and f"Bearer {key}"}


@pytest.fixture
def shared(tmp_path):
    """Makes daemons with one file of keys. Their own sessions speak as the heavy user."""

    @contextmanager
    def start(*flags):
        keys = tmp_path / "keys"
        keys.write_text("\n".join(LINES))
        with Daemon("--api-keys-file", keys, *flags, key=HEAVY) as daemon:
            daemon.keys = keys
            yield daemon

    return start


def reload(daemon, *lines):
    """Returns what the daemon logs of it."""
    start = len(daemon.log)
    if lines:
        daemon.keys.write_text("\n".join(lines))
    daemon.process.send_signal(signal.SIGHUP)
    until(lambda: "reloaded" in daemon.log[start:])
    return daemon.log[start:]


def send(stack, daemon, key, request, *headers, body=b""):
    """Returns a bare socket, with the answer unread."""
    connection = stack.enter_context(daemon.connect())
    lines = f"{request} HTTP/1.1", "Host: localhost", f"Authorization: Bearer {key}", *headers
    connection.sendall("\r\n".join([*lines, "", ""]).encode() + body)
    return connection


def fill_share(*request):
    """Repeats a request that stays open, and returns how many were let in."""
    for count in range(100):
        answer = receive_until(send(*request), b"\r\n\r\n")
        if answer.startswith(b"HTTP/1.1 429"):
            return count
        assert answer.split()[1] in (b"100", b"200"), answer
    pytest.fail("the key has no limit")


def listed(daemon, key=OPERATOR, **query):
    jobs = daemon.get("/v1/jobs", params=query, headers=bearing(key)).json()["jobs"]
    return {"/v1/jobs/" + job["id"]: job for job in jobs}


def light_job(daemon):
    return daemon.post("/v1/jobs", b"[[1]]", bearing(LIGHT)).headers["Location"]


def test_no_key_takes_all_the_streams(shared):
    with shared("--workers", 0, "--max-connections", 40) as daemon:
        job, other = daemon.submit(matrix=[[1]]), light_job(daemon)
        with ExitStack() as stack:
            assert fill_share(stack, daemon, HEAVY, f"GET {job}/events") == 18
            assert_problem(daemon.get(job + "?wait=1"), 429, "connection_share_full", "18 streams")
            by_token = daemon.get(daemon.get(job).json()["events_url"], headers=bearing(None))
            assert_problem(by_token, 429, "connection_share_full")
            assert fill_share(stack, daemon, LIGHT, f"GET {other}/events") == 9
        until(lambda: daemon.get(job + "?wait=0.01").ok)


def test_no_key_takes_all_the_connections(shared):
    upload = "POST /v1/jobs", "Content-Length: 5", "Expect: 100-continue"
    with shared("--max-connections", 30) as daemon:
        with ExitStack() as stack:
            assert fill_share(stack, daemon, HEAVY, *upload) == 20
            assert_problem(daemon.get("/v1/jobs"), 429, "connection_share_full", "20 requests")
            daemon.http.close()
            # Requests that are refused, and never finished, hold no place either.
            for key in 30 * (HEAVY, NEW):
                send(stack, daemon, key, *upload[:2])
            assert daemon.post("/v1/jobs?wait=60", b"[[1]]", bearing(LIGHT)).status_code == 200
        until(lambda: daemon.get("/v1/jobs").ok)


def test_a_keys_uploads_leave_memory_for_others(shared):
    with shared("--max-memory", "64M", "--workers", 0) as daemon:
        size = int(daemon.metric("memory_budget_bytes")) // 4
        upload = "POST /v1/jobs", f"Content-Length: {size + 1}"
        body = b"[[1]]".ljust(size)
        with ExitStack() as stack:
            for _ in range(2):
                send(stack, daemon, HEAVY, *upload, body=body)
            until(lambda: daemon.metric("memory_reserved_bytes") == 2 * size)
            assert_problem(daemon.post("/v1/jobs", body), 503, "memory_busy")
            assert daemon.post("/v1/jobs", b"[[1]]").ok
            assert daemon.post("/v1/jobs", body, bearing(LIGHT)).ok
        until(lambda: daemon.metric("memory_reserved_bytes") == 0)
        assert daemon.post("/v1/jobs", body.ljust(3 * size)).ok


def test_an_upload_passes_another_keys_slow_ones(shared):
    body = gzip.compress(encode(matrix=[[1]], strategy=[[1, 2]] * 500_000))
    request = "POST /v1/jobs", f"Content-Length: {len(body)}"
    with shared("--threads", 2, "--max-memory", "8G") as daemon, ExitStack() as stack:
        slow = [send(stack, daemon, HEAVY, *request, body=body) for _ in range(12)]
        until(lambda: daemon.metric("memory_reserved_bytes") > 100 << 20)
        for n in 3, 100:
            assert daemon.post("/v1/jobs", npy(symmetric(n)), bearing(LIGHT)).status_code == 202
        assert len(select.select(slow, [], [], 0)[0]) < 8
        daemon.kill()


def test_a_bad_file_leaves_the_old_keys(shared):
    with shared("--workers", 0) as daemon:
        job = daemon.submit(matrix=[[1]])
        for lines, cause in [
            ((NEW, "too-short"), "line 2"),
            ((f"{NEW} admin",), "line 1"),
            ((f'{NEW} name="',), "line 1"),
            (("# Nobody.",), "no key"),
        ]:
            log = reload(daemon, *lines)
            assert cause in log and "the old ones stay" in log and NEW not in log
        daemon.keys.unlink()
        assert "No such file" in reload(daemon)
        assert daemon.status(job) == "queued"
        assert daemon.get("/v1/jobs", headers=bearing(NEW)).status_code == 401


def test_sighup_does_no_harm_without_keys():
    with Daemon() as daemon:
        daemon.process.send_signal(signal.SIGHUP)
        until(lambda: "SIGHUP changes nothing" in daemon.log)
        assert daemon.solve(matrix=[[2]])["eigenvalues"] == [2]


def test_a_revoked_keys_work_ends_and_no_other(shared, new_store):
    with shared(*new_store(), "--workers", 1) as daemon, ExitStack() as stack:
        done = daemon.submit(matrix=[[3]])
        daemon.finish(done)
        token = daemon.get(done).json()["token"]
        running = daemon.submit_slow(1000)
        daemon.await_status(running, "running")
        queued = [daemon.submit_slow(200) for _ in range(40)]
        stream = daemon.events(running)
        waiting = stack.enter_context(ThreadPoolExecutor()).submit(
            new_session().get, f"{daemon.url}{queued[-1]}?wait={PATIENCE}", headers=bearing(HEAVY)
        )
        upload = send(
            stack, daemon, HEAVY, "POST /v1/jobs", "Content-Length: 5", "Expect: 100-continue"
        )
        receive_until(upload, b"Continue")
        until(lambda: daemon.metric("streams") == 2)
        other = light_job(daemon)

        reload(daemon, NEW, *LINES[1:])
        upload.sendall(b"[[1]]")
        receive_until(upload, b"revoked")
        assert list(stream)[-1][2]["code"] == "unauthorized"
        assert waiting.result().json()["status"] == "cancelled"
        assert_problem(daemon.get("/v1/jobs"), 401, "unauthorized")
        assert daemon.get(done, params={"token": token}, headers=bearing(None)).status_code == 401
        assert listed(daemon, NEW) == {}
        assert "result" in daemon.get(other + "?wait=60", headers=bearing(LIGHT)).json()
        until(lambda: "key cleared" in daemon.log)
        jobs = listed(daemon, owner="all")
        assert set(jobs) == {done, running, *queued, other}
        assert {jobs[job]["status"] for job in (running, queued[-1])} == {"cancelled"}
        assert {job["status"] for job in jobs.values()} == {"cancelled", "succeeded"}

        reload(daemon, *LINES)
        assert daemon.finish(done)["eigenvalues"] == [3]
        assert daemon.solve(matrix=[[4]])["eigenvalues"] == [4]


def test_only_an_operator_lists_and_cancels_others_jobs(shared, new_store):
    with shared(*new_store(), "--workers", 0) as daemon:
        job, other = daemon.submit(matrix=[[1]]), light_job(daemon)
        everyones = listed(daemon, owner="all")
        assert [each["owner_name"] for each in everyones.values()] == [None, "heavy@lab"]
        assert list(listed(daemon, owner=everyones[other]["owner"])) == [other]
        assert listed(daemon) == {} and "owner" not in listed(daemon, HEAVY)[job]
        assert_problem(daemon.get("/v1/jobs?owner=all"), 403, "not_operator")
        assert_problem(daemon.post(other + "/cancel"), 404, "job_not_found")
        by_name = daemon.get("/v1/jobs?owner=heavy@lab", headers=bearing(OPERATOR))
        assert_problem(by_name, 400, "invalid_parameter", "owner")

        stream = events(daemon.get(job + "/events", stream=True))
        cancelled = daemon.post(job + "/cancel", headers=bearing(OPERATOR)).json()
        assert cancelled["status"] == list(stream)[-1][2]["code"] == "cancelled"
        assert "cause=operator" in daemon.log

        # The data stay the owner's.
        assert not any("token" in str(each) for each in (cancelled, everyones))
        for method, end in ("GET", "/result"), ("GET", "/events"), ("DELETE", ""):
            response = daemon.request(method, other + end, headers=bearing(OPERATOR))
            assert_problem(response, 404, "job_not_found")

        reload(daemon, HEAVY, LIGHT, OPERATOR)
        assert daemon.post(other + "/cancel", headers=bearing(OPERATOR)).status_code == 404
