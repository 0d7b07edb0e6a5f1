"""API keys, tokens, and which web pages may call."""
import pytest

from harness import Daemon, assert_problem, events

MINE, THEIRS = "mine-" + "a" * 20, "theirs-" + "b" * 20
FRIEND = "https://app.example.org"


def bearing(key):
    return {"Authorization": key and f"Bearer {key}"}


@pytest.fixture(scope="module")
def keys_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("keys") / "keys"
    path.write_bytes(f"\ufeff{MINE}\r\n\r\n# A comment.\r\n  {THEIRS}".encode())
    return path


@pytest.fixture(scope="module")
def keyed(keys_file):
    with Daemon("--api-keys-file", keys_file, key=MINE) as daemon:
        yield daemon


@pytest.fixture(scope="module")
def keyless():
    with Daemon("--cors-origin", FRIEND + ":443/", "--allow-host", "lab.example.org") as daemon:
        yield daemon


@pytest.mark.parametrize("key", [None, MINE[:-1], MINE + "a", MINE.upper()])
def test_only_a_known_key_will_do(keyed, key):
    for method, path in ("POST", "/v1/jobs"), ("GET", "/v1/jobs"), ("GET", "/v1/strategies"):
        response = keyed.request(method, path, data=b"[[1]]", headers=bearing(key))
        assert_problem(response, 401, "unauthorized")
        assert response.headers["WWW-Authenticate"] == "Bearer"


@pytest.mark.parametrize("path", ["/healthz", "/readyz", "/metrics", "/"])
def test_probes_and_the_console_need_no_key(keyed, path):
    assert keyed.get(path, headers=bearing(None)).ok


def test_a_key_sees_only_its_own_jobs(keyed):
    same = {"Idempotency-Key": "same"}
    job = keyed.post("/v1/jobs?wait=60", b"[[1]]", same).headers["Location"]
    reads = [("GET", end) for end in ("", "?wait=5", "/result", "/events", "/eigenvalues.csv")]
    for method, end in *reads, ("POST", "/cancel"), ("DELETE", ""):
        response = keyed.request(method, job + end, headers=bearing(THEIRS))
        assert_problem(response, 404, "job_not_found")
    assert keyed.get("/v1/jobs", headers=bearing(THEIRS)).json()["jobs"] == []
    assert keyed.post("/v1/jobs", b"[[1]]", same | bearing(THEIRS)).headers["Location"] != job
    assert keyed.status(job) == "succeeded"


def test_a_token_reads_one_job_and_does_no_more(keyed):
    job, other = keyed.submit(matrix=[[4]]), keyed.submit(matrix=[[5]])
    shown = keyed.get(job).json()
    *_, last = events(keyed.get(shown["events_url"], headers=bearing(None), stream=True))
    assert last[2]["eigenvalues"] == [4] and MINE not in shown["events_url"]

    def status(method, path, token=shown["token"]):
        response = keyed.request(method, path, params={"token": token}, headers=bearing(None))
        return response.status_code

    assert status("GET", job) == status("GET", job + "/eigenvalues.npy") == 200
    assert status("GET", other) == status("GET", "/v1/jobs") == 401
    assert status("DELETE", job) == status("POST", job + "/cancel") == 401
    assert status("GET", job, shown["token"][:32] + "0" * 32) == status("GET", job, MINE) == 401

    written = [path.read_bytes() for path in (keyed.log_path, *keyed.data_dir.glob("jobs.*"))]
    assert not any(secret.encode() in text for secret in (MINE, shown["token"]) for text in written)


def test_each_key_has_a_share_of_the_queue(keys_file):
    with Daemon("--api-keys-file", keys_file, "--workers", 0, "--max-queue", 4, key=MINE) as daemon:
        for _ in range(2):
            daemon.submit(matrix=[[1]])
        assert_problem(daemon.post("/v1/jobs", b"[[1]]"), 429, "queue_share_full")
        assert daemon.post("/v1/jobs", b"[[1]]", bearing(THEIRS)).status_code == 202


def test_a_listed_origin_may_ask_and_read(keyless):
    asking = {"Origin": FRIEND, "Access-Control-Request-Method": "DELETE"}
    preflight = keyless.request("OPTIONS", "/v1/jobs/" + "0" * 32, headers=asking)
    assert preflight.status_code == 204
    assert "DELETE" in preflight.headers["Access-Control-Allow-Methods"]
    assert "Idempotency-Key" in preflight.headers["Access-Control-Allow-Headers"]
    sent = [keyless.post("/v1/jobs", body, {"Origin": FRIEND}) for body in (b"[[1]]", b"[[")]
    for response in preflight, *sent:
        assert response.headers["Access-Control-Allow-Origin"] == FRIEND
        assert response.headers["Vary"] == "Origin"
        assert "Location" in response.headers["Access-Control-Expose-Headers"]


@pytest.mark.parametrize(
    "origin", ["null", "http://app.example.org", FRIEND + ".example.net", "http://127.0.0.1:1"]
)
def test_any_other_origin_is_refused(keyless, origin):
    before = keyless.get("/v1/jobs?limit=1000").json()["jobs"]
    for method in "POST", "OPTIONS":
        response = keyless.request(method, "/v1/jobs", data=b"[[1]]", headers={"Origin": origin})
        assert_problem(response, 403, "origin_not_allowed", "--cors-origin")
        assert "Access-Control-Allow-Origin" not in response.headers
    assert len(keyless.get("/v1/jobs?limit=1000").json()["jobs"]) == len(before)


def test_the_consoles_own_origin_is_allowed(keyless):
    assert keyless.post("/v1/jobs", b"[[1]]", {"Origin": keyless.url}).status_code == 202
    assert "default-src 'none'" in keyless.get("/").headers["Content-Security-Policy"]


def test_a_keyless_daemon_answers_only_to_local_names(keyless, keyed):
    for host in "localhost", "LocalHost:80", "127.0.0.2:1", "[::1]:8080", "lab.example.org:443":
        assert keyless.get("/v1/jobs", headers={"Host": host}).ok, host
    for host in "example.net", "localhost.example.net", "127.0.0.1.example.net:80", "notlocalhost":
        rebound = {"Host": host, "Origin": f"http://{host}"}
        assert_problem(keyless.get("/v1/jobs", headers=rebound), 403, "host_not_allowed")
        assert keyed.get("/v1/jobs", headers=rebound).ok
