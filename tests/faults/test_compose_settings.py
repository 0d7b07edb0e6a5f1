"""The Compose file's balancer, database and two of its replicas, as processes with its settings."""
import signal

import yaml
from cluster import DEPLOY, Cluster
from harness import assert_problem, assert_solves, events, npy, symmetric, until

SERVICES = yaml.safe_load((DEPLOY / "compose.yaml").read_text())["services"]


def flags_of(replica):
    """The cluster has secrets of its own, so paths are left out."""
    flags = ["--threads", replica["cpus"], "--max-memory", replica["mem_limit"].upper()]
    for name, value in replica["environment"].items():
        if not value.startswith("/"):
            flags += [name.replace("JACOBID_", "--").replace("_", "-").lower(), value]
    return flags


def test_it_solves_and_takes_a_new_key_without_a_restart():
    assert SERVICES["balancer"]["volumes"][0].startswith("./haproxy.cfg:")
    settings = SERVICES["postgres"]["command"][2::2]
    with Cluster(*flags_of(SERVICES["replica1"]), size=2, settings=settings) as cluster:
        client, a = cluster.client(), symmetric(50)
        job = client.post("/v1/jobs", data=npy(a)).headers["Location"]
        for _ in cluster.replicas:
            assert_solves(a, client.get(job + "/result?wait=60").json())
        job = client.post("/v1/jobs?block_size=1", data=npy(symmetric(1000))).headers["Location"]
        stream = events(cluster.client().get(job + "/events", stream=True))

        new_key = "n" * 24
        (cluster.secrets / "api-keys").write_text(new_key + " operator\n")
        for replica in cluster.replicas:
            replica.process.send_signal(signal.SIGHUP)
        assert list(stream)[-1][2]["code"] in ("unauthorized", "cancelled")
        until(lambda: all("keys reloaded" in replica.log for replica in cluster.replicas))
        assert_problem(client.get(job), 401, "unauthorized")
        client.headers["Authorization"] = f"Bearer {new_key}"
        until(lambda: client.get("/v1/jobs?owner=all&status=cancelled").json()["jobs"])
        for replica in list(cluster.replicas):
            cluster.kill(replica)
