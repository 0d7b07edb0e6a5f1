"""Calls to a daemon over kept connections, and the pauses between attempts."""
from __future__ import annotations

import contextlib
import json
import os
import random
import re
import time
import weakref
from email.utils import parsedate_to_datetime
from http.client import HTTPConnection, HTTPException, HTTPResponse, HTTPSConnection
from typing import Iterator, Mapping, NamedTuple
from urllib.parse import urlsplit

from ._errors import Error
from ._wire import Form

FIRST_PAUSE, LONGEST_PAUSE = 0.1, 3.0
CONNECT_SECONDS = 10.0
PASSING_STATUSES = 0, 408, 429, 502, 503, 504
SMALL_BYTES = 1 << 16
# A socket's timeout is for a whole send, so a large array goes in slices.
SLICE_BYTES = 1 << 20


class Request(NamedTuple):
    path: str
    headers: Mapping[str, str]
    body: Form | None  # None for a GET.
    silence: float  # The seconds after which the daemon is taken for gone.


class Pauses:
    """Waits longer after each fault in a row, until the patience is spent."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.next = FIRST_PAUSE
        self.failing_since: float | None = None

    def wait_or_raise(self, fault: Error, patience: float) -> None:
        now = time.monotonic()
        self.failing_since = self.failing_since or now
        # The jitter keeps clients that failed together from returning together.
        seconds = fault.retry_after + self.next * random.SystemRandom().uniform(0.5, 1)
        if fault.status not in PASSING_STATUSES or now + seconds > self.failing_since + patience:
            raise fault
        time.sleep(seconds)
        self.next = min(2 * self.next, LONGEST_PAUSE)


def _seconds_until(retry_after: str) -> float:
    if re.fullmatch(r"\d+(\.\d*)?", retry_after):
        return float(retry_after)
    try:
        return max(parsedate_to_datetime(retry_after).timestamp() - time.time(), 0)
    except (TypeError, ValueError):
        return 0


def _close_all(connections: list[HTTPConnection]) -> None:
    while connections:
        connections.pop().close()


class Connections:
    """Several threads may call at once."""

    def __init__(self, url: str, key: str | None) -> None:
        self.url = url
        self.address = urlsplit(url if "://" in url else f"http://{url}")
        if self.address.scheme not in ("http", "https") or not self.address.hostname:
            raise ValueError(f"{url!r} is not an address such as http://localhost:8080.")
        if self.address.username or self.address.query:
            raise ValueError("The address takes no user and no query. Give an API key as key=.")
        if key and not re.fullmatch(r"[!-~]+", key.strip()):
            raise ValueError("The key has a space, or a character that is not ASCII.")
        self.headers = {"Authorization": f"Bearer {key.strip()}"} if key else {}
        self.has_answered = False
        self.idle: list[HTTPConnection] = []
        self.owner = os.getpid()
        weakref.finalize(self, _close_all, self.idle)

    def close(self) -> None:
        _close_all(self.idle)

    def unreachable(self, cause: object) -> Error:
        return Error(f"The daemon at {self.url} does not answer: {cause}.", "unreachable", 0)

    @contextlib.contextmanager
    def faults(self) -> Iterator[None]:
        try:
            yield
        except (OSError, HTTPException) as cause:
            raise self.unreachable(cause) from cause

    @contextlib.contextmanager
    def open(self, request: Request) -> Iterator[HTTPResponse]:
        """One attempt. Read the response under `faults`."""
        connection = self._take()
        try:
            with self.faults():
                response = self._exchange(connection, request)
                self.has_answered = True
                if response.status >= 300:
                    raise self._refusal(response)
            yield response
        except BaseException:
            connection.close()
            raise
        if response.isclosed():
            self.idle.append(connection)
        else:
            response.close()
            connection.close()

    def _take(self) -> HTTPConnection:
        if self.owner != os.getpid():  # After a fork, the sockets are still the parent's.
            self.owner = os.getpid()
            self.close()
        try:
            return self.idle.pop()
        except IndexError:
            if self.address.scheme == "https":
                return HTTPSConnection(self.address.netloc, timeout=CONNECT_SECONDS)
            return HTTPConnection(self.address.netloc, timeout=CONNECT_SECONDS)

    def _exchange(self, connection: HTTPConnection, request: Request) -> HTTPResponse:
        if connection.sock:
            try:
                return self._ask(connection, request)
            except ConnectionError:  # The daemon closes a connection that is idle for long.
                connection.close()
        connection.connect()
        return self._ask(connection, request)

    def _ask(self, connection: HTTPConnection, request: Request) -> HTTPResponse:
        path, headers, body, silence = request
        connection.sock.settimeout(silence)
        target = f"{self.address.path.rstrip('/')}/v1/{path}"
        headers = {**self.headers, **headers}
        if body is None:
            connection.request("GET", target, None, headers)
            return connection.getresponse()
        headers = {**headers, "Content-Type": body.content_type, "Content-Length": str(body.size)}
        # A refusal may come before the body has gone, and the connection is closed behind it.
        with contextlib.suppress(ConnectionError):
            connection.request("POST", target, _slices(body), headers)
        return connection.getresponse()

    def _refusal(self, response: HTTPResponse) -> Error:
        text, status = response.read(), response.status
        try:
            error = Error.from_problem(json.loads(text))
        except (ValueError, KeyError, TypeError):
            detail = f"{self.url} answered with status {status}, and not as jacobid does."
            error = Error(detail, "proxy", status)
        error.retry_after = _seconds_until(response.getheader("Retry-After", ""))
        return error


def _slices(body: Form) -> Iterator[bytes | memoryview]:
    if body.size < SMALL_BYTES:
        yield b"".join(body.pieces)
        return
    for piece in map(memoryview, body.pieces):
        for start in range(0, len(piece), SLICE_BYTES):
            yield piece[start : start + SLICE_BYTES]
