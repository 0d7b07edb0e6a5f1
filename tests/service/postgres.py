"""A scratch PostgreSQL server on loopback.

    with Postgres() as server, Daemon("--database", server.new_database()) as replica:
        ...

As a program, it runs its arguments as a command, with the URL in $JACOBID_TEST_DATABASE.
"""
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from harness import free_port

PROGRAMS = max(Path("/usr/lib/postgresql").glob("*/bin"), default=Path("/usr/bin"))


class Postgres:
    def __init__(self, *settings, env=None):
        """Settings read "name=value". Commits outlive a crash of the server, not of the machine."""
        self.settings = ["fsync=off", "shared_buffers=32MB", "max_connections=200", *settings]
        self.user = "postgres" if os.geteuid() == 0 else None  # It refuses to run as root.
        self.env = {**os.environ, **(env or {})}
        self.databases = 0
        self.running = False

    def __enter__(self):
        self.scratch = tempfile.TemporaryDirectory(prefix="jacobid-postgres-")
        self.port = free_port()
        self.url = self.url_of("postgres")
        if self.user:
            shutil.chown(self.scratch.name, self.user)
        self.run("initdb", *"-D data -A trust -U postgres -E UTF8 --locale C --no-sync".split())
        self.start()
        return self

    def __exit__(self, *_):
        with self.scratch:
            if self.running:
                self.crash()

    def run(self, program, *arguments):
        return subprocess.run(
            [PROGRAMS / program, *arguments],
            user=self.user,
            cwd=self.scratch.name,
            env=self.env,
            check=True,
            stdout=subprocess.PIPE,
            text=True,
        ).stdout

    def start(self):
        flags = f"-h 127.0.0.1 -p {self.port} -k {self.scratch.name}"
        flags += "".join(f" -c {setting}" for setting in self.settings)
        self.run("pg_ctl", "-D", "data", "-l", "log", "-o", flags, "start")
        self.running = True

    def crash(self):
        self.run("pg_ctl", "-D", "data", "-m", "immediate", "stop")
        self.running = False

    def restart(self):
        self.crash()
        self.start()

    def url_of(self, database):
        return f"postgresql://postgres@127.0.0.1:{self.port}/{database}"

    def sql(self, statement, url=None):
        return self.run("psql", "-XAtq", "-c", statement, url or self.url).strip()

    def new_database(self):
        self.databases += 1
        self.sql(f"CREATE DATABASE store{self.databases}")
        return self.url_of(f"store{self.databases}")


if __name__ == "__main__":
    with Postgres() as server:
        status = subprocess.call(
            sys.argv[1:], env={**os.environ, "JACOBID_TEST_DATABASE": server.url}
        )
    sys.exit(status)
