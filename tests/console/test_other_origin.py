"""The browser example, on a page of another origin than the daemon's."""
import functools
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="module")
def origin():
    handler = functools.partial(SimpleHTTPRequestHandler, directory=ROOT)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def visit(tab, origin, daemon):
    tab.driver.get(f"{origin}/docs/examples/solve.html?daemon={daemon.url}")


def test_a_named_origin_solves_and_follows_events(tab, start, origin):
    visit(tab, origin, start("--cors-origin", origin))
    tab.wait_for("pre", "eigenvalues:")
    *sweeps, last = tab.text("pre").strip().splitlines()
    assert sweeps[1].startswith("sweep 1: ")
    assert [float(word) for word in last.split()[1:]] == pytest.approx(
        [3 - 3**0.5, 3, 3 + 3**0.5]
    )


def test_preflight_keys_exposed_headers_and_errors(tab, start, origin, locked, key):
    daemon = start("--cors-origin", origin, *locked, key=key)
    visit(tab, origin, daemon)
    tab.wait_for("pre", "failed: This server needs an API key")
    values, failure, location, replayed, deleted = tab.script(
        """const [url, key] = arguments;
        const {Client} = await import("/api/clients/javascript/jacobid.js");
        const client = new Client(url, {key});
        const {eigenvalues} = await client.solve({matrix: [[5]]});
        const failure = await client.solve({matrix: [[-5]], signature: 1}).catch(String);
        const headers = {Authorization: `Bearer ${key}`, "Idempotency-Key": "1", Prefer: "wait=9"};
        const post = () => fetch(`${url}/v1/jobs`, {method: "POST", headers, body: "[[1]]"});
        const location = (await post()).headers.get("Location");
        const replayed = (await post()).headers.get("Idempotent-Replayed");
        const {status} = await fetch(url + location, {method: "DELETE", headers});
        return [eigenvalues, failure, location, replayed, status];""",
        daemon.url,
        key,
    )
    assert (values, replayed, deleted) == ([5], "true", 204)
    assert "positive definite" in failure and location.startswith("/v1/jobs/")


@pytest.mark.parametrize("flags", [[], ["--cors-origin", "https://app.example.org"]])
def test_any_other_origin_can_neither_read_nor_submit(tab, start, origin, flags):
    daemon = start(*flags)
    visit(tab, origin, daemon)
    tab.wait_for("pre", "failed:")
    # A plain POST has no preflight, so only the daemon itself can stop it.
    tab.script(
        "await fetch(arguments[0], {method: 'POST', mode: 'no-cors', body: '[[1]]'}).catch(String)",
        daemon.url + "/v1/jobs",
    )
    assert daemon.get("/v1/jobs").json()["jobs"] == []
    assert any("CORS" in complaint for complaint in tab.complaints())


def test_a_foreign_name_for_loopback_is_refused(tab, daemon):
    tab.driver.get(f"http://rebound.test:{daemon.port}/v1/jobs")
    tab.wait_for("body", "host_not_allowed")
