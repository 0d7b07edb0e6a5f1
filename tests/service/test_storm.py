"""Clients do everything at once, and the daemon is stopped in the middle of it."""
import random
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np
import pytest
import requests

from harness import Daemon, new_session, npy, until


def act(http, url, rng, promises):
    """Notes the eigenvalues that an acknowledged job owes, unless it is then withdrawn."""
    spectrum = sorted(rng.random() for _ in range(rng.choice([1, 8, 40, 120])))
    headers = rng.choice([{}, {"Prefer": "wait=1"}, {"Accept": "text/event-stream"}])
    with http.post(url + "/v1/jobs", npy(np.diag(spectrum)), headers=headers, stream=True) as sent:
        assert sent.ok, sent.text
        job = sent.headers["Location"]
    method, end = rng.choice(
        [("GET", "/events"), ("GET", "/result?wait=60"), ("POST", "/cancel"), ("DELETE", "")]
    )
    if method == "GET":
        promises[job] = spectrum
    assert http.request(method, url + job + end).status_code in (200, 204, 409)


def client(url, seed, promises):
    rng = random.Random(seed)
    with new_session() as http, suppress(requests.RequestException):
        while True:
            act(http, url, rng, promises)


@pytest.mark.parametrize("ending", [Daemon.stop, Daemon.kill])
def test_every_acknowledged_job_gets_its_result(new_store, ending):
    promises = {}
    with ThreadPoolExecutor(12) as pool, Daemon(*new_store(), "--lease", 1) as daemon:
        clients = [pool.submit(client, daemon.url, seed, promises) for seed in range(12)]
        until(lambda: len(promises) >= 30)
        ending(daemon)
        for each in clients:
            each.result()
        daemon.start()
        for job, spectrum in promises.items():
            assert daemon.finish(job)["eigenvalues"] == pytest.approx(spectrum, rel=1e-14)
