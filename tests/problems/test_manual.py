"""The manual's task pages show what their commands really print."""
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from harness import PATIENCE

ROOT = Path(__file__).resolve().parents[2]
PAGES = "downloads"
PROGRAMS = {"sh": ["sh", "-ec"], "python": [sys.executable, "-c"]}


@pytest.mark.parametrize("page", PAGES.split())
def test_page(page, daemon, tmp_path):
    (tmp_path / "api").symlink_to(ROOT / "api")
    text = (ROOT / "docs" / f"{page}.md").read_text()
    printed, compared = "", 0
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", text, re.M | re.S):
        if language in PROGRAMS:
            printed = subprocess.check_output(
                [*PROGRAMS[language], block.replace("localhost:8080", f"127.0.0.1:{daemon.port}")],
                cwd=tmp_path,
                env={**os.environ, "no_proxy": "*"},
                text=True,
                timeout=PATIENCE,
            )
        elif language == "text":
            assert printed == block
            compared += 1
    assert compared
