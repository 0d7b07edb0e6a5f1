#!/usr/bin/python3
"""Usage: update_docs.py BUILD_DIR [TABLE...]

Redraws the pictures of docs/strategies.md, and measures the named tables of the strategy pages
again, or all of them. A table follows a line `<!-- table: NAME -->`.
"""

import json
import re
import subprocess
import sys
from functools import partial
from pathlib import Path
from typing import Any

import pictures

DOCS = Path(__file__).resolve().parents[3] / "docs"
TABLE = re.compile(r"(<!-- table: (\w+) -->\n)(?:\n(?:\|.*\n)+)?")


def bench(build: Path, *arguments: str) -> str:
    return subprocess.check_output([build / "bench_strategies", *arguments], text=True)


def analyze(build: Path, blocks: int, name: str) -> dict[str, Any]:
    body = json.dumps({"blocks": blocks, "strategy": name})
    return dict(json.loads(bench(build, "--analyze", body)))


def draw(build: Path) -> None:
    names = list(dict.fromkeys(re.findall(r"`(.*?)`", bench(build, "parallelism"))))
    folder = DOCS / "pictures"
    folder.mkdir(exist_ok=True)
    (folder / "strategies.svg").write_text(pictures.orderings(partial(analyze, build), names))
    (folder / "witness.svg").write_text(pictures.witness(partial(analyze, build)))


def measure(build: Path, wanted: list[str], match: re.Match[str]) -> str:
    if wanted and match[2] not in wanted:
        return match[0]
    return f"{match[1]}\n{bench(build, match[2]).strip()}\n"


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    build = Path(sys.argv[1]).resolve()
    draw(build)
    for page in sorted(DOCS.glob("strategies*.md")):
        page.write_text(TABLE.sub(partial(measure, build, sys.argv[2:]), page.read_text()))


if __name__ == "__main__":
    main()
