"""Compares what clients were told with what the store and the replicas' logs say afterwards."""
import re
from collections import Counter

from harness import PATIENCE, events
from load import bits, gist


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

    # Over all attempts, no sweep is left out and none is told twice. A stage may count from 0.
    sweeps = [data for _, name, data in replay if name == "sweep"]
    for before, sweep in zip([{"sweep": -1}, *sweeps], sweeps):
        assert sweep["sweep"] in (0, before["sweep"] + 1), job.path
    assert all(sweeps.count(sweep) == 1 for sweep in sweeps), job.path
    return [state["reason"] for state in states[1:] if state["status"] == "queued"]


def audit(cluster, load):
    """Returns how many attempts were given up, by reason, and how many resumed."""
    jobs = load.jobs
    rows = cluster.postgres.sql("SELECT idempotency_key, '/v1/jobs/' || id FROM jacobid_jobs_2")
    assert sorted(rows.split()) == sorted(f"{job.key}|{job.path}" for job in jobs)

    logs = "".join(replica.log for replica in cluster.all_replicas)
    endings = Counter(re.findall(r" job id=(\w+) status=succeeded", logs))
    assert set(endings.values()) == {1}, endings.most_common(3)

    client, reasons = cluster.client(), Counter()
    for job in jobs:
        replay = [gist(event) for event in events(client.get(job.path + "/events", stream=True))]
        interruptions = audit_stream(job, replay)
        reasons.update(interruptions)
        if interruptions:
            again = client.post(f"/v1/jobs?wait={PATIENCE // 2}", **load.problem(job).request)
            assert bits(again.json()["result"]) == job.digest[0], f"{job.path} has other bits"
    reasons["resumed from a checkpoint"] = len(re.findall(r" job id=\w+ resumes ", logs))
    return reasons
