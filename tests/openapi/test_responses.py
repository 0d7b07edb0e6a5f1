"""Real answers fit the description, and hold no field that it lacks."""
import json

import pytest
from description import OPERATIONS, ROOT, SCHEMAS, check, examples_of, operation_of, validate
from harness import Daemon, encode, npy, symmetric

STREAM = {"Accept": "text/event-stream"}
SOLVE = "/v1/jobs?wait=60"
SMALL = symmetric(6).tolist()
SHUFFLED = {
    "name": "row-permuted",
    "seed": 3,
    "reverse": True,
    "permutation": [2, 3, 1],
    "shift": 1,
}


def url_of(path, job_id):
    return path.format(id=job_id, array="error_bounds")


def test_every_operation_succeeds_as_described(daemon):
    job = daemon.submit(matrix=SMALL)
    daemon.finish(job)
    for method, path in sorted(OPERATIONS, key=lambda operation: operation[0] == "DELETE"):
        operation = OPERATIONS[method, path]
        status = {"submitJob": 202, "deleteJob": 204}.get(operation["operationId"], 200)
        bodies = [
            (media_type, json.dumps(example) if "json" in media_type else example)
            for media_type, media in operation.get("requestBody", {}).get("content", {}).items()
            for example in examples_of(media)
        ]
        for media_type, body in bodies or [(None, None)]:
            url = url_of(path, job.split("/")[-1])
            response = daemon.request(method, url, data=body, headers={"Content-Type": media_type})
            assert operation_of(response) == (method, path)
            check(response, status)
            if status == 202:
                daemon.finish(response.headers["Location"])


@pytest.mark.parametrize("file", sorted((ROOT / "api/examples").glob("*.json")), ids=str)
def test_example_jobs(daemon, file):
    validate(json.loads(file.read_text()), SCHEMAS["JobRequest"])
    assert check(daemon.post(SOLVE, file.read_bytes()), 200)["status"] == "succeeded"


@pytest.mark.parametrize(
    "options",
    [
        {"vectors": False, "certify": False, "order": "descending", "select": [2, 3]},
        {"block_size": 2, "strategy": SHUFFLED, "measure_cosines": True, "labels": list("abcdef")},
        {"partition": [1, 2, 3], "strategy": {"pairs": [[1, 2], [1, 3], [2, 3], [1, 2]]}},
        {"block_size": 1, "max_sweeps": 0, "kernel": "block-oriented", "pivot_order": "sorted"},
        {"method": "j-jacobi", "triangle": "lower", "threads": 1, "timeout": 60, "tolerance": 0.1},
    ],
)
def test_results_and_events(daemon, options):
    request = {"matrix": SMALL, **options}
    validate(request, SCHEMAS["JobRequest"])
    stream = check(daemon.post("/v1/jobs", encode(**request), STREAM), 200)
    assert {event["event"] for event in stream} >= {"status", "sweep", "result"}
    events_url = stream[0]["data"]["events_url"]
    check(daemon.get(events_url, headers={"Last-Event-ID": str(stream[-1]["id"])}), 204)


def test_forms_files_and_replays(daemon):
    files = {"matrix": npy(SMALL), "options": '{"block_size": 2}'}
    for _ in range(2):
        response = daemon.post(SOLVE, headers={"Idempotency-Key": "once"}, files=files)
        check(response, 200)
    assert "Idempotent-Replayed" in response.headers
    check(daemon.post(SOLVE, npy(SMALL), {"Idempotency-Key": "once"}), 422)
    assert check(daemon.get("/v1/jobs?limit=1"), 200)["next"]


def test_a_failed_job(daemon):
    job = daemon.submit(matrix=[[1, 0], [0, -1]], b=[[1, 2], [2, 1]])
    error = check(daemon.get(job + "?wait=60"), 200)["error"]
    assert check(daemon.get(job + "/events"), 200)[-1]["data"] == error
    assert check(daemon.get(job + "/result"), 409)["code"] == "no_result"


