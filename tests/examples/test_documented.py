"""The examples and the commands of the manual do what they say.

tests/console runs the browser example, tests/package the C one, and tests/problems compares the
outputs that the pages show.
"""
import json
import os
import re
import subprocess
from pathlib import Path

import harness
import pytest
from harness import PATIENCE, Daemon

ROOT = Path(__file__).resolve().parents[2]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.M | re.S)


def commands(page):
    text = "".join(blocks(page, "sh")).replace("\\\n", "")
    return [line for line in re.sub(r"(^| +)#.*", "", text, flags=re.M).splitlines() if line]


def run(command, cwd, **variables):
    environment = {**os.environ, "no_proxy": "*", "PYTHONDONTWRITEBYTECODE": "1", **variables}
    return subprocess.run(
        command, cwd=cwd, env=environment, capture_output=True, text=True, timeout=PATIENCE
    )


@pytest.fixture(scope="module")
def started_as_in_the_readme():
    with pytest.MonkeyPatch.context() as patch:
        build = str(Path(harness.JACOBID).parent)
        patch.setattr(harness, "JACOBID", ROOT / "deploy" / "run")
        # The harness reads the greeting, which deploy/run passes through.
        with Daemon(env={"JACOBID_BUILD": build}) as daemon:
            patch.undo()
            yield daemon


@pytest.mark.parametrize("page", ["README.md", "docs/clients.md"])
def test_commands(page, started_as_in_the_readme, tmp_path):
    (tmp_path / "api").symlink_to(ROOT / "api")
    calls = [command for command in commands(page) if command.startswith("curl ")]
    assert calls
    for call in calls:
        assert "localhost:8080" in call
        call = call.replace("localhost:8080", f"127.0.0.1:{started_as_in_the_readme.port}")
        done = run(["sh", "-c", call.replace("curl ", "curl -sS --fail-with-body ", 1)], tmp_path)
        assert done.returncode == 0, call + done.stdout + done.stderr
        if "/v1/jobs" in call and "event-stream" in call:
            assert "event: result" in done.stdout
        elif "text/plain" in call:
            assert "error bound" in done.stdout
        elif "/v1/jobs" in call:
            assert json.loads(done.stdout)["result"]["converged"]


def test_the_readme_solves_a_file():
    command = commands("README.md")[0]
    assert command.startswith("deploy/run solve api/examples/beam.mtx")
    done = run(["sh", "-c", command], ROOT, JACOBID_BUILD=str(Path(harness.JACOBID).parent))
    assert done.returncode == 0 and done.stdout.startswith("A x = lambda B x"), done.stderr


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.S)
        for file, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", prose):
            target = page.parent / file if file else page
            assert target.exists(), f"{page.name}: {file}"
            if anchor:
                titles = re.findall(r"^#+ (.*)", target.read_text().lower(), re.M)
                anchors = [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles]
                assert anchor in anchors, f"{page.name}: {file}#{anchor}"


def test_the_index_has_every_page():
    listed = re.findall(r"^\| \[.*?\]\((.*?)\)", (ROOT / "docs/README.md").read_text(), re.M)
    assert sorted([*listed, "README.md"]) == sorted(page.name for page in ROOT.glob("docs/*.md"))
