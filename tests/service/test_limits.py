"""Bad requests, slow clients, floods and the memory budget."""
import gzip
import resource
import select
from contextlib import ExitStack, suppress

import pytest

from harness import (
    Daemon,
    assert_problem,
    encode,
    npy,
    open_stream,
    receive_until,
    symmetric,
    until,
)

NO_JOB = "/v1/jobs/" + "0" * 32


def head(*headers):
    return "\r\n".join(["POST /v1/jobs HTTP/1.1", "Host: localhost", *headers, "", ""]).encode()


def empty_matrix(n):
    return f"%%MatrixMarket matrix coordinate real symmetric\n{n} {n} 0\n".encode()


@pytest.fixture(scope="module")
def strict():
    with Daemon("--max-body", "100K", "--max-n", 50, "--idle-timeout", 1) as daemon:
        yield daemon


@pytest.mark.parametrize(
    "method, path, status, code, word",
    [
        ("GET", "/v2/%0Ajobs", 404, "not_found", "/v2/?jobs"),
        ("GET", NO_JOB + "/eigenvalues.xls", 404, "not_found", "xls"),
        ("GET", "/v1/jobs/'%20OR%201=1", 404, "job_not_found", "no such job"),
        ("PUT", "/v1/jobs", 405, "method_not_allowed", "POST, GET"),
        ("GET", "/v1/jobs?limit=0", 400, "invalid_parameter", "limit"),
        ("GET", "/v1/jobs?status=done", 400, "invalid_parameter", "succeeded"),
        ("GET", "/v1/jobs?colour=red", 400, "unknown_parameter", "colour"),
        ("GET", "/v1/jobs?limit=1%002", 400, "invalid_parameter", "%00"),
        ("GET", "/v1/jobs?" + "a=1&" * 40, 400, "invalid_parameter", "32"),
        ("POST", "/v1/jobs?wait=-1", 400, "invalid_parameter", "wait"),
        ("GET", NO_JOB + "?wait=nan", 400, "invalid_parameter", "wait"),
    ],
)
def test_refusals_name_their_cause(strict, method, path, status, code, word):
    assert_problem(strict.request(method, path), status, code, word)


def test_a_bad_job_is_refused_and_not_stored(strict):
    for body in b"", b"[[1,2],[3,1]]", encode(matrix=[[1]], colour="red"), empty_matrix(51):
        response = strict.post("/v1/jobs", body)
        assert 400 <= response.status_code < 500 and response.json()["code"]
    long_key = {"Idempotency-Key": "k" * 256}
    assert_problem(strict.post("/v1/jobs", b"[[1]]", long_key), 400, "invalid_header")
    assert strict.get("/v1/jobs").json()["jobs"] == []
    until(lambda: strict.metric("memory_reserved_bytes") == 0)


def test_an_oversized_body_gets_its_answer_however_it_comes(strict):
    large = b" " * (20 << 20)
    assert_problem(strict.post("/v1/jobs", large), 413, "body_too_large", "102400", "--max-body")
    assert_problem(strict.post("/v1/jobs", iter([large])), 413, "body_too_large")
    assert strict.post("/v1/jobs", gzip.compress(large, 1)).status_code == 413
    with strict.connect() as connection:
        connection.sendall(head(f"Content-Length: {10**15}", "Expect: 100-continue"))
        assert receive_until(connection, b"body_too_large").startswith(b"HTTP/1.1 413")


@pytest.mark.parametrize("second", ["Transfer-Encoding: chunked", "Content-Length: 6"])
def test_a_body_with_two_lengths_is_refused(strict, second):
    with strict.connect() as connection:
        connection.sendall(head("Content-Length: 5", second) + b"0\r\n\r\n")
        assert b"Connection: close" in receive_until(connection, b"ambiguous_length")
        assert connection.recv(1) == b""


def test_slow_and_silent_clients_are_dropped_but_streams_are_not():
    with Daemon("--workers", 0, "--idle-timeout", 1) as daemon, ExitStack() as stack:
        job = daemon.submit(matrix=[[1]])
        stream = stack.enter_context(open_stream(daemon, job))
        silent, slow_head, slow_body = (stack.enter_context(daemon.connect()) for _ in range(3))
        slow_head.sendall(b"GET /healthz HTTP/1.1\r\nX-Padding: ")
        slow_body.sendall(head("Content-Length: 1000000"))

        def drip():
            for connection in slow_head, slow_body:
                with suppress(ConnectionError):
                    connection.sendall(b"x")
            return len(select.select([silent, slow_head, slow_body], [], [], 0)[0]) == 3

        until(drip, seconds=8)
        daemon.http.close()
        daemon.post(job + "/cancel")
        receive_until(stream, b"event: error")


def test_idle_connections_make_way_and_streams_leave_room():
    with Daemon("--workers", 0, "--max-connections", 10) as daemon, ExitStack() as stack:
        job = daemon.submit(matrix=[[1]])
        streams = [stack.enter_context(open_stream(daemon, job)) for _ in range(9)]
        assert_problem(daemon.get(job + "/events"), 503, "too_many_streams", "9")
        daemon.http.close()
        for _ in range(200):
            stack.enter_context(daemon.connect())
        assert daemon.post(job + "/cancel").ok
        for stream in streams:
            receive_until(stream, b"event: error")


def test_two_thousand_streams():
    resource.setrlimit(resource.RLIMIT_NOFILE, 2 * resource.getrlimit(resource.RLIMIT_NOFILE)[1:])
    with Daemon("--workers", 0, "--max-memory", "1G") as daemon, ExitStack() as stack:
        job = daemon.submit(matrix=[[1]])
        threads = daemon.thread_count()
        streams = [stack.enter_context(open_stream(daemon, job)) for _ in range(2000)]
        assert daemon.get("/healthz").ok and daemon.metric("streams") == 2000
        assert daemon.thread_count() == threads
        daemon.post(job + "/cancel")
        for stream in streams:
            receive_until(stream, b"event: error")


def test_what_can_never_fit_in_memory_is_refused_at_once():
    with Daemon("--max-memory", "64M") as daemon:
        for n in 1200, 8000:
            response = daemon.post("/v1/jobs", empty_matrix(n))
            assert_problem(response, 413, "memory_limit", "--max-memory")
        with daemon.connect() as connection:
            connection.sendall(head(f"Content-Length: {100 << 20}"))
            receive_until(connection, b"memory_limit")


def test_uploads_and_jobs_share_the_memory():
    with Daemon("--max-memory", "192M") as daemon:
        budget = int(daemon.metric("memory_budget_bytes"))
        with daemon.connect() as hog:
            size = budget - (1 << 20)
            hog.sendall(head(f"Content-Length: {size + 1}") + b" " * size)
            until(lambda: daemon.metric("memory_reserved_bytes") == size)
            refused = daemon.post("/v1/jobs", npy(symmetric(400)))
            assert_problem(refused, 503, "memory_busy")
            assert refused.headers["Retry-After"].isdigit()
            waiting = daemon.submit(npy(symmetric(180)))
            assert daemon.get(waiting + "?wait=0.2").json()["status"] == "queued"
        daemon.finish(waiting)
