"""The manifests, against the API's schema, each other, and the programs that they start."""
import re

import pytest
import yaml
from kubernetes.client import models
from shipped import (
    IMAGE_PORT,
    IMAGE_TAG,
    assignments,
    check_balancer,
    check_database,
    check_replica,
    instructions,
    port_of,
)

# Debian's client knows autoscaling/v2 by the name of its last beta, which has the same fields.
MODELS = {
    ("v1", "Namespace"): "V1Namespace",
    ("v1", "Service"): "V1Service",
    ("apps/v1", "Deployment"): "V1Deployment",
    ("apps/v1", "StatefulSet"): "V1StatefulSet",
    ("autoscaling/v2", "HorizontalPodAutoscaler"): "V2beta2HorizontalPodAutoscaler",
    ("networking.k8s.io/v1", "NetworkPolicy"): "V1NetworkPolicy",
    ("policy/v1", "PodDisruptionBudget"): "V1PodDisruptionBudget",
}
SCALARS = {"str": [str], "int": [int], "bool": [bool], "object": [str, int]}


def validate(value, kind):
    """Refuses a field that is unknown, missing or of the wrong type."""
    if kind in SCALARS:
        assert type(value) in SCALARS[kind], f"{value!r} is no {kind}"
    elif inner := re.fullmatch(r"list\[(.*)\]|dict\(str, (.*)\)", kind):
        assert isinstance(value, list if inner[1] else dict), f"{value!r} is no {kind}"
        for item in value if inner[1] else value.values():
            validate(item, inner[1] or inner[2])
    else:
        model = getattr(models, kind)
        fields = {key: name for name, key in model.attribute_map.items()}
        for key, item in value.items():
            assert key in fields, f"{kind} has no field {key}"
            validate(item, model.openapi_types[fields[key]])
        model(**{fields[key]: item for key, item in value.items()})


class Manifests:
    def __init__(self, deploy):
        self.deploy = deploy
        self.kustomization = yaml.safe_load((deploy / "kustomization.yaml").read_text())
        self.objects = {
            (each["kind"], each["metadata"]["name"]): each
            for file in self.kustomization["resources"]
            for each in yaml.safe_load_all((deploy / file).read_text())
        }

    def spec(self, kind, name):
        return self.objects[kind, name]["spec"]

    def generated(self, kind, name, source):
        (entry,) = [each for each in self.kustomization[kind + "Generator"] if each["name"] == name]
        return [self.deploy / file for file in entry[source]]


class Pod:
    """What the one container of a workload sees."""

    def __init__(self, manifests, kind, name):
        self.manifests, self.workload = manifests, manifests.spec(kind, name)
        self.metadata, self.spec = (self.workload["template"][key] for key in ("metadata", "spec"))
        (self.container,) = self.spec["containers"]
        self.ports = {port["name"]: port["containerPort"] for port in self.container["ports"]}
        self.grace = self.spec["terminationGracePeriodSeconds"]
        self.environment = {each["name"]: each["value"] for each in self.container["env"]}
        for source in self.container.get("envFrom", []):
            (file,) = manifests.generated("secret", source["secretRef"]["name"], "envs")
            self.environment.update(assignments(file.read_text().split()))
        self.files = {
            f"{mount['mountPath']}/{file.name}": file
            for mount in self.container["volumeMounts"]
            for file in self.files_in(mount["name"])
        }

    def files_in(self, name):
        claims = [claim["metadata"] for claim in self.workload.get("volumeClaimTemplates", [])]
        (volume,) = [each for each in self.spec["volumes"] + claims if each["name"] == name]
        if "secret" in volume:
            return self.manifests.generated("secret", volume["secret"]["secretName"], "files")
        if "configMap" in volume:
            return self.manifests.generated("configMap", volume["configMap"]["name"], "files")
        return []

    def probe(self, name):
        request = self.container[name + "Probe"]["httpGet"]
        return self.ports[request["port"]], request["path"]

    def behind(self, service):
        """The service's port, and the container's to which it leads."""
        spec = self.manifests.spec("Service", service)
        assert spec["selector"] == self.metadata["labels"]
        (port,) = spec["ports"]
        return port["port"], self.ports[port["targetPort"]]


@pytest.fixture(scope="module")
def manifests(deploy):
    return Manifests(deploy)


@pytest.fixture(scope="module")
def pods(manifests):
    kinds = ("Deployment", "StatefulSet")
    return {name: Pod(manifests, kind, name) for kind, name in manifests.objects if kind in kinds}


