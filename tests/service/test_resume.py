"""Long jobs go on from their checkpoints."""
import subprocess

import pytest

from harness import Daemon, npy, symmetric, until

FIELDS = "eigenvalues", "eigenvectors", "error_bounds", "vector_bounds", "off_norms"


def submit(daemon):
    return daemon.submit(npy(symmetric(180)), block_size=1)


@pytest.fixture(scope="module")
def whole():
    with Daemon() as daemon:
        return daemon.finish(submit(daemon))


def stop_midway(daemon):
    job = submit(daemon)
    next(data for _, name, data in daemon.events(job) if name == "sweep" and data["sweep"] == 2)
    daemon.stop()
    return job


def assert_ends_as(whole, daemon, job, resumed):
    *seen, (_, _, result) = daemon.events(job)
    assert [data["off_norm"] for _, name, data in seen if name == "sweep"] == whole["off_norms"]
    assert all(result[field] == whole[field] for field in FIELDS)
    assert daemon.metric("attempts_resumed_total") == resumed


def test_a_clean_stop_keeps_the_work(new_store, whole):
    with Daemon(*new_store()) as daemon:
        job = stop_midway(daemon)
        daemon.start("--threads", 1)
        assert_ends_as(whole, daemon, job, resumed=1)


def test_a_backup_holds_the_checkpoint(whole, tmp_path):
    with Daemon() as daemon:
        job = stop_midway(daemon)
        command = [daemon.program, "--data-dir", daemon.data_dir, "--backup", tmp_path / "copy"]
        subprocess.run(command, check=True)
        daemon.start("--data-dir", tmp_path / "copy")
        assert_ends_as(whole, daemon, job, resumed=1)
        until(lambda: len(list(tmp_path.glob("copy/blobs/*"))) == 1)


def test_a_damaged_checkpoint_means_a_fresh_start(whole):
    with Daemon() as daemon:
        job = stop_midway(daemon)
        (checkpoint,) = daemon.data_dir.glob("blobs/*-*-*")
        content = bytearray(checkpoint.read_bytes())
        content[len(content) // 2] ^= 1
        checkpoint.write_bytes(content)
        daemon.start()
        assert_ends_as(whole, daemon, job, resumed=0)
        assert "its checkpoint is damaged" in daemon.log
