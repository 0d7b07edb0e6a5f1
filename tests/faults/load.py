"""Clients that submit jobs through the balancer and follow them, retrying as a user's should."""
import itertools
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import numpy as np
import requests
from harness import PATIENCE, events
from kinds import KINDS, numbers


@dataclass
class Job:
    """What one client was told about one job. Results are kept as digests."""

    key: str
    number: int
    kind: str
    path: str = None
    seen: list = field(default_factory=list)
    digest: tuple = None
    reconnects: int = 0


def bits(result):
    fields = "eigenvalues eigenvectors singular_values left_vectors right_vectors error_bounds"
    arrays = [numbers(result[name]) for name in fields.split() if name in result]
    return hash(b"".join(array.tobytes() for array in arrays))


def digest(result):
    """The time of the solve tells two attempts' results apart."""
    return bits(result), result["timing"]["solve_seconds"]


def gist(event):
    number, name, data = event
    return number, name, digest(data) if name == "result" else data


def refusal(answer):
    """Names a refusal that asks for a retry. Any other fails the test."""
    assert answer.status_code in (502, 503, 507), answer.text
    assert answer.status_code == 507 or answer.headers["Retry-After"]
    return f"{answer.status_code} {answer.json()['code']}"


class Load:
    """Each client has one job at a time, and goes on until told to finish."""

    def __init__(self, cluster, seed, kinds, clients):
        self.seed, self.kinds = seed, kinds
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

    def problem(self, job):
        return KINDS[job.kind](np.random.default_rng([self.seed, job.number]))

    def work(self, client):
        while not self.finishing:
            number = next(self.numbers)
            job = Job(f"job-{number}", number, self.kinds[number % len(self.kinds)])
            problem = self.problem(job)
            self.jobs.append(job)
            self.persist(self.submit, client, job, problem.request)
            self.persist(
                self.wait if number // len(self.kinds) % 4 == 0 else self.follow,
                client,
                job,
                problem,
            )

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

    def wait(self, client, job, problem):
        answer = client.get(job.path, params={"wait": PATIENCE // 2})
        if not answer.ok:
            return refusal(answer)
        state = answer.json()
        if state["status"] in ("queued", "running"):
            return "wait ended early"
        assert state["status"] == "succeeded", state
        problem.check(state["result"])
        job.digest = digest(state["result"])

    def follow(self, client, job, problem):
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
                    problem.check(event[2])
                    job.digest = job.seen[-1][2]
        return None if job.digest else "stream ended early"
