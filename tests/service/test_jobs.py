"""A job's life, on both stores."""
import gzip
import io
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime

import numpy as np
import pytest

from harness import (
    Daemon,
    assert_problem,
    assert_solves,
    encode,
    new_session,
    npy,
    symmetric,
    until,
)

SMALL = encode(matrix=[[2, 1], [1, 2]])


def test_submit_poll_and_fetch(daemon):
    a = symmetric(12)
    response = daemon.post("/v1/jobs", encode(matrix=a))
    accepted, job = response.json(), response.headers["Location"]
    assert (response.status_code, job) == (202, "/v1/jobs/" + accepted["id"])
    assert (accepted["status"], accepted["n"], accepted["finished_at"]) == ("queued", 12, None)
    daemon.await_status(job, "succeeded")
    ended, result = daemon.get(job).json(), daemon.get(job + "/result").json()
    assert "result" not in ended and ended["progress"]["sweep"] == result["sweeps"]
    assert abs(datetime.fromisoformat(ended["created_at"]).timestamp() - time.time()) < 60
    assert ended["created_at"] <= ended["started_at"] <= ended["finished_at"] < ended["expires_at"]
    assert_solves(a, result)


def test_a_result_of_many_chunks_and_pieces_reads_the_same_every_way(daemon):
    a = symmetric(400)
    answer = daemon.post("/v1/jobs?wait=60&certify=false", npy(a)).json()
    job, vectors = "/v1/jobs/" + answer["id"], np.array(answer["result"]["eigenvectors"])
    assert_solves(a, answer["result"])
    assert (np.load(io.BytesIO(daemon.get(job + "/eigenvectors.npy").content)) == vectors.T).all()
    part = daemon.get(job + "/result?select=320,335").json()
    assert part["eigenvectors"] == vectors[319:335].tolist()
    assert "eigenvectors" not in daemon.get(job + "?wait=0&vectors=false").json()["result"]
    until(lambda: daemon.metric("memory_reserved_bytes") == 0)


@pytest.mark.parametrize(
    "sent",
    [
        {"data": b"2,1\n1,2\n"},
        {"data": gzip.compress(SMALL), "headers": {"Content-Encoding": "gzip"}},
        {"files": {"matrix": ("a.csv", "2 1\n1 2\n"), "order": (None, "ascending")}},
        {"data": SMALL, "params": {}, "headers": {"Prefer": "respond-async, wait=60"}},
    ],
    ids=["file", "gzip", "form", "prefer"],
)
def test_ways_to_send_and_wait(daemon, sent):
    response = daemon.request("POST", "/v1/jobs", **{"params": {"wait": 60}, **sent})
    assert_solves([[2, 1], [1, 2]], response.json()["result"])


def test_a_chunked_body(daemon):
    response = daemon.post("/v1/jobs?wait=60", iter([SMALL[:9], SMALL[9:]]))
    assert_solves([[2, 1], [1, 2]], response.json()["result"])


def test_a_short_body_that_declares_a_large_matrix(daemon):
    body = b"%%MatrixMarket matrix coordinate real symmetric\n400 400 1\n7 7 5\n"
    result = daemon.post("/v1/jobs?wait=60&vectors=false&certify=false", body).json()["result"]
    assert result["eigenvalues"] == [0] * 399 + [5]


def test_both_matrices_of_a_pair_come_back_from_the_store(daemon):
    a, b = symmetric(75), symmetric(75, seed=1) + 75 * np.eye(75)
    result = daemon.solve(matrix=a, b=b)
    vectors = np.array(result["eigenvectors"]).T
    assert np.abs(a @ vectors - b @ vectors * result["eigenvalues"]).max() < 1e-12


def test_a_download_is_named(daemon):
    response = daemon.get(daemon.submit(matrix=[[3]]) + "/eigenvalues.csv?wait=60")
    assert response.headers["Content-Type"].startswith("text/csv")
    assert response.headers["Content-Disposition"] == 'attachment; filename="eigenvalues.csv"'


def test_jobs_at_once_keep_their_own_results(daemon):
    def solve(k):
        a = symmetric(1 + k * k % 113, seed=k)
        with new_session() as http:
            answer = http.post(daemon.url + "/v1/jobs?wait=60", npy(a)).json()
        assert_solves(a, answer["result"])

    with ThreadPoolExecutor(16) as pool:
        list(pool.map(solve, range(48)))


def test_a_wait_that_runs_out_gives_the_job(idle_daemon):
    response = idle_daemon.post("/v1/jobs?wait=0.05", SMALL)
    assert (response.status_code, response.json()["status"]) == (202, "queued")
    job = response.headers["Location"]
    assert idle_daemon.get(job + "?wait=0.05").json() == response.json()
    assert_problem(idle_daemon.get(job + "/result"), 409, "not_finished", "queued")


