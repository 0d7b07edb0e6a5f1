"""Starts daemons on loopback and talks to them. Any suite may import it.

    with Daemon("--workers", 1) as daemon:
        result = daemon.solve(matrix=symmetric(20))
"""
import io
import json
import os
import re
import select
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import requests

JACOBID = os.environ.get("JACOBID", Path(__file__).resolve().parents[2] / "build" / "jacobid")
ENDS = {"succeeded", "unconverged", "failed", "cancelled"}
PATIENCE = 60  # Seconds. Nothing should take this long, even under a sanitizer on a busy machine.


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def new_session():
    session = requests.Session()
    session.trust_env = False  # No proxy.
    return session


def until(condition, seconds=PATIENCE):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"not within {seconds} s"
        time.sleep(0.01)
    return value


def symmetric(n, seed=0):
    a = np.random.default_rng(seed).standard_normal((n, n))
    return a + a.T


def encode(**job):
    return json.dumps(job, default=lambda value: value.tolist()).encode()


def npy(matrix):
    buffer = io.BytesIO()
    np.save(buffer, matrix)
    return buffer.getvalue()


def events(response):
    """Yields (id, name, data) for each server-sent event, as it arrives."""
    assert response.headers["Content-Type"] == "text/event-stream", response.text
    pending = b""
    for chunk in response.iter_content(None):
        *blocks, pending = (pending + chunk).split(b"\n\n")
        for block in blocks:
            fields = dict(re.findall(r"^(\w+): (.*)", block.decode(), re.MULTILINE))
            if "data" in fields:
                yield int(fields["id"]), fields["event"], json.loads(fields["data"])


def receive_until(connection, text):
    received = b""
    while text not in received:
        more = connection.recv(1 << 16)
        assert more, received
        received += more
    return received


def open_stream(daemon, job):
    """A bare socket that has had the job's first event."""
    connection = daemon.connect()
    connection.sendall(f"GET {job}/events HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
    receive_until(connection, b"event: status")
    return connection


def assert_problem(response, status, code, *words):
    assert response.status_code == status, response.text[:300]
    assert response.headers["Content-Type"] == "application/problem+json"
    problem = response.json()
    assert (problem["status"], problem["code"]) == (status, code), problem
    assert all(word in problem["detail"] for word in words), problem


def assert_solves(a, result):
    a, values = np.asarray(a, float), np.array(result["eigenvalues"])
    limit = 1e-14 * len(a)
    assert np.abs(values - np.linalg.eigvalsh(a)).max() <= limit * np.abs(a).max()
    vectors = np.array(result["eigenvectors"]).T
    assert np.abs(a @ vectors - vectors * values).max() <= limit * np.abs(a).max()
    assert np.abs(vectors.T @ vectors - np.eye(len(a))).max() <= limit


def refusal_to_start(*flags, program=JACOBID):
    command = [program, "--listen", "127.0.0.1:0", *flags]
    outcome = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    assert outcome.returncode == 1
    return outcome.stderr


class Daemon:
    """A jacobid with a scratch store, unless the flags name one. It keeps its port over restarts.

    Leaving the `with` block stops it by SIGTERM and expects status 0, so that whatever a sanitizer
    finds fails the test.
    """

    def __init__(self, *flags, key=None, env=None, port=0, program=JACOBID):
        self.program = program
        self.scratch = tempfile.TemporaryDirectory(prefix="jacobid-")
        self.data_dir = Path(self.scratch.name) / "data"
        self.log_path = Path(self.scratch.name) / "log"
        self.flags = [str(flag) for flag in flags]
        self.env = {**os.environ, **(env or {})}
        self.port = port
        self.process = None
        self.http = new_session()
        if key:
            self.http.headers["Authorization"] = f"Bearer {key}"

    def start(self, *flags, ready=True):
        """Later flags win, so those given here override the constructor's for this run."""
        command = [self.program, "--listen", f"127.0.0.1:{self.port}", "--drain", "0"]
        if "--database" not in self.flags:
            command += ["--data-dir", self.data_dir]
        command += [*self.flags, *map(str, flags)]
        with open(self.log_path, "ab") as log:
            self.process = subprocess.Popen(
                command, stdout=subprocess.PIPE, stderr=log, env=self.env
            )
        try:
            with self.process.stdout as output:
                select.select([output], [], [], PATIENCE)
                os.set_blocking(output.fileno(), False)
                address = re.search(rb"http://[\d.]+:(\d+)", output.read() or b"")
            assert address, self.log
            self.url, self.port = address[0].decode(), int(address[1])
            until(lambda: not ready or self.get("/readyz").ok)
        except BaseException:
            self.kill()
            raise
        return self

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.http.close()

    def stop(self):
        self.process.terminate()
        self.expect_exit()

    def expect_exit(self):
        try:
            assert self.process.wait(PATIENCE) == 0, self.log[-6000:]
        finally:
            self.kill()

    def __enter__(self):
        return self if self.process else self.start()

    def __exit__(self, failure, *_):
        with self.scratch:
            if failure:
                self.kill()
                print(self.log[-6000:])
            elif self.process.returncode is None:
                self.stop()

    @property
    def log(self):
        return self.log_path.read_text(errors="replace")

    def memory(self, field="VmRSS"):
        """In bytes. The field VmHWM is the peak."""
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return 1024 * int(re.search(rf"{field}:\s*(\d+)", status)[1])

    def thread_count(self):
        return len(os.listdir(f"/proc/{self.process.pid}/task"))

    def metric(self, name):
        found = re.search(rf"^jacobid_{re.escape(name)} (\S+)$", self.get("/metrics").text, re.M)
        return float(found[1])

    def connect(self):
        return socket.create_connection(("127.0.0.1", self.port), timeout=PATIENCE)

    def request(self, method, path, **arguments):
        return self.http.request(method, self.url + path, timeout=PATIENCE, **arguments)

    def get(self, path, **arguments):
        return self.request("GET", path, **arguments)

    def post(self, path, body=b"", headers=None, **arguments):
        return self.request("POST", path, data=body, headers=headers, **arguments)

    def delete(self, path):
        return self.request("DELETE", path)

    def events(self, job, **arguments):
        return events(self.get(job + "/events", stream=True, **arguments))

    def submit(self, body=None, **job):
        """Returns the job's path. With a file's bytes as the body, the options go in the query."""
        if body is None:
            response = self.post("/v1/jobs", encode(**job))
        else:
            response = self.post("/v1/jobs", body, params=job)
        assert response.status_code == 202, response.text
        return response.headers["Location"]

    def submit_slow(self, n=600, **options):
        """A job of many sweeps that takes long enough to be caught running."""
        return self.submit(npy(symmetric(n)), block_size=1, **options)

    def solve(self, **job):
        response = self.post(f"/v1/jobs?wait={PATIENCE}", encode(**job))
        assert response.status_code == 200, response.text
        return response.json()["result"]

    def status(self, job):
        return self.get(job).json()["status"]

    def await_status(self, job, status):
        until(lambda: self.get(job).json().get("status") == status)

    def finish(self, job):
        """Waits for the job to succeed, and returns its result."""
        answer = self.get(job, params={"wait": PATIENCE}).json()
        assert answer["status"] == "succeeded", answer
        return answer["result"]
