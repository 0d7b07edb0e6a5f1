"""What deploy/ ships, on loopback: HAProxy with its configuration, replicas and PostgreSQL.

Like a container, each new replica has a new address, which the balancer finds through DNS.
"""
import csv
import shutil
import signal
import subprocess
import tempfile
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import requests
from discovery import Discovery
from harness import JACOBID, PATIENCE, Daemon, free_port, until
from postgres import Postgres

DEPLOY = Path(__file__).resolve().parents[2] / "deploy"
HAPROXY = shutil.which("haproxy") or "/usr/sbin/haproxy"
# All share one port, each on an address of its own, where no other program's socket can take it.
PUBLIC_ADDRESS, INTERNAL_ADDRESS = "127.0.1.1", "127.0.1.2"


class Client(requests.Session):
    """Talks to the balancer with the key, and trusts only its certificate."""

    def __init__(self, cluster):
        super().__init__()
        self.trust_env = False
        self.url, self.verify = cluster.url, str(cluster.secrets / "certificate.pem")
        self.headers["Authorization"] = f"Bearer {cluster.key}"

    def request(self, method, path, **arguments):
        return super().request(method, self.url + path, timeout=PATIENCE, **arguments)


class Cluster(ExitStack):
    """`flags` are the replicas', `settings` the database's, and `edit` may change haproxy.cfg."""

    def __init__(self, *flags, size=3, settings=(), edit=str):
        super().__init__()
        self.flags, self.size, self.settings, self.edit = flags, size, settings, edit
        self.replicas, self.all_replicas = [], []

    def __enter__(self):
        try:
            self.make_secrets()
            self.postgres = self.enter_context(Postgres(*self.settings, env=self.prepare_disk()))
            self.discovery = self.enter_context(Discovery())
            self.port = free_port()
            for _ in range(self.size):
                self.add()
            self.start_balancer()
            self.await_balancer()
        except BaseException:
            self.close()
            raise
        return self

    def make_secrets(self):
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="jacobid-")))
        script = shutil.copy(DEPLOY / "make-secrets", self.folder)
        subprocess.run([script, PUBLIC_ADDRESS], check=True, stdout=subprocess.DEVNULL)
        self.secrets = self.folder / "secrets"
        self.key = (self.secrets / "api-keys").read_text().strip()

    def prepare_disk(self):
        """Returns the database's environment. Its user may not be able to read the build."""
        folder = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="jacobid-")))
        folder.chmod(0o755)
        library = shutil.copy(Path(JACOBID).parent / "tests/faults/libfull_disk.so", folder)
        self.disk_is_full = folder / "full"
        return {"LD_PRELOAD": library, "DISK_IS_FULL": str(self.disk_is_full)}

    @contextmanager
    def full_disk(self):
        self.disk_is_full.touch()
        try:
            yield
        finally:
            self.disk_is_full.unlink()

    def start_balancer(self):
        configuration = self.folder / "haproxy.cfg"
        configuration.write_text(self.edit((DEPLOY / "haproxy.cfg").read_text()))
        public, internal = f"{PUBLIC_ADDRESS}:{self.port}", f"{INTERNAL_ADDRESS}:{self.port}"
        environment = {
            "REPLICAS": f"replicas.test:{self.port}",
            "CERTIFICATE": self.secrets / "tls.pem",
            "PUBLIC": public,
            "INTERNAL": internal,
            "DNS_SERVER": "{}:{}".format(*self.discovery.server_address),
        }
        self.url, self.internal_url = f"https://{public}", f"http://{internal}"
        with open(self.folder / "balancer.log", "w") as log:
            command = [HAPROXY, "-db", "-f", configuration]
            self.balancer = subprocess.Popen(command, env=environment, stdout=log, stderr=log)
        self.callback(self.balancer.wait)
        self.callback(self.balancer.kill)
        self.internal = self.enter_context(requests.Session())
        self.internal.trust_env = False

    @property
    def balancer_log(self):
        return (self.folder / "balancer.log").read_text()

    def state(self, replica):
        """What the balancer takes the replica to be: UP, NOLB (not ready), DOWN or None."""
        assert self.balancer.poll() is None, self.balancer_log
        with suppress(requests.ConnectionError):
            table = self.internal.get(self.internal_url + "/stats;csv", timeout=PATIENCE).text
            for row in csv.DictReader(table.splitlines()):
                if row["addr"] == f"{replica.address}:{self.port}":
                    return row["status"].split()[0]

    def await_balancer(self, state="UP"):
        until(lambda: all(self.state(replica) == state for replica in self.replicas))

    def client(self):
        return self.enter_context(Client(self))

    def add(self, *flags):
        network, host = divmod(len(self.all_replicas), 250)
        address = f"127.{network}.0.{2 + host}"
        replica = Daemon(
            *("--listen", f"{address}:{self.port}", "--database", self.postgres.url),
            *("--api-keys-file", self.secrets / "api-keys", *self.flags, *flags),
            key=self.key,
        )
        replica.address = address
        self.all_replicas.append(self.enter_context(replica))
        self.replicas.append(replica)
        self.discovery.addresses.add(address)
        return replica

    def forget(self, replica):
        self.replicas.remove(replica)
        self.discovery.addresses.remove(replica.address)

    def kill(self, replica):
        assert replica.process.poll() is None, replica.log[-6000:]
        replica.kill()
        self.forget(replica)

    def stop(self, replica):
        replica.stop()
        self.forget(replica)

    def freeze(self, replica):
        replica.process.send_signal(signal.SIGSTOP)

    def thaw(self, replica):
        replica.process.send_signal(signal.SIGCONT)
