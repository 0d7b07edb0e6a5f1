"""Measures the daemon from outside, on loopback. Each part prints a table."""
import re
import resource
import socket
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np

from harness import Daemon, encode, free_port, new_session, npy, open_stream, until
from postgres import Postgres

TURNS = 3
MB = 1e6


def definite(n):
    factor = np.random.default_rng(1).standard_normal((n, n))
    a = factor.T @ factor + 10 * np.eye(n)
    return (a + a.T) / 2


def accepts(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def numpy_peer():
    port = free_port()
    flags = f"--host 127.0.0.1 --port {port} --no-access-log --log-level error".split()
    command = [sys.executable, "-B", "-m", "uvicorn", "peer:app", *flags]
    with subprocess.Popen(command, cwd=Path(__file__).parent) as process:
        try:
            until(lambda: accepts(port))
            yield f"http://127.0.0.1:{port}"
        finally:
            process.kill()


def round_trip(url, body):
    with new_session() as http:
        start = time.perf_counter()
        response = http.post(url + "/v1/jobs?wait=60", data=body)
        assert response.status_code == 200, response.text
        return time.perf_counter() - start


def thousand_jobs(url, body):
    """Seconds for a thousand jobs, sent on 32 connections that each wait for their result."""
    with tempfile.NamedTemporaryFile("w", suffix=".lua") as script:
        script.write(f"wrk.method = 'POST'\nwrk.body = '{body.decode()}'\n")
        script.flush()
        command = ["wrk", *"-t 1 -c 32 -d 2 -s".split(), script.name, url + "/v1/jobs?wait=60"]
        report = subprocess.check_output(command, text=True)
    assert not re.search("Non-2xx|Socket errors", report), report
    return 1000 / float(re.search(r"Requests/sec:\s+([\d.]+)", report)[1])


def race(*flags):
    races = {
        "JSON round trip, n = 1000": (round_trip, encode(matrix=definite(1000), certify=False)),
        "1000 jobs of n = 8": (thousand_jobs, encode(matrix=definite(8))),
    }
    print(f"{'':28}{'jacobid':>10}{'FastAPI':>10}{'ratio':>8}")
    with Daemon(*flags) as daemon, numpy_peer() as peer:
        for name, (measure, body) in races.items():
            turns = [[measure(url, body) for url in (daemon.url, peer)] for _ in range(TURNS)]
            ours, theirs = np.min(turns, axis=0)
            print(f"{name:28}{ours:>8.3f} s{theirs:>8.3f} s{ours / theirs:>8.2f}")


def trips():
    print(f"Embedded store, best of {TURNS}")
    race()


def postgres():
    print(f"PostgreSQL on the same machine, best of {TURNS}")
    with Postgres("fsync=on") as server:
        race("--database", server.url)


def memory(n=1000):
    a = definite(n)
    jobs = {
        "jacobi": {"method": "jacobi"},
        "j-jacobi": {"method": "j-jacobi"},
        "auto": {},
        "auto, values only": {"vectors": False, "certify": False},
        "auto, with b": {"b": np.eye(n) + a / np.abs(a).sum(axis=1).max()},
    }
    print(
        f"MB of a daemon that takes, solves and returns one job, n = {n} ({a.nbytes / MB:.0f} MB)"
    )
    print(f"{'':20}{'idle':>10}{'peak, JSON':>12}{'peak, .npy':>12}{'reserved, .npy':>16}")
    for name, options in jobs.items():
        form = {k: (None, npy(v) if k == "b" else str(v).lower()) for k, v in options.items()}
        with Daemon() as by_json, Daemon() as by_npy:
            idle = by_json.memory()
            round_trip(by_json.url, encode(matrix=a, **options))
            by_npy.post(
                "/v1/jobs?wait=60", None, files={"matrix": npy(a), **form}
            ).raise_for_status()
            peaks = "".join(f"{daemon.memory('VmHWM') / MB:>12.0f}" for daemon in (by_json, by_npy))
            reserved = by_npy.metric("memory_reserved_peak_bytes")
        print(f"{name:20}{idle / MB:>10.0f}{peaks}{reserved / MB:>16.0f}")


def budget(limit=256, clients=12):
    def insist(url, body):
        refusals = 0
        with new_session() as http:
            while (status := http.post(url + "/v1/jobs?wait=60", data=body).status_code) == 503:
                refusals += 1
                time.sleep(0.2)
        assert status == 200, status
        return refusals

    print(f"{clients} clients at once with n = 600 to 1000, --workers 8, --max-memory {limit}M")
    bodies = [npy(definite(1000)), encode(matrix=definite(600)), npy(definite(700))]
    with Daemon("--max-memory", f"{limit}M", "--workers", 8) as daemon:
        with ThreadPoolExecutor(clients) as pool:
            refusals = sum(pool.map(insist, [daemon.url] * clients, bodies * clients))
        print(f"peak {daemon.memory('VmHWM') >> 20} MiB; {refusals} uploads refused and sent again")


def compression(n=1000):
    def download(path, coding):
        start = time.perf_counter()
        headers = {"Accept-Encoding": f"{coding}, identity;q=0.5"}
        size = len(daemon.get(path, headers=headers, stream=True).raw.read())
        return time.perf_counter() - start, size

    print(f"The result of n = {n} as JSON, best of {TURNS}, not inflated")
    with Daemon() as daemon:
        job = daemon.submit(npy(definite(n)))
        daemon.finish(job)
        for coding in "identity", "gzip":
            seconds, size = min(download(job + "/result", coding) for _ in range(TURNS))
            print(f"{coding:10}{size / MB:>6.1f} MB{seconds:>8.3f} s")


def checkpoints():
    print("Checkpoints, as often as they may be")
    with Postgres("fsync=on") as server:
        for n, options in (600, {"block_size": 2}), (3000, {}):
            body = npy(definite(n))
            for store, flags in ("SQLite", []), ("PostgreSQL", ["--database", server.url]):
                with Daemon(*flags, "--checkpoint-interval", 0) as daemon:
                    job = daemon.submit(body, vectors="false", **options)
                    seconds = daemon.finish(job)["timing"]["solve_seconds"]
                    count = daemon.metric("checkpoint_seconds_count")
                    share = daemon.metric("checkpoint_seconds_sum") / seconds
                print(
                    f"n = {n} {options}, {store}: {count:.0f} took {share:.1%} of {seconds:.1f} s"
                )


def health_latencies(daemon, busy):
    seconds = []
    while busy():
        start = time.perf_counter()
        assert daemon.get("/healthz").ok
        seconds.append(time.perf_counter() - start)
        time.sleep(0.005)
    return f"median {1e3 * np.median(seconds):.1f} ms, worst {1e3 * max(seconds):.1f} ms"


def streams(count=2000, seconds=17):
    resource.setrlimit(resource.RLIMIT_NOFILE, 2 * resource.getrlimit(resource.RLIMIT_NOFILE)[1:])
    print(f"{count} open streams, held past a heartbeat")
    with Daemon("--workers", 0) as daemon, ExitStack() as stack:
        jobs = [daemon.submit(matrix=[[k]]) for k in range(100)]
        idle = daemon.memory()
        for k in range(count):
            stack.enter_context(open_stream(daemon, jobs[k % len(jobs)]))
        opened, end = daemon.memory(), time.monotonic() + seconds
        latencies = health_latencies(daemon, lambda: time.monotonic() < end)
        assert daemon.metric("streams") == count
        print(f"memory: {idle / MB:.1f} MB before, {opened / MB:.1f} MB when open, ", end="")
        print(f"{daemon.memory() / MB:.1f} MB after {seconds} s\n/healthz: {latencies}")


def latency(n=2000):
    print(f"While a job of n = {n} is parsed, solved on all cores and printed")
    a = definite(n)
    with Daemon() as daemon, ThreadPoolExecutor() as pool:
        trip = pool.submit(round_trip, daemon.url, encode(matrix=a))
        print("/healthz:", health_latencies(daemon, lambda: not trip.done()))
        trip.result()
        job, small, seconds = daemon.submit(npy(a)), encode(matrix=a[:8, :8]), []
        while daemon.status(job) != "succeeded":
            seconds.append(round_trip(daemon.url, small))
        print(f"a job of n = 8: median {np.median(seconds):.3f} s, worst {max(seconds):.3f} s")


if __name__ == "__main__":
    every = trips, postgres, memory, budget, checkpoints, compression, streams, latency
    parts = {part.__name__: part for part in every}
    for name in sys.argv[1:] or parts:
        parts[name]()
        print(flush=True)