def test_max_sweeps_leaves_a_result(daemon):
    answer = daemon.post("/v1/jobs?wait=60&block_size=2&max_sweeps=1", npy(symmetric(12))).json()
    assert (answer["status"], answer["result"]["sweeps"]) == ("unconverged", 1)


def test_a_timeout_fails_the_job(daemon):
    response = daemon.post("/v1/jobs?wait=60&block_size=1&timeout=0.001", npy(symmetric(300)))
    assert_problem(response, 422, "timeout", "0.001")
    job = response.headers["Location"]
    assert daemon.get(job).json()["error"] == response.json()
    assert_problem(daemon.get(job + "/result"), 409, "no_result", "timeout")


def test_cancel_stops_the_worker_and_is_final(daemon):
    job = daemon.submit_slow()
    daemon.await_status(job, "running")
    cancelled = daemon.post(job + "/cancel").json()
    assert cancelled["status"] == "cancelled"
    until(lambda: daemon.metric("workers_busy") == 0, seconds=5)
    assert daemon.post(job + "/cancel").json() == daemon.get(job).json() == cancelled
    assert_problem(daemon.get(job + "/result"), 409, "no_result", "cancelled")


def test_cancel_leaves_a_finished_job(daemon):
    job = daemon.submit(SMALL)
    result = daemon.finish(job)
    assert daemon.post(job + "/cancel").json()["status"] == "succeeded"
    assert daemon.finish(job) == result


def test_a_small_job_passes_a_large_one_that_has_every_core(daemon):
    job = daemon.submit_slow()
    daemon.await_status(job, "running")
    assert daemon.solve(matrix=[[7]])["eigenvalues"] == [7]
    assert daemon.status(job) == "running"
    assert daemon.delete(job).status_code == 204
    assert_problem(daemon.get(job), 404, "job_not_found")
    assert_problem(daemon.delete(job), 404, "job_not_found")
    until(lambda: daemon.metric("workers_busy") == 0, seconds=5)


def test_list_pages_newest_first(new_store):
    with Daemon(*new_store(), "--workers", 0) as daemon:
        ids = [daemon.submit(SMALL).rpartition("/")[2] for _ in range(6)]
        daemon.post(f"/v1/jobs/{ids[1]}/cancel")
        first = daemon.get("/v1/jobs?limit=3").json()
        second = daemon.get("/v1/jobs", params={"limit": 3, "cursor": first["next"]}).json()
        assert [job["id"] for job in first["jobs"] + second["jobs"]] == ids[::-1]
        assert second["next"] is None
        assert [job["id"] for job in daemon.get("/v1/jobs?status=cancelled").json()["jobs"]] == [
            ids[1]
        ]


def test_finished_jobs_expire(new_store):
    with Daemon(*new_store(), "--workers", 0, "--job-ttl", 0.1) as daemon:
        queued, ended = daemon.submit(SMALL), daemon.submit(SMALL)
        daemon.post(ended + "/cancel")
        until(lambda: daemon.get(ended).status_code == 404)
        assert daemon.status(queued) == "queued"


def test_a_full_queue_refuses_all_but_a_retry(new_store):
    with Daemon(*new_store(), "--workers", 0, "--max-queue", 2) as daemon:
        key = {"Idempotency-Key": "first"}
        first = daemon.post("/v1/jobs", SMALL, key).headers["Location"]
        daemon.submit(SMALL)
        refused = daemon.post("/v1/jobs", npy(symmetric(110)))
        assert_problem(refused, 429, "queue_full", "2 jobs")
        assert refused.headers["Retry-After"].isdigit()
        assert not list(daemon.data_dir.glob("blobs/*"))
        assert daemon.post("/v1/jobs", SMALL, key).headers["Location"] == first
        daemon.delete(first)
        daemon.submit(SMALL)


def test_idempotency_key(daemon):
    def send(matrix):
        form = {"matrix": ("a.npy", npy(matrix))}  # Its boundary differs each time.
        return daemon.post("/v1/jobs?wait=60", None, {"Idempotency-Key": "k'1"}, files=form)

    a = symmetric(110)
    first, again = send(a), send(a)
    assert first.json() == again.json() and "result" in first.json()
    assert "Idempotent-Replayed" in set(again.headers) - set(first.headers)
    assert_problem(send(2 * a), 422, "idempotency_key_reused")
    assert daemon.get(first.headers["Location"] + "/result").json() == first.json()["result"]
