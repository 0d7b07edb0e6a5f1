"""What a client sees through the shipped balancer."""
import json
import re
import socket
import ssl
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests
from cluster import PUBLIC_ADDRESS, Cluster
from harness import PATIENCE, assert_problem, assert_solves, encode, events, npy, symmetric, until

SPEED_UP = 40


def hasten(configuration):
    """Lets 2 seconds stand for 80 in the timeouts on silence."""
    hastened, count = re.subn(
        r"(timeout (?:client|server) )(\d+)s",
        lambda found: f"{found[1]}{int(found[2]) * 1000 // SPEED_UP}ms",
        configuration,
    )
    assert count == 2
    return hastened


@pytest.fixture(scope="module")
def idle_cluster():
    """No replica has workers, so a job stays queued until a test adds one that does."""
    with Cluster("--workers", 0, size=2) as cluster:
        yield cluster


@pytest.fixture
def cluster(idle_cluster):
    idle_cluster.await_balancer()
    return idle_cluster


@pytest.fixture
def client(cluster):
    return cluster.client()


@pytest.fixture
def job(client):
    return client.post("/v1/jobs", data=encode(matrix=[[2, 1], [1, 2]])).headers["Location"]


def curl(cluster, path, *flags):
    command = ["curl", "-sS", "--noproxy", "*", "--cacert", cluster.secrets / "certificate.pem"]
    command += ["-H", f"Authorization: Bearer {cluster.key}", *flags, cluster.url + path]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True)


def holder(cluster):
    """The replica that has the one open stream or wait."""
    return until(lambda: [each for each in cluster.replicas if each.metric("streams")])[0]


@pytest.mark.parametrize("protocol", ["--http1.1", "--http2"])
def test_events_come_while_the_job_is_still_queued(cluster, client, job, protocol):
    with curl(cluster, job + "/events", "-N", "-i", "-m", str(PATIENCE), protocol) as stream:
        assert next(stream.stdout).startswith("HTTP/" + protocol.removeprefix("--http"))
        assert '"queued"' in next(line for line in stream.stdout if line.startswith("data:"))
        client.post(job + "/cancel")
        assert "event: error" in stream.stdout.read()
    assert stream.returncode == 0


@pytest.mark.parametrize("protocol", ["--http1.1", "--http2"])
@pytest.mark.parametrize("end", ["?wait=600", "/events"])
def test_a_client_that_leaves_is_served_no_longer(cluster, job, end, protocol):
    with curl(cluster, job + end, protocol) as leaving:
        replica = holder(cluster)
        leaving.kill()
    until(lambda: not replica.metric("streams"), seconds=10)


def test_a_wait_outlasts_the_timeouts_on_silence():
    with Cluster("--workers", 0, size=1, edit=hasten) as cluster:
        began = time.monotonic()
        waits = [
            curl(cluster, "/v1/jobs?wait=2", "-d", "[[1]]", protocol)
            for protocol in ("--http1.1", "--http2")
        ]
        assert [json.loads(wait.communicate()[0])["status"] for wait in waits] == ["queued"] * 2
        assert time.monotonic() - began >= 2


def test_a_large_job_passes_both_ways_and_is_run_by_a_new_replica(cluster, client):
    a = symmetric(400)
    job = client.post("/v1/jobs", data=npy(a)).headers["Location"]
    worker = cluster.add("--workers", 1)
    answer = client.get(job + "/result?wait=60")
    assert answer.headers["Content-Encoding"] == "gzip"
    assert_solves(a, answer.json())
    cluster.stop(worker)


def test_the_console_is_of_the_same_origin(cluster):
    origin = f"Origin: {cluster.url}"
    with curl(cluster, "/v1/jobs", "--http2", "-H", origin) as listing:
        assert "jobs" in json.load(listing.stdout)


@pytest.mark.parametrize("path", ["/metrics", "/metrics?a", "/%6detrics", "/metrics%00"])
def test_metrics_stay_inside(cluster, path):
    with curl(cluster, path) as answer:
        assert json.load(answer.stdout)["code"] == "not_found"


