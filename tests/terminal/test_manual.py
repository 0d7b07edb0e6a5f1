"""The commands of docs/terminal.md run, and its table is theirs."""
import os
import re
import subprocess
from pathlib import Path

import numpy as np
from terminal import EXAMPLES, environment

from harness import JACOBID, PATIENCE


def test_commands(daemon):
    Path("api").symlink_to(EXAMPLES.parent)
    page = (EXAMPLES.parents[1] / "docs/terminal.md").read_text()
    page = page.replace("http://localhost:8080", daemon.url)
    variables = environment(PATH=f"{Path(JACOBID).parent}:{os.environ['PATH']}")
    first, *_ = [
        subprocess.check_output(["sh", "-ec", block], env=variables, text=True, timeout=PATIENCE)
        for block in re.findall(r"^```sh\n(.*?)^```", page, re.M | re.S)
    ]
    shown = re.search(r"^```text\n(.*?)^```", page, re.M | re.S)[1]
    assert first.splitlines()[1] == shown.splitlines()[1]
    # A bound's digits depend on the processor.
    found, expected = (np.loadtxt(text.splitlines()[2:])[:, [0, 1, 4]] for text in (first, shown))
    assert np.allclose(found, expected, rtol=1e-12, atol=0)
