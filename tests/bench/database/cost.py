"""What one job costs the shared database: submitted, awaited, and downloaded with its vectors."""
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import requests
from harness import Daemon, npy, symmetric
from postgres import Postgres

CLIENTS = 8
JOBS_BY_ORDER = {8: 2000, 100: 300, 1000: 8}


def processor_seconds(server):
    """Of the server and all its processes, living or ended."""
    leader = (Path(server.scratch.name) / "data" / "postmaster.pid").read_text().split()[0]
    processes = [leader, *Path(f"/proc/{leader}/task/{leader}/children").read_text().split()]
    ticks = 0
    for process in processes:
        fields = Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()
        ticks += sum(map(int, fields[11:15]))
    return ticks / os.sysconf("SC_CLK_TCK")


def usage(server):
    sizes = "SELECT pg_current_wal_lsn() - '0/0', pg_database_size(current_database())"
    return processor_seconds(server), *map(int, server.sql(sizes).split("|"))


def solve(replica, body, count):
    with requests.Session() as http:
        http.trust_env = False
        for _ in range(count):
            answer = http.post(replica.url + "/v1/jobs?wait=60", body)
            assert answer.status_code == 200, answer.text


def measure(n, jobs):
    body = npy(symmetric(n))
    with Postgres("fsync=on", "shared_buffers=128MB") as server:
        flags = "--database", server.url
        with Daemon(*flags) as a, Daemon(*flags) as b, Daemon(*flags) as c:
            before = usage(server)
            with ThreadPoolExecutor(CLIENTS) as pool:
                each = jobs // CLIENTS
                list(pool.map(lambda k: solve((a, b, c)[k % 3], body, each), range(CLIENTS)))
            done = each * CLIENTS
            seconds, log, stored = ((new - old) / done for old, new in zip(before, usage(server)))
    print(f"| {n} | {1000 * seconds:.1f} ms | {log / 1000:,.0f} kB | {stored / 1000:,.0f} kB |")


if __name__ == "__main__":
    print(f"For each job, with three replicas and {CLIENTS} clients")
    print("| order | PostgreSQL's processor time | write-ahead log | growth of the tables |")
    print("|---|---|---|---|")
    for order, count in JOBS_BY_ORDER.items():
        measure(order, count)
