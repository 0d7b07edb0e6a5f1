"""Compares what clients were told with what the store and the replicas' logs say afterwards."""
import re
from collections import Counter

from harness import events
from load import gist


def audit_stream(job, replay):
    """Returns the reasons for which the job was queued again."""
    assert [number for number, _, _ in replay] == list(range(1, len(replay) + 1)), job.path
    assert [data for _, name, data in replay if name == "result"] == [job.digest], job.path
    assert replay[-1][1] == "result", job.path
    assert job.seen in ([], replay), f"{job.path} told another story while it ran"

    states = [data for _, name, data in replay if name == "status"]
    attempts = states[-1]["attempt"]
    expected = [("queued", 0)]
    for attempt in range(1, attempts + 1):
        expected += [
            ("running", attempt),
            ("queued" if attempt < attempts else "succeeded", attempt),
        ]
    assert [(state["status"], state["attempt"]) for state in states] == expected, job.path

    # No sweep of an attempt that was taken away may stray into a later one.
    sweep = None
    for _, name, data in replay:
        if name == "sweep":
            assert data["sweep"] == sweep, job.path
            sweep += 1
        elif name == "status":
            sweep = 0 if data["status"] == "running" else None
    return [state["reason"] for state in states[1:] if state["status"] == "queued"]


def audit(cluster, jobs):
    """Returns how many attempts were given up, by reason."""
    rows = cluster.postgres.sql("SELECT idempotency_key, '/v1/jobs/' || id FROM jacobid_jobs_2")
    assert sorted(rows.split()) == sorted(f"{job.key}|{job.path}" for job in jobs)

    logs = "".join(replica.log for replica in cluster.all_replicas)
    endings = Counter(re.findall(r" job id=(\w+) status=succeeded", logs))
    assert set(endings.values()) == {1}, endings.most_common(3)

    client, reasons = cluster.client(), Counter()
    for job in jobs:
        replay = [gist(event) for event in events(client.get(job.path + "/events", stream=True))]
        reasons.update(audit_stream(job, replay))
    return reasons
