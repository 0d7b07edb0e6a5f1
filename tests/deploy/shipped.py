"""Checks that Compose and Kubernetes share: a container's settings go to the real program."""
import re
import shutil
import subprocess
from pathlib import Path
from urllib.parse import urlsplit

from harness import JACOBID, Daemon

ROOT = Path(__file__).resolve().parents[2]
HAPROXY = shutil.which("haproxy") or "/usr/sbin/haproxy"
HAPROXY_CONFIGURATION = "/usr/local/etc/haproxy/haproxy.cfg"  # Where its image looks.
SECONDS_AFTER_DRAIN = 7


def output(*command, **arguments):
    return subprocess.run(
        command, check=True, stdout=subprocess.PIPE, text=True, **arguments
    ).stdout


def instructions(name):
    """The arguments of each such instruction in the Dockerfile."""
    text = (ROOT / "deploy" / "Dockerfile").read_text().replace("\\\n", "")
    return re.findall(rf"^{name} (.*)", text, re.MULTILINE)


def assignments(words):
    return dict(word.split("=", 1) for word in words)


def port_of(address):
    return int(address.rpartition(":")[2])


IMAGE_ENVIRONMENT = assignments(instructions("ENV")[0].split())
IMAGE_PORT = port_of(IMAGE_ENVIRONMENT["JACOBID_LISTEN"])
IMAGE_TAG = output(JACOBID, "--version").split()[1]


def relocate(environment, files):
    """`files` maps paths in the container to paths here. No variable may name any other."""
    return {
        name: str(files[value]) if value.startswith("/") else value
        for name, value in environment.items()
    }


def check_replica(environment, files, grace_seconds):
    """Returns a daemon with these settings, on loopback and without the database."""
    flags = re.findall(r"^  --([\w-]+)", output(JACOBID, "--help"), re.MULTILINE)
    known = {"JACOBID_" + flag.upper().replace("-", "_") for flag in flags}
    assert {*IMAGE_ENVIRONMENT, *environment} <= known, "the daemon would ignore a variable"
    assert float(environment["JACOBID_DRAIN"]) + SECONDS_AFTER_DRAIN < grace_seconds
    key = files[environment["JACOBID_API_KEYS_FILE"]].read_text().strip()
    return Daemon(key=key, env={**relocate(environment, files), "JACOBID_DATABASE": ""})


def check_database(replica_environment, environment, files):
    """Returns the host and port at which replicas look for the database."""
    url = urlsplit(replica_environment["JACOBID_DATABASE"])
    assert url.username == url.path[1:] == environment["POSTGRES_USER"]
    assert url.password == files[environment["POSTGRES_PASSWORD_FILE"]].read_text().strip()
    return url.hostname, url.port


def check_balancer(environment, files, grace_seconds):
    configuration = files[HAPROXY_CONFIGURATION]
    text = configuration.read_text()
    assert set(environment) == set(re.findall(r"\$\{(\w+)\}", text)) - {"DNS_SERVER"}
    assert int(re.search(r"hard-stop-after (\d+)s", text)[1]) < grace_seconds
    # With -dW, a warning is an error.
    output(HAPROXY, "-c", "-dW", "-f", configuration, env=relocate(environment, files))