@pytest.mark.parametrize(
    "route, request_",
    [
        ("analyze", {"blocks": 1, "strategy": "row-cyclic"}),
        ("analyze", {"blocks": 6, "strategy": "round-robin"}),
        ("analyze", {"partition": [2, 1, 3, 2], "strategy": "modulus", "rho": 0.5}),
        ("analyze", {"blocks": 5, "strategy": "drmac-veselic"}),
        ("compare", {"blocks": 5, "a": "modulus", "b": "modulus"}),
        ("compare", {"blocks": 5, "a": "row-cyclic", "b": "modulus"}),
        ("compare", {"blocks": 6, "a": "row-cyclic", "b": "round-robin"}),
        ("operator", {"blocks": 3, "strategy": SHUFFLED, "matrix": True}),
        ("operator", {"blocks": 2, "strategy": "modulus", "transformations": [[[0, 1], [1, 0]]]}),
    ],
)
def test_strategy_answers(daemon, route, request_):
    path = f"/v1/strategies/{route}"
    validate(
        request_, OPERATIONS["POST", path]["requestBody"]["content"]["application/json"]["schema"]
    )
    check(daemon.post(path, encode(**request_)), 200)


@pytest.mark.parametrize(
    "body, status",
    [
        (b"", 400),
        (b'{"matrix": [[1', 400),
        (b"\x1f\x8b\x08 is no gzip file", 400),
        (b"1 " * 600_000, 413),
        (b"%PDF-1.7", 415),
        (b"{}", 422),
        (b"[[1, 2], [3, 4]]", 422),
        (b"[[1, 2], [3]]", 422),
        (b"1,2\n2,nan\n", 422),
        (npy(symmetric(101)), 422),
        (npy(SMALL)[:-8], 422),
        (b"%%MatrixMarket matrix array real symmetric\n2 2\n1\n", 422),
        (encode(matrix=SMALL, partition=[1, 1]), 422),
        (encode(matrix=SMALL, signature=2), 422),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_refused_jobs(daemon, body, status):
    check(daemon.post(SOLVE, body), status)


def test_refusals_on_every_route(tmp_path):
    key = "a-key-for-this-test-only"
    (tmp_path / "keys").write_text(key)
    with Daemon("--api-keys-file", tmp_path / "keys", key=key) as daemon:
        for (method, path), operation in OPERATIONS.items():
            url = url_of(path, "0" * 32)
            check(daemon.request(method, url, headers={"Origin": "https://example.org"}), 403)
            keyless = daemon.request(method, url, headers={"Authorization": None})
            check(keyless, 200 if operation.get("security") == [] else 401)
            if "{id}" in path:
                check(daemon.request(method, url), 404)

        job = check(daemon.post(SOLVE, encode(matrix=SMALL)), 200)
        for (method, path), operation in OPERATIONS.items():
            if "{id}" in path:
                url = f"{url_of(path, job['id'])}?token={job['token']}"
                allowed = {"token": []} in operation.get("security", [])
                response = daemon.request(method, url, headers={"Authorization": None})
                check(response, 200 if allowed else 401)


def test_refused_readings(daemon):
    job = daemon.submit(matrix=SMALL, vectors=False)
    daemon.finish(job)
    check(daemon.get(job + "/eigenvectors.npy"), 409)
    check(daemon.get(job + "/result?select=7,8"), 422)
    check(daemon.get(job + "?wait=soon"), 400)
    check(daemon.get("/v1/jobs?colour=red"), 400)


def test_a_full_queue_and_a_cancelled_job():
    with Daemon("--workers", 0, "--max-queue", 1) as daemon:
        job = daemon.submit(matrix=SMALL)
        check(daemon.post("/v1/jobs", encode(matrix=SMALL)), 429)
        check(daemon.get(job + "/result"), 409)
        check(daemon.post(job + "/cancel"), 200)
        assert check(daemon.get(job + "/events"), 200)[-1]["data"]["code"] == "cancelled"
