"""The faults. Each returns how many running jobs it hit, which by bad luck may be none."""
import time

from harness import until


class Faults:
    def __init__(self, cluster, load, lease, rng):
        self.cluster, self.load, self.lease, self.rng = cluster, load, lease, rng

    def until(self, condition):
        """Stops waiting as soon as a client has failed."""
        return until(lambda: self.load.check() or condition())

    def count(self, rows):
        return int(self.cluster.postgres.sql(f"SELECT count(*) FROM {rows}"))

    def requeued(self, reason):
        return self.count(f"jacobid_events WHERE data = '{reason}'")

    def busy_replica(self):
        replicas = self.cluster.replicas
        return self.rng.choice(
            self.until(lambda: [each for each in replicas if each.metric("workers_busy")])
        )

    def outlast_running_attempts(self):
        running = "jacobid_jobs_2 WHERE status = 'running'"
        attempts = self.cluster.postgres.sql(f"SELECT (serial, attempt) FROM {running}").split()
        if attempts:
            these = f"{running} AND (serial, attempt) IN ({','.join(attempts)})"
            self.until(lambda: not self.count(these))

    def recover(self):
        """A job that loses three attempts fails by design, so the next fault spares the hit."""
        self.cluster.await_balancer()
        self.until(
            lambda: not self.count("jacobid_jobs_2 WHERE losses > 0 AND finished_at IS NULL")
        )

    def kill(self, meanwhile=lambda: None):
        before = self.requeued("worker_lost")
        self.cluster.kill(self.busy_replica())
        meanwhile()
        self.cluster.add()
        self.outlast_running_attempts()
        return self.requeued("worker_lost") - before

    def freeze(self, meanwhile=lambda victim: None):
        """The victim wakes just as its jobs start again, and races their new attempts."""
        before = self.requeued("worker_lost")
        victim = self.busy_replica()
        self.cluster.freeze(victim)
        self.outlast_running_attempts()
        meanwhile(victim)
        self.cluster.thaw(victim)
        lost = self.requeued("worker_lost") - before
        self.until(lambda: victim.get("/readyz").ok)
        return lost

    def freeze_for_long(self):
        """The victim wakes to find its jobs done and its connections cut."""
        return self.freeze(lambda victim: self.until(lambda: self.cluster.state(victim) == "DOWN"))

    def roll(self):
        before = self.requeued("handed_back")
        for old in list(self.cluster.replicas):
            self.cluster.add()
            self.cluster.await_balancer()
            self.cluster.stop(old)
        return self.requeued("handed_back") - before

    def crash_database(self, seconds=0):
        self.busy_replica()
        self.cluster.postgres.crash()
        down_at = round(1000 * time.time())
        time.sleep(seconds)
        self.cluster.postgres.start()
        self.outlast_running_attempts()
        return self.count(
            f"jacobid_jobs_2 WHERE started_at < {down_at} AND finished_at > {down_at}"
        )

    def crash_database_for_long(self):
        """Every lease runs out while nobody can renew it."""
        return self.crash_database(1.5 * self.lease)

    def kill_and_crash_database(self):
        return self.kill(self.cluster.postgres.restart)

    def fill_disk(self):
        """It stays full until a job has been refused, and then past every lease.

        If every client is waiting for a result, none submits. Then room is made before those jobs
        run out of patience, and the fault counts as a miss.
        """
        before = self.load.setbacks["507 storage_full"]

        def has_refused():
            return self.load.setbacks["507 storage_full"] > before

        self.busy_replica()
        with self.cluster.full_disk():
            deadline = time.monotonic() + 5
            self.until(lambda: has_refused() or time.monotonic() > deadline)
            hit = self.count("jacobid_jobs_2 WHERE status = 'running'")
            time.sleep(1.5 * self.lease)
        self.outlast_running_attempts()
        return hit if has_refused() else 0
