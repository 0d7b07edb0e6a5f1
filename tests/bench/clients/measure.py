"""What a call of the Python package costs beyond the solve itself, for docs/python.md."""
import statistics
import subprocess
import time

import jacobid
from harness import JACOBID, Daemon, npy, symmetric

REPEATS = {3: 2000, 100: 200, 1000: 9}


def measure(solver, n):
    """The medians of a call's seconds, of its solve's, and of their ratio."""
    a, samples = symmetric(n), []
    solver.eigh(a)
    for _ in range(REPEATS[n]):
        began = time.perf_counter()
        solve = solver.eigh(a).timing["solve_seconds"]
        call = time.perf_counter() - began
        samples.append((call, solve, call / solve))
    return map(statistics.median, zip(*samples))


def new_process():
    began = time.perf_counter()
    subprocess.run(
        [JACOBID, "solve", "-"], input=npy(symmetric(3)), capture_output=True, check=True
    )
    return time.perf_counter() - began


print("| n | where | call | solve | ratio |\n|---|---|---|---|---|")
with Daemon() as daemon:
    for n in REPEATS:
        for where, solver in ("no daemon", jacobid), ("`Client`", jacobid.Client(daemon.url)):
            call, solve, ratio = measure(solver, n)
            print(f"| {n} | {where} | {1e3 * call:.3g} ms | {1e3 * solve:.3g} ms | {ratio:.2f} |")
print(
    f"\nA new process at n = 3: {1e3 * statistics.median(new_process() for _ in range(20)):.0f} ms"
)
