"""The readers without the solver, through reader.c."""
import io
import json
import os
import subprocess
from types import SimpleNamespace

import numpy as np

A = np.array([[4, 1, 0.5], [1, 3, 0.25], [0.5, 0.25, 2]])
H = A + 1j * np.array([[0, 1, -20], [-1, 0, 0], [20, 0, 0]])
TALL = np.array([[1.5, -2, 0], [0, 4.25, 5], [7, 0, -0.125], [0.5, 6, 1e3]])


def saved(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


class Reader:
    def __init__(self):
        program = os.path.join(os.environ["JACOBID_BUILD"], "formats_reader")
        self.process = subprocess.Popen([program], stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def close(self):
        self.process.stdin.close()
        assert self.process.wait() == 0

    def ask(self, body, **fields):
        body = body.encode() if isinstance(body, str) else body
        self.process.stdin.write(f"{len(body)} {json.dumps(fields)}\n".encode() + body)
        self.process.stdin.flush()
        found = json.loads(self.process.stdout.readline())
        if "entries" in found:
            entries = np.array([float.fromhex(entry) for entry in found["entries"]])
            entries = entries.view(complex) if found["input"].get("complex") else entries
            found["entries"] = entries.reshape(found["input"]["shape"])
            found["warnings"] = " ".join(found["warnings"] or [])
        return found

    def gives(self, body, expected, **fields):
        """A rectangle is asked for with svd."""
        expected = np.asarray(expected)
        if expected.shape[-1] != expected.shape[-2]:
            fields["problem"] = "svd"
        found = self.ask(body, **fields)
        assert "entries" in found, found["detail"]
        assert found["entries"].tolist() == expected.tolist()
        return SimpleNamespace(**found)

    def refuses(self, body, *words, **fields):
        found = self.ask(body, **fields)
        assert "entries" not in found, f"read as {found['entries']}"
        assert 400 <= found["status"] < 500
        for word in words:
            assert word in found["detail"] or word == found["code"], found["detail"]
