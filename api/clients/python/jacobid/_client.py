"""Solves on a daemon.

A quick job takes one request. A longer one is followed by its events, and its result is then
fetched in binary.
"""
from __future__ import annotations

import contextlib
import json
import os
from http.client import HTTPResponse
from typing import Any, Generator, Iterator, Mapping

from ._connection import PASSING_STATUSES, Connections, Pauses, Request
from ._errors import Error
from ._solver import Listeners, Solver
from ._wire import Form

# All in seconds. An address that has never answered is more likely wrong than down.
PATIENCE, PATIENCE_WITH_A_STRANGER = 60.0, 3.0
FIRST_WAIT = 2
STREAM_SILENCE, OTHER_SILENCE = 45.0, 300.0  # A stream has a heartbeat every 15 seconds.
GRACE = 5.0  # For cancelling a job after an interrupt.

NPZ = "application/x-npz"
NO_BODY = Form("text/plain", [])


class Client(Solver):
    """The module's functions, on the daemon at `url`. Threads may share a client.

    A fault that may pass is retried for `patience` seconds: by default 60, or 3 until the daemon
    has first answered. No retry makes a second job. Ctrl-C cancels the job.
    """

    def __init__(self, url: str, key: str | None = None, *, patience: float | None = None) -> None:
        self._connections = Connections(url, key)
        self._settings = url, key, patience
        self._patience = patience

    def __repr__(self) -> str:
        return f"jacobid.Client({self._connections.url!r})"

    def __getstate__(self) -> tuple[str, str | None, float | None]:
        return self._settings

    def __setstate__(self, settings: tuple[str, str | None, float | None]) -> None:
        url, key, patience = settings
        Client.__init__(self, url, key, patience=patience)

    def __enter__(self) -> Client:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Closes the connections that are kept for later calls."""
        self._connections.close()

    def _run(self, job: Form, listeners: Listeners) -> bytes:
        key = {"Idempotency-Key": os.urandom(16).hex()}
        path = "jobs" if listeners else f"jobs?wait={FIRST_WAIT}"
        job_id = None
        try:
            kind, answer = self._call(path, {**key, "Accept": NPZ}, job)
            if kind == NPZ:
                return answer
            job_id = self._id_in(answer)
            self._follow(job_id, listeners)
        except BaseException as cause:
            # A job that is only out of reach may still be wanted.
            if not isinstance(cause, Error) or (job_id and cause.status not in PASSING_STATUSES):
                self._cancel(job_id, key, job)
            raise
        return self._call(f"jobs/{job_id}/result.npz", {})[1]

    def _id_in(self, answer: bytes) -> str:
        try:
            return str(json.loads(answer)["id"])
        except (ValueError, KeyError, TypeError):
            detail = f"{self._connections.url} does not answer as jacobid does."
            raise Error(detail, "proxy", 502) from None

    def _cancel(self, job_id: str | None, key: Mapping[str, str], job: Form) -> None:
        """If the answer had not come yet, sending the job again is the way to learn its id."""
        with contextlib.suppress(Error):
            job_id = job_id or self._id_in(self._call("jobs", key, job, is_farewell=True)[1])
            self._call(f"jobs/{job_id}/cancel", {}, NO_BODY, is_farewell=True)

    def _seconds_of_patience(self) -> float:
        if self._patience is not None:
            return self._patience
        return PATIENCE if self._connections.has_answered else PATIENCE_WITH_A_STRANGER

    def _call(
        self,
        path: str,
        headers: Mapping[str, str],
        body: Form | None = None,
        is_farewell: bool = False,
    ) -> tuple[str | None, bytes]:
        """Returns the answer's type and its body."""
        pauses, silence = Pauses(), GRACE if is_farewell else OTHER_SILENCE
        while True:
            try:
                with self._connections.open(Request(path, headers, body, silence)) as response:
                    with self._connections.faults():
                        return response.getheader("Content-Type"), response.read()
            except Error as fault:
                pauses.wait_or_raise(fault, 1 if is_farewell else self._seconds_of_patience())

    def _follow(self, job_id: str, listeners: Listeners) -> None:
        """Returns once the job has a result."""
        with contextlib.closing(self._events(job_id)) as events:
            for name, data in events:
                if name == "error":
                    raise Error.from_problem(data)
                if name == "status" and data["status"] in ("succeeded", "unconverged"):
                    return
                if name in listeners:
                    listeners[name](data)

    def _events(self, job_id: str) -> Generator[tuple[str, Any], None, None]:
        """Each event once, however often the stream breaks."""
        pauses, last_id = Pauses(), "0"
        while True:
            path = f"jobs/{job_id}/events?vectors=false&last_event_id={last_id}"
            try:
                with self._connections.open(Request(path, {}, None, STREAM_SILENCE)) as response:
                    for block in self._blocks(response):
                        if "data" in block or "" in block:  # An event or a heartbeat.
                            pauses.reset()
                        if "data" in block:
                            last_id = block["id"]
                            yield block["event"], json.loads(block["data"])
                raise self._connections.unreachable("its stream ended early")
            except Error as fault:
                pauses.wait_or_raise(fault, self._seconds_of_patience())

    def _blocks(self, response: HTTPResponse) -> Iterator[dict[str, str]]:
        """The fields of each event or comment that arrives whole."""
        block: dict[str, str] = {}
        with self._connections.faults():
            while (line := response.readline()).endswith(b"\n"):
                name, colon, value = line.decode().partition(":")
                if colon:
                    block[name] = value.strip()
                else:
                    yield block
                    block = {}
