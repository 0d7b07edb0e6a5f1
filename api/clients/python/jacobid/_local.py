"""Solves in a `jacobid pipe` process, which is kept for the next call: starting one takes a hundred
times as long as a small solve. Each thread that is solving has one to itself."""
from __future__ import annotations

import atexit
import contextlib
import io
import json
import os
import shutil
import subprocess
import tempfile
from typing import cast

from ._errors import Error
from ._solver import Listeners, Solver
from ._wire import Form

SMALL_BYTES = 1 << 16
HOW_TO_GET_IT = (
    "In a clone of jacobid's repository, `deploy/run --version` builds it as build/jacobid. Put "
    "that folder on the PATH, or install the Debian package as docs/install.md shows. Or use a "
    "daemon, with jacobid.Client(url)."
)


class Process:
    def __init__(self) -> None:
        program = shutil.which("jacobid")
        if not program:
            detail = f"The program jacobid is not on the PATH. {HOW_TO_GET_IT}"
            raise Error(detail, "not_installed", 0)
        self.complaints = tempfile.TemporaryFile()
        # In a session of its own, it survives a Ctrl-C at an idle prompt.
        self.child = subprocess.Popen(
            [program, "pipe"],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self.complaints,
            start_new_session=True,
        )
        self.input = cast(io.FileIO, self.child.stdin)
        self.pipe = cast(io.FileIO, self.child.stdout)
        self.output = io.BufferedReader(self.pipe, SMALL_BYTES)

    def solve(self, job: Form, listeners: Listeners) -> bytes | Error:
        """Returns a refusal, since the process can go on after one."""
        self._send(b"watch" if listeners else b"solve", job)
        pieces = []
        while True:
            name, content = self._receive()
            if name == "piece":
                pieces.append(content)
            elif name == "end":
                return b"".join(pieces)
            elif name == "error":
                return Error.from_problem(json.loads(content))
            elif name in listeners:
                listeners[name](json.loads(content))

    def _send(self, name: bytes, job: Form) -> None:
        size = job.size
        pieces = [b"%s %d\n" % (name, size), *job.pieces]
        with contextlib.suppress(BrokenPipeError):  # Receiving finds the cause.
            for piece in [b"".join(pieces)] if size < SMALL_BYTES else pieces:
                rest = memoryview(piece)
                while rest:
                    rest = rest[self.input.write(rest) :]

    def _receive(self) -> tuple[str, bytes]:
        name, _, size = self.output.readline().partition(b" ")
        if size.endswith(b"\n") and len(content := self.output.read(int(size))) == int(size):
            return name.decode(), content
        raise self._cause_of_death()

    def _cause_of_death(self) -> Error:
        status = self.child.wait()
        if status == 2:
            detail = f"The jacobid on the PATH is older than this package. {HOW_TO_GET_IT}"
            return Error(detail, "not_installed", 0)
        self.complaints.seek(0)
        said = self.complaints.read().decode(errors="replace").strip()
        how = f"died of signal {-status}" if status < 0 else f"ended with status {status}"
        return Error(f"jacobid {how}. {said}".strip(), "worker_lost", 0)

    def end(self) -> None:
        self.child.kill()
        self.child.wait()
        self.let_go()

    def let_go(self) -> None:
        """It leaves `output` alone, whose lock another thread may have held during a fork."""
        for file in self.input, self.pipe, self.complaints:
            file.close()


class LocalSolver(Solver):
    def __init__(self) -> None:
        self._idle: list[Process] = []
        self._all: set[Process] = set()
        atexit.register(self._end_idle)
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._disown)

    def __reduce__(self) -> str:
        """So that `jacobid.eigh` can be handed to a pool of processes."""
        return "here"

    def _run(self, job: Form, listeners: Listeners) -> bytes:
        process = self._take()
        try:
            outcome = process.solve(job, listeners)
        except BaseException:
            self._end(process)
            raise
        self._idle.append(process)
        if isinstance(outcome, Error):
            raise outcome
        return outcome

    def _take(self) -> Process:
        while True:
            try:
                process = self._idle.pop()
            except IndexError:
                process = Process()
                self._all.add(process)
                return process
            if process.child.poll() is None:
                return process
            self._end(process)

    def _end(self, process: Process) -> None:
        self._all.discard(process)
        process.end()

    def _end_idle(self) -> None:
        while self._idle:
            self._end(self._idle.pop())

    def _disown(self) -> None:
        """After a fork, the pipes are still the parent's."""
        for process in self._all:
            process.let_go()
            process.child.returncode = 0
        self._all.clear()
        self._idle.clear()


here = LocalSolver()
