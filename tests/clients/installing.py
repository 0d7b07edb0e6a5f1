"""Copies a client out of the checkout, so that packaging it leaves nothing there."""
import shutil
import subprocess
import sys
from pathlib import Path

from harness import PATIENCE

ROOT = Path(__file__).resolve().parents[2]
OFFLINE = "--no-index", "--no-build-isolation", "--no-deps", "--no-cache-dir"


def run(*command, **arguments):
    words = list(map(str, command))
    done = subprocess.run(words, capture_output=True, text=True, timeout=PATIENCE, **arguments)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


def pip(action, *arguments):
    run(sys.executable, "-m", "pip", action, *OFFLINE, *arguments)


def copy_of(client, folder):
    leftovers = shutil.ignore_patterns("build", "*.egg-info", "__pycache__")
    return shutil.copytree(ROOT / "api/clients" / client, folder / client, ignore=leftovers)


def blocks(page):
    """(language, text) of each fenced block of a page of the manual."""
    parts = (ROOT / "docs" / page).read_text().split("```")[1::2]
    return [tuple(part.split("\n", 1)) for part in parts]
