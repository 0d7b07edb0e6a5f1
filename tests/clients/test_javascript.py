"""The packed JavaScript client, under Node. tests/console runs it in a browser."""
import json

import pytest
from installing import blocks, copy_of, run

from harness import Daemon, symmetric
from relay import BROKEN_STREAM, LOST_ANSWER, Relay, refusal

KEY = "a-key-for-this-test-only"
OPENING = """import assert from "node:assert/strict";
import { Client, Refusal } from "jacobid";
const [url, given] = JSON.parse(process.argv[1]), client = new Client(url);
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("node")
    npm = "npm", "--offline", "--no-audit", "--no-fund", "--cache", folder / "cache"
    run(*npm, "pack", "--pack-destination", folder, cwd=copy_of("javascript", folder))
    run(*npm, "install", "--prefix", folder, *folder.glob("jacobid-*.tgz"))
    return folder


@pytest.fixture
def node(folder):
    def evaluate(script, url, given=None):
        words = "--input-type=module", "-e", OPENING + script, json.dumps([url, given])
        return run("node", *words, cwd=folder)

    return evaluate


def test_the_package_is_the_module_of_the_console(folder, daemon):
    installed = folder / "node_modules/jacobid"
    package = json.loads((installed / "package.json").read_text())
    assert package["version"] == daemon.get("/healthz").json()["version"]
    assert "dependencies" not in package and (installed / package["types"]).exists()
    assert (installed / "jacobid.js").read_bytes() == daemon.get("/console/jacobid.js").content


def test_rows_files_and_refusals(node, daemon):
    script = r"""
    const rows = [Float64Array.of(2, 1), [1, 2]];
    for (const matrix of [rows, "2 1\n1 2", Buffer.from("2,1\n1,2"), new Blob(["[[2,1],[1,2]]"])])
      assert.deepEqual((await client.solve({ matrix, select: [2, 2] })).eigenvalues, [3]);
    for (const [job, code] of [
      [{ matrix: [[1, 2], [3, 4]] }, "not_symmetric"],
      [{ matrix: [[-1]], signature: 1 }, "not_positive_definite"],
      [{ matrix: [[NaN]] }, "not_finite"],
      [{ matrix: rows, b: "" }, "empty_body"],
    ])
      await assert.rejects(client.solve(job), (e) => e instanceof Refusal && e.code === code);
    assert((await client.compare({ blocks: 9, a: "row-cyclic", b: "modulus" })).weak_equivalent);
    """
    node(script, daemon.url)


def test_a_bad_network_makes_one_job_and_each_event_once(node):
    script = """
    const norms = [], onSweep = (sweep) => norms.push(sweep.off_norm);
    const result = await client.solve({ matrix: given, block_size: 1 }, { onSweep });
    assert.deepEqual(norms, result.off_norms);
    """
    faults = ("POST", refusal(503, 1)), LOST_ANSWER, BROKEN_STREAM
    with Daemon() as daemon, Relay(daemon, *faults) as relay:
        node(script, relay.url, symmetric(7).tolist())
        assert len(daemon.get("/v1/jobs").json()["jobs"]) == 1
    assert relay.requests[1][0] - relay.requests[0][0] >= 1


def test_an_abort_cancels_the_job_even_before_its_id_is_known(node, tmp_path):
    script = """
    await assert.rejects(client.solve({ matrix: [[1]] }), { code: "unauthorized" });
    for (const isEarly of [true, false]) {
      const stop = new AbortController(), options = { signal: stop.signal };
      options.onStatus = () => stop.abort();
      const solving = new Client(url, { key: given }).solve({ matrix: [[1]] }, options);
      if (isEarly) stop.abort();
      await assert.rejects(solving, { name: "AbortError" });
    }
    """
    (tmp_path / "keys").write_text(KEY)
    with Daemon("--workers", 0, "--api-keys-file", tmp_path / "keys", key=KEY) as daemon:
        node(script, daemon.url, KEY)
        assert [job["status"] for job in daemon.get("/v1/jobs").json()["jobs"]] == ["cancelled"] * 2


def test_the_manual_shows_what_it_prints(folder, daemon):
    page = dict(blocks("javascript.md"))
    script = page["js"].replace("http://localhost:8080", daemon.url)
    assert run("node", "--input-type=module", "-e", script, cwd=folder) == page["text"]
