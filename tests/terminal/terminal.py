"""Runs jacobid's commands, in a pipe or on a terminal."""
import contextlib
import fcntl
import os
import pty
import select
import struct
import subprocess
import termios
from pathlib import Path

from harness import JACOBID, PATIENCE

EXAMPLES = Path(__file__).resolve().parents[2] / "api" / "examples"
BEAM = EXAMPLES / "beam.mtx", EXAMPLES / "beam-mass.mtx"


def environment(**variables):
    inherited = {name: value for name, value in os.environ.items() if name != "JACOBID_KEY"}
    return {**inherited, "no_proxy": "*", "TERM": "xterm", **variables}


def run(*words, status=0, env=None, text=True, **arguments):
    done = subprocess.run(
        [JACOBID, *map(str, words)],
        env=environment(**env or {}),
        capture_output=True,
        text=text,
        timeout=PATIENCE,
        **arguments,
    )
    assert done.returncode == status, done.stderr
    assert not text or "Sanitizer" not in done.stderr, done.stderr
    return done


class Terminal:
    """A command in the foreground of a terminal of 30 lines and 70 columns."""

    def __init__(self, *words, stdout=None):
        self.keyboard, screen = pty.openpty()
        fcntl.ioctl(screen, termios.TIOCSWINSZ, struct.pack("4H", 30, 70, 0, 0))
        self.shown = ""
        self.process = subprocess.Popen(
            ["env", "--default-signal", "setsid", "--ctty", JACOBID, *map(str, words)],
            stdin=screen,
            stdout=stdout or screen,
            stderr=screen,
            env=environment(),
        )
        os.close(screen)

    def read(self):
        assert select.select([self.keyboard], [], [], PATIENCE)[0], self.shown
        with contextlib.suppress(OSError):
            self.shown += os.read(self.keyboard, 1 << 16).decode()
            return True

    def wait_for(self, text):
        while text not in self.shown:
            assert self.read(), self.shown

    def press_ctrl_c(self):
        os.write(self.keyboard, b"\3")

    def finish(self):
        while self.read():
            pass
        return self.process.wait(PATIENCE)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        os.close(self.keyboard)