def test_one_id_finds_a_request_in_both_logs_and_neither_has_a_secret(cluster, client, job):
    token = client.get(job).json()["token"]
    answer = client.get(job, params={"token": token}, headers={"Authorization": None})
    assert answer.ok
    mark = "id=" + answer.headers["X-Request-Id"]
    until(lambda: mark in cluster.balancer_log)
    log = until(lambda: [each.log for each in cluster.replicas if mark in each.log])[0]
    assert all(secret not in log + cluster.balancer_log for secret in (token, cluster.key))


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_only_recent_tls_is_spoken(cluster):
    context = ssl.create_default_context(cafile=cluster.secrets / "certificate.pem")
    context.set_ciphers("ALL:@SECLEVEL=0")
    context.minimum_version = context.maximum_version = ssl.TLSVersion.TLSv1_1
    with socket.create_connection((PUBLIC_ADDRESS, cluster.port)) as plain:
        with pytest.raises(ssl.SSLError, match="ALERT_PROTOCOL_VERSION"):
            context.wrap_socket(plain, server_hostname=PUBLIC_ADDRESS)


def test_a_draining_replica_keeps_its_streams_and_gets_no_more(cluster, client, job):
    draining = cluster.add("--drain", PATIENCE)
    cluster.await_balancer()
    streams = []
    while not draining.metric("streams"):
        streams.append(events(cluster.client().get(job + "/events", stream=True)))
    # An unfinished upload keeps the drain from ending early.
    upload = cluster.enter_context(socket.create_connection((draining.address, cluster.port)))
    upload.sendall(
        f"POST /v1/jobs HTTP/1.1\r\nHost: replica\r\nAuthorization: Bearer {cluster.key}\r\n"
        "Content-Length: 5\r\n\r\n".encode()
    )
    draining.process.terminate()
    until(lambda: cluster.state(draining) == "NOLB")
    marks = [client.get(job).headers["X-Request-Id"] for _ in range(10)]
    client.post(job + "/cancel")
    assert all(list(stream)[-1][2]["code"] == "cancelled" for stream in streams)
    upload.close()
    cluster.stop(draining)
    assert not any(mark in draining.log for mark in marks)


class LateBody:
    """Comes well after its headers, so that the balancer could have sent those on alone."""

    text = b"[[1]]"

    def __len__(self):
        return len(self.text)

    def __iter__(self):
        time.sleep(0.2)
        yield self.text


@pytest.mark.parametrize("safe", ["GET", "POST with a key", None])
def test_a_wait_moves_from_a_dead_replica_if_that_is_safe(cluster, client, job, safe):
    headers = {"Prefer": f"wait={PATIENCE}", "Idempotency-Key": job if safe else None}
    request = ("GET", job) if safe == "GET" else ("POST", "/v1/jobs")
    body = None if safe == "GET" else LateBody()
    with ThreadPoolExecutor() as pool:
        wait = pool.submit(cluster.client().request, *request, headers=headers, data=body)
        victim = holder(cluster)
        if safe != "GET":
            until(lambda: not job.endswith(client.get("/v1/jobs").json()["jobs"][0]["id"]))
        cluster.kill(victim)
        newest = client.get("/v1/jobs").json()["jobs"][0]["id"]
        client.post(f"/v1/jobs/{newest}/cancel")
        cluster.add()
    if safe:
        assert (wait.result().json()["id"], wait.result().json()["status"]) == (newest, "cancelled")
    else:
        assert_problem(wait.result(), 502, "replica_lost", "Idempotency-Key")


def test_the_busy_survivor_answers_when_two_replicas_die_at_once():
    with Cluster("--workers", 0, size=3) as cluster:
        client = cluster.client()
        job = client.post("/v1/jobs", data="[[1]]").headers["Location"]
        stream = events(cluster.client().get(job + "/events", stream=True))
        next(stream)
        for idle in set(cluster.replicas) - {holder(cluster)}:
            cluster.kill(idle)
        assert [client.get(job).status_code for _ in range(10)] == [200] * 10


def test_a_frozen_replica_loses_its_streams(cluster, client, job):
    stream = events(client.get(job + "/events", stream=True))
    next(stream)
    frozen = holder(cluster)
    cluster.freeze(frozen)
    try:
        with pytest.raises(requests.exceptions.ChunkedEncodingError):
            next(stream)
        assert client.get(job).ok
    finally:
        cluster.thaw(frozen)


def test_an_outage_of_the_database_is_told_and_cuts_no_stream(cluster, client, job):
    stream = events(cluster.client().get(job + "/events", stream=True))
    cluster.postgres.crash()
    try:
        cluster.await_balancer("NOLB")
        refusal = client.get(job)
    finally:
        cluster.postgres.start()
    assert_problem(refusal, 503, "no_replica", "database")
    assert refusal.headers["Retry-After"] and refusal.headers["X-Request-Id"]
    until(lambda: client.post(job + "/cancel").ok)
    assert list(stream)[-1][2]["code"] == "cancelled"
