"""What is damaged in the store is never served, and harms no other job."""
import sqlite3
from contextlib import closing

import pytest

from harness import Daemon, assert_problem, assert_solves, npy, refusal_to_start, symmetric
from harness import until

LARGE = 400  # Its result fills more than one of the shared store's chunks.


class Vandal:
    """Changes a daemon's store behind its back."""

    def __init__(self, daemon, request):
        self.daemon = daemon
        self.shared = "--database" in daemon.flags
        self.postgres = self.shared and request.getfixturevalue("postgres")

    def sql(self, statement):
        if self.shared:
            self.postgres.sql(statement, self.daemon.flags[1])
            return
        with closing(sqlite3.connect(self.daemon.data_dir / "jobs.sqlite")) as database, database:
            database.create_function("set_byte", 3, lambda b, k, v: b[:k] + bytes([v]) + b[k:][1:])
            database.create_function("get_byte", 2, lambda b, k: b[k])
            database.execute(statement)

    def update(self, job, change):
        self.sql(f"UPDATE jacobid_jobs_2 SET {change} WHERE id = '{job[-32:]}'")

    def change_blob(self, job, how):
        """Harms only the blob's end, unless it removes it."""
        if self.shared:
            own = f"blob LIKE '{job[-32:]}%'"
            last = f"{own} AND length(bytes) < 1048576"
            self.sql(
                {
                    "flip": f"UPDATE jacobid_chunks SET {flip('bytes')} WHERE {last}",
                    "cut": f"UPDATE jacobid_chunks SET bytes = substr(bytes, 1, 9) WHERE {last}",
                    "remove": f"DELETE FROM jacobid_chunks WHERE {own}",
                }[how]
            )
            return
        blob = max(self.daemon.data_dir.glob(f"blobs/{job[-32:]}-*"))
        content = blob.read_bytes()
        if how == "remove":
            blob.unlink()
        else:
            blob.write_bytes(content[:-1] + (bytes([content[-1] ^ 1]) if how == "flip" else b""))


def flip(column):
    last = f"length({column}) - 1"
    return f"{column} = set_byte({column}, {last}, 255 - get_byte({column}, {last}))"


@pytest.fixture
def vandal(daemon, request):
    return Vandal(daemon, request)


def finished(daemon, n):
    job = daemon.submit(npy(symmetric(n)))
    daemon.finish(job)
    return job


@pytest.mark.parametrize("how", ["flip", "cut", "remove"])
def test_a_harmed_blob_is_a_server_error(daemon, vandal, how):
    job = finished(daemon, LARGE)
    values = daemon.get(job + "/eigenvalues.csv").text
    vandal.change_blob(job, how)
    for path in "/result", "/eigenvectors.csv", "?wait=1", f"/result?select={LARGE},{LARGE}":
        assert_problem(daemon.get(job + path), 500, "damaged_job", "damaged or missing")
    stream = daemon.get(job + "/events").text
    assert "damaged_job" in stream and "event: result" not in stream
    assert f"blob {job[-32:]}" in daemon.log
    assert how == "remove" or daemon.get(job + "/eigenvalues.csv").text == values
    assert daemon.delete(job).status_code == 204


@pytest.mark.parametrize(
    "change",
    [flip("payload"), flip("sums"), "sums = NULL", "payload = NULL", "text_size = text_size - 8"]
    + ["status = 'unconverged'", "status = 'succeedee'", "progress = '\"'", "owner = 'x'"],
)
def test_a_harmed_row_is_a_server_error(daemon, vandal, change):
    job = finished(daemon, 3)
    vandal.update(job, change)
    assert_problem(daemon.get(job + "/result"), 500, "damaged_job")
    assert daemon.get("/v1/jobs").json()["jobs"]


def test_a_harmed_event_ends_its_stream(daemon, vandal):
    job = finished(daemon, 3)
    vandal.sql(
        "UPDATE jacobid_events SET data = '{}' WHERE name = 'sweep' "
        f"AND job = (SELECT serial FROM jacobid_jobs_2 WHERE id = '{job[-32:]}')"
    )
    response = daemon.get(job + "/events")
    assert "damaged_job" in response.text and "event: sweep" not in response.text


def test_harmed_requests_fail_and_block_nothing(new_store, request):
    with Daemon(*new_store(), "--workers", 0) as daemon:
        vandal = Vandal(daemon, request)
        row, small, flipped, removed, whole = (
            daemon.submit(npy(symmetric(n))) for n in (3, 3, 110, 110, 4)
        )
        vandal.update(row, "memory = memory + 1")
        vandal.update(small, flip("payload"))
        vandal.change_blob(flipped, "flip")
        vandal.change_blob(removed, "remove")
        daemon.stop()
        daemon.start("--workers", 1)
        assert_solves(symmetric(4), daemon.finish(whole))
        for job in small, flipped, removed:
            assert daemon.get(job + "?wait=60").json()["error"]["code"] == "damaged_job"
        assert_problem(daemon.get(row), 500, "damaged_job")
        assert daemon.get("/v1/jobs").json()["jobs"][-1]["error"]["code"] == "damaged_job"
        assert daemon.delete(row).status_code == 204


@pytest.mark.parametrize("loss", ["removed", "emptied", "replaced", "all but its log"])
def test_a_folder_without_its_database_is_left_alone(loss):
    with Daemon() as daemon:
        finished(daemon, 3 if loss == "all but its log" else 110)
        daemon.kill() if loss == "all but its log" else daemon.stop()
        path = daemon.data_dir / "jobs.sqlite"
        path.unlink()
        if loss == "emptied":
            path.touch()
        elif loss == "replaced":
            with closing(sqlite3.connect(path)) as database:
                database.execute("CREATE TABLE other (x)")

        def files():
            return {f: f.read_bytes() for f in daemon.data_dir.rglob("*") if f.is_file()}

        before = files()
        assert "jobs.sqlite is missing or empty" in refusal_to_start("--data-dir", daemon.data_dir)
        assert files() == before


@pytest.mark.parametrize("harm", ["header", "page", "removed"])
def test_a_corrupt_folder_is_not_ready(harm):
    with Daemon() as daemon:
        for _ in range(20):
            finished(daemon, 20)
        daemon.stop()  # The log goes into the file.
        daemon.start()
        path = daemon.data_dir / "jobs.sqlite"
        with open(path, "r+b") as file:
            if harm == "removed":
                path.unlink()
            else:
                file.seek(0 if harm == "header" else path.stat().st_size // 8192 * 4096)
                file.write(b"\xff" * 4096)
        until(lambda: not daemon.get("/readyz").ok)
        assert_problem(daemon.get("/readyz"), 503, "store_corrupt")
        assert daemon.get("/healthz").ok


def test_a_corrupt_database_is_not_ready(postgres):
    url = postgres.new_database()
    with Daemon("--database", url) as daemon:
        finished(daemon, 3)
        file = postgres.sql("CHECKPOINT; SELECT pg_relation_filepath('jacobid_jobs_2')", url)
        postgres.crash()
        with open(f"{postgres.scratch.name}/data/{file}", "r+b") as table:
            table.write(b"\xff" * 8192)
        postgres.start()
        until(lambda: daemon.get("/v1/jobs").json().get("code") == "store_corrupt")
        assert_problem(daemon.get("/readyz"), 503, "store_corrupt")
