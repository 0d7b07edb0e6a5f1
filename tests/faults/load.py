"""Clients that submit jobs through the balancer and follow them, retrying as a user's should."""
import itertools
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import numpy as np
import requests
from harness import PATIENCE, assert_solves, encode, events, npy, symmetric


@dataclass
class Job:
    """What one client was told about one job. Results are kept as digests."""

    key: str
    path: str = None
    seen: list = field(default_factory=list)
    digest: int = None
    reconnects: int = 0


def digest(result):
    """It covers the time of the solve, which tells two attempts' results apart."""
    numbers = np.array([result["eigenvalues"], *result.get("eigenvectors", [])])
    return hash((numbers.tobytes(), result["timing"]["solve_seconds"]))


def gist(event):
    number, name, data = event
    return number, name, digest(data) if name == "result" else data


def refusal(answer):
    """Names a refusal that asks for a retry. Any other fails the test."""
    assert answer.status_code in (502, 503) and answer.headers["Retry-After"], answer.text
    return f"{answer.status_code} {answer.json()['code']}"


def draw(seed, number):
    """A matrix and its request, of a kind that runs in a batch, lies in chunks, or takes long."""
    rng = np.random.default_rng([seed, number])
    kind = rng.random()
    if kind < 0.55:
        a = symmetric(rng.integers(1, 33), rng)
        return a, {"data": encode(matrix=a)}
    if kind < 0.7:
        a = symmetric(rng.integers(33, 129), rng)
        return a, {"data": npy(a)}
    a = symmetric(rng.integers(110, 161), rng)
    return a, {"data": npy(a), "params": {"block_size": 1, "vectors": "false"}}


def assert_correct(a, request, result):
    if "vectors" in request.get("params", {}):
        error = np.abs(result["eigenvalues"] - np.linalg.eigvalsh(a)).max()
        assert error <= 1e-14 * len(a) * np.abs(a).max()
    else:
        assert_solves(a, result)


class Load:
    """Each client has one job at a time, and goes on until told to finish."""

    def __init__(self, cluster, seed, clients):
        self.seed = seed
        self.jobs, self.numbers = [], itertools.count()
        self.setbacks, self.setback_lock = Counter(), threading.Lock()
        self.finishing = self.aborted = False
        self.pool = ThreadPoolExecutor(clients)
        self.clients = [self.pool.submit(self.work, cluster.client()) for _ in range(clients)]

    def check(self):
        """Raises what a client has raised."""
        for client in self.clients:
            if client.done():
                client.result()

    def finish(self):
        self.finishing = True
        for client in self.clients:
            client.result()

    def abort(self):
        self.aborted = True
        self.pool.shutdown(wait=False)

    def work(self, client):
        while not self.finishing:
            number = next(self.numbers)
            a, request = draw(self.seed, number)
            job = Job(key=f"job-{number}")
            self.jobs.append(job)
            self.persist(self.submit, client, job, request)
            self.persist(self.wait if number % 4 == 0 else self.follow, client, job, a, request)

    def persist(self, step, *arguments):
        """Repeats a step until it reports no setback."""
        deadline = time.monotonic() + 3 * PATIENCE
        while True:
            assert not self.aborted and time.monotonic() < deadline, arguments[1]
            try:
                setback = step(*arguments)
            except (requests.ConnectionError, requests.exceptions.ChunkedEncodingError):
                setback = "connection cut"
            if not setback:
                return
            with self.setback_lock:
                self.setbacks[setback] += 1
            time.sleep(0.1)

    def submit(self, client, job, request):
        answer = client.post("/v1/jobs", headers={"Idempotency-Key": job.key}, **request)
        if not answer.ok:
            return refusal(answer)
        job.path = answer.headers["Location"]

    def wait(self, client, job, a, request):
        answer = client.get(job.path, params={"wait": PATIENCE // 2})
        if not answer.ok:
            return refusal(answer)
        state = answer.json()
        if state["status"] in ("queued", "running"):
            return "wait ended early"
        assert state["status"] == "succeeded", state
        assert_correct(a, request, state["result"])
        job.digest = digest(state["result"])

    def follow(self, client, job, a, request):
        headers = {"Last-Event-ID": str(job.seen[-1][0])} if job.seen else {}
        answer = client.get(job.path + "/events", headers=headers, stream=True)
        if not answer.ok:
            return refusal(answer)
        job.reconnects += bool(job.seen)
        with answer:
            for event in events(answer):
                job.seen.append(gist(event))
                assert event[1] != "error", event
                if event[1] == "result":
                    assert_correct(a, request, event[2])
                    job.digest = job.seen[-1][2]
        return None if job.digest else "stream ended early"
