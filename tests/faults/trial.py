"""Jobs run through the balancer while faults strike; then every one of them is audited."""
import argparse
import itertools
import random
import time
from collections import Counter

from audit import audit
from cluster import Cluster
from faults import Faults
from kinds import KINDS
from load import Load

BASIC_FAULTS = ["kill", "freeze", "roll", "crash_database"]
ALL_FAULTS = [
    *BASIC_FAULTS,
    "fill_disk",
    "freeze_for_long",
    "crash_database_for_long",
    "kill_and_crash_database",
]
MOST_TRIES = 20


def strike(faults, name, figures):
    """Repeats a fault until it has hit a running job."""
    for _ in range(MOST_TRIES):
        hit = getattr(faults, name)()
        faults.recover()
        figures[f"{name}: times"] += 1
        figures[f"{name}: running jobs hit"] += hit
        if hit:
            return
    raise AssertionError(f"{name} never hit a running job")


def trial(seed, jobs, kinds, names, lease, settings=()):
    """Goes on until each fault has struck, a stream was cut, and `jobs` were submitted."""
    rng, figures, began = random.Random(seed), Counter(), time.monotonic()
    # With no drain, a replica that is rolled must hand its jobs back.
    flags = ["--lease", lease, "--drain", 0, "--workers", 2, "--threads", 1]
    flags += ["--checkpoint-interval", 0]
    with Cluster(*flags, settings=settings) as cluster:
        load = Load(cluster, seed, kinds, clients=16)
        cluster.callback(load.abort)
        faults = Faults(cluster, load, lease, rng)
        order = rng.sample(names, len(names))
        for done, name in enumerate(itertools.cycle(order)):
            # A fault may hit only jobs that are awaited, or whose streams pass another replica.
            has_cut = any(job.reconnects for job in list(load.jobs)) or done >= MOST_TRIES
            if done >= len(order) and len(load.jobs) >= jobs and has_cut:
                break
            strike(faults, name, figures)
        load.finish()
        figures["seconds"] = round(time.monotonic() - began)
        figures.update({f"attempts {how}": n for how, n in audit(cluster, load).items()})
    figures["jobs, each with one correct result"] = len(load.jobs)
    figures.update(Counter(f"jobs of the kind {job.kind}" for job in load.jobs))
    figures["streams"] = sum(bool(job.seen) for job in load.jobs)
    figures["streams resumed"] = sum(bool(job.reconnects) for job in load.jobs)
    figures.update({f"retries after {cause}": count for cause, count in load.setbacks.items()})
    return figures


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="tests/faults/run BUILD_DIR", description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=1000, help="at least so many (1000)")
    parser.add_argument("--lease", type=float, default=2, help="in seconds (2)")
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=list(KINDS), help="(all)")
    given = parser.parse_args()
    outcome = trial(given.seed, given.jobs, given.kinds, ALL_FAULTS, given.lease, ["fsync=on"])
    for label, figure in sorted(outcome.items()):
        print(f"{figure:7} {label}")
