"""The Dockerfile, the Compose file and their secrets, as far as they go without an engine."""
import json
import re
import subprocess

import pytest
import yaml
from harness import JACOBID
from shipped import (
    IMAGE_ENVIRONMENT,
    IMAGE_PORT,
    IMAGE_TAG,
    ROOT,
    check_balancer,
    check_database,
    check_replica,
    instructions,
    output,
    port_of,
)

REPLICAS = ["replica1", "replica2", "replica3"]


@pytest.fixture(scope="module")
def services(deploy):
    """As Compose reads them, after checking them against its schema. Each gains its `files`."""
    project = yaml.safe_load(
        output("/usr/bin/docker-compose", "-f", deploy / "compose.yaml", "config", env={})
    )
    for service in project["services"].values():
        names = [secret["source"] for secret in service["secrets"]]
        files = {f"/run/secrets/{name}": project["secrets"][name]["file"] for name in names}
        files.update(volume.split(":")[1::-1] for volume in service.get("volumes", []))
        service["files"] = {inside: deploy / outside for inside, outside in files.items()}
        service["grace"] = seconds(service["stop_grace_period"])
    return project["services"]


def seconds(duration):
    return sum(int(n) * {"m": 60, "s": 1}[unit] for n, unit in re.findall(r"(\d+)(\w)", duration))


def test_the_replicas_start_and_can_be_found(services):
    replica, balancer, postgres = services["replica1"], services["balancer"], services["postgres"]
    assert all({**services[name], "build": replica["build"]} == replica for name in REPLICAS)
    assert replica["image"] == f"jacobid:{IMAGE_TAG}"
    with check_replica(replica["environment"], replica["files"], replica["grace"]) as daemon:
        assert daemon.solve(matrix=[[3]])["eigenvalues"] == [3]
        assert daemon.get("/v1/jobs", headers={"Authorization": None}).status_code == 401

    (network,) = balancer["networks"]
    (alias,) = replica["networks"][network]["aliases"]
    assert balancer["environment"]["REPLICAS"] == f"{alias}:{IMAGE_PORT}"
    address = check_database(replica["environment"], postgres["environment"], postgres["files"])
    assert address == ("postgres", 5432)
    assert set(postgres["networks"]) <= set(replica["networks"]) - {network}


def test_the_balancer_is_the_only_way_in(services):
    balancer = services["balancer"]
    check_balancer(balancer["environment"], balancer["files"], balancer["grace"])
    (published,) = [port for service in services.values() for port in service.get("ports", [])]
    assert port_of(published.removesuffix("/tcp")) == port_of(balancer["environment"]["PUBLIC"])


def test_every_container_is_confined(services):
    assert set(services) == {"balancer", "postgres", *REPLICAS}
    assert all(each["read_only"] and each["cap_drop"] == ["ALL"] for each in services.values())
    assert re.fullmatch(r"[1-9]\d*:[1-9]\d*", *instructions("USER"))


def test_the_build_finds_its_files(services, deploy):
    build = services["replica1"]["build"]
    assert (deploy / build["context"] / build["dockerfile"]).samefile(deploy / "Dockerfile")
    assert [f"BASE={build['args']['BASE']}"] == instructions("ARG")
    patterns = (ROOT / ".dockerignore").read_text().splitlines()
    sent = [pattern[1:] for pattern in patterns if pattern.startswith("!")]
    assert "*" in patterns and all((ROOT / path).exists() for path in sent)
    assert not any("deploy/secrets".startswith(path) for path in sent)
    assert set(instructions("COPY")[0].split()[:-1]) <= set(sent)


def test_the_image_has_every_library_that_the_daemon_names():
    needed = re.findall(r"NEEDED +(?!lib\w+san\.)(\S+)", output("objdump", "-p", JACOBID))
    packages = re.search(r"--no-install-recommends (.*?)&&", instructions("RUN")[-1])[1].split()
    files = output("dpkg-query", "-L", "libc6", "libgcc-s1", *packages).split()
    assert needed and set(needed) <= {file.rpartition("/")[2] for file in files}


def test_the_build_context_is_enough_to_configure(tmp_path):
    for kept in re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.MULTILINE):
        assert not (ROOT / "deploy" / "secrets").is_relative_to(ROOT / kept)
        subprocess.run(["cp", "-r", "--parents", kept, tmp_path], cwd=ROOT, check=True)
    output("cmake", "-S", tmp_path, "-B", tmp_path / "build")
    assert not (tmp_path / "deploy" / "secrets").exists()


def test_the_health_check_follows_the_daemon(services):
    assert instructions("EXPOSE") == [str(IMAGE_PORT)]
    assert instructions("VOLUME") == [IMAGE_ENVIRONMENT["JACOBID_DATA_DIR"]]
    program, *flags = json.loads(instructions("HEALTHCHECK")[0].partition("CMD")[2])
    assert [program] == json.loads(*instructions("ENTRYPOINT"))
    replica = services["replica1"]
    with check_replica(replica["environment"], replica["files"], replica["grace"]) as daemon:
        environment = {**daemon.env, "JACOBID_LISTEN": f"127.0.0.1:{daemon.port}"}
        assert subprocess.call([JACOBID, *flags], env=environment) == 0
    assert subprocess.call([JACOBID, *flags], env=environment) == 1


def test_secrets_are_private_and_made_once(deploy):
    folder = deploy / "secrets"
    before = {file: file.read_text() for file in folder.iterdir()}
    assert output(deploy / "make-secrets") == ""
    assert before == {file: file.read_text() for file in folder.iterdir()}
    assert folder.stat().st_mode & 0o777 == 0o700
    assert "PRIVATE" not in before[folder / "certificate.pem"]
    names = output("openssl", "x509", "-in", folder / "certificate.pem", "-ext", "subjectAltName")
    assert "DNS:eigen.example.org" in names


@pytest.mark.parametrize("arguments", [["--help"], ["a,DNS:b"], ["a", "b"]])
def test_make_secrets_takes_one_host(deploy, arguments):
    refusal = subprocess.run([deploy / "make-secrets", *arguments], capture_output=True, text=True)
    assert refusal.returncode == 2 and "usage" in refusal.stderr