def test_every_manifest_is_applied_and_fits_the_schema(manifests, deploy):
    listed = {deploy / file for file in manifests.kustomization["resources"]}
    assert listed == set((deploy / "kubernetes").iterdir())
    assert ("Namespace", manifests.kustomization["namespace"]) in manifests.objects
    for each in manifests.objects.values():
        validate(each, MODELS[each["apiVersion"], each["kind"]])


@pytest.mark.parametrize("wrong", [{"prot": 80, "port": 80}, {"port": "80"}, {"name": "http"}])
def test_the_schema_refuses(wrong):
    with pytest.raises((AssertionError, ValueError)):
        validate({"spec": {"ports": [wrong]}}, "V1Service")


def test_a_replica_starts_and_answers_its_probes(manifests, pods):
    pod = pods["replicas"]
    (image,) = manifests.kustomization["images"]
    assert (image["name"], image["newTag"]) == (pod.container["image"], IMAGE_TAG)
    assert instructions("USER")[0].startswith(f"{pod.spec['securityContext']['runAsUser']}:")
    assert pod.metadata["annotations"]["prometheus.io/port"] == str(IMAGE_PORT)
    with check_replica(pod.environment, pod.files, pod.grace) as daemon:
        for name, status in {"startup": "ok", "liveness": "ok", "readiness": "ready"}.items():
            port, path = pod.probe(name)
            answer = daemon.get(path, headers={"Authorization": None, "Host": "10.0.0.7:8080"})
            assert (port, answer.json()["status"]) == (IMAGE_PORT, status)


def test_the_balancer_starts_and_finds_the_replicas(manifests, pods):
    pod = pods["balancer"]
    pause = int(pod.container["lifecycle"]["preStop"]["exec"]["command"][1])
    check_balancer(pod.environment, pod.files, pod.grace - pause)
    assert pod.behind("balancer") == (443, port_of(pod.environment["PUBLIC"]))

    configuration = (manifests.deploy / "haproxy.cfg").read_text()
    monitor = port_of(pod.environment["INTERNAL"]), re.search(r"monitor-uri (.*)", configuration)[1]
    assert pod.probe("liveness") == pod.probe("readiness") == monitor

    name = f"replicas.{manifests.kustomization['namespace']}.svc.cluster.local"
    assert pod.environment["REPLICAS"] == f"{name}:{pods['replicas'].behind('replicas')[1]}"
    assert pods["replicas"].behind("replicas")[1] == IMAGE_PORT
    service = manifests.spec("Service", "replicas")
    assert service["clusterIP"] == "None" and service["publishNotReadyAddresses"]


def test_replicas_reach_the_database(manifests, pods):
    replica, postgres = pods["replicas"], pods["postgres"]
    host, port = check_database(replica.environment, postgres.environment, postgres.files)
    assert postgres.behind(host) == (port, 5432)
    (rule,) = manifests.spec("NetworkPolicy", "postgres")["ingress"]
    assert rule["from"] == [{"podSelector": {"matchLabels": replica.metadata["labels"]}}]
    assert [postgres.ports[each["port"]] for each in rule["ports"]] == [5432]


def test_the_most_replicas_fit_the_balancer_and_the_database(manifests, pods):
    scaler = manifests.spec("HorizontalPodAutoscaler", "replicas")
    target = scaler["scaleTargetRef"]
    workload = manifests.spec(target["kind"], target["name"])
    assert workload is pods["replicas"].workload and "replicas" not in workload
    for metric in scaler["metrics"]:
        assert metric["resource"]["name"] in pods["replicas"].container["resources"]["requests"]

    # A rollout adds one, and those that it has replaced drain beside their successors.
    draining = -(-pods["replicas"].grace // workload["minReadySeconds"])
    most = scaler["maxReplicas"] + workload["strategy"]["rollingUpdate"]["maxSurge"] + draining
    configuration = (manifests.deploy / "haproxy.cfg").read_text()
    assert most <= int(re.search(r"server-template \w+ (\d+)", configuration)[1])
    settings = assignments(pods["postgres"].container["args"][1::2])
    assert 10 * most < int(settings["max_connections"])


def test_every_pod_is_confined_bounded_and_selected(manifests, pods):
    for name, pod in pods.items():
        assert pod.workload["selector"] == {"matchLabels": pod.metadata["labels"]}
        if name != "postgres":
            budget = manifests.spec("PodDisruptionBudget", name)
            assert budget["selector"] == pod.workload["selector"]
        assert pod.spec["securityContext"]["runAsNonRoot"]
        assert pod.container["securityContext"] == {
            "readOnlyRootFilesystem": True,
            "allowPrivilegeEscalation": False,
            "capabilities": {"drop": ["ALL"]},
        }
        assert "memory" in pod.container["resources"]["limits"]
