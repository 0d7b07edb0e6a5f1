"""Event streams, on both stores."""
import pytest

from harness import assert_problem, assert_solves, encode, events, open_stream, symmetric, until


@pytest.fixture(scope="module")
def finished(daemon):
    job = daemon.submit(matrix=symmetric(50), block_size=1)
    daemon.finish(job)
    return job, list(daemon.events(job))


def test_the_story_of_a_job(daemon, finished):
    job, story = finished
    result = daemon.get(job + "/result").json()
    sweeps = ["sweep"] * (result["sweeps"] + 1)
    names = [name for _, name, _ in story if name not in ("stage", "progress")]
    assert names == ["status", "status", *sweeps, "status", "result"]
    assert [number for number, _, _ in story] == list(range(1, len(story) + 1))
    statuses = [data["status"] for _, name, data in story if name == "status"]
    assert statuses == ["queued", "running", "succeeded"]
    assert [data["off_norm"] for _, name, data in story if name == "sweep"] == result["off_norms"]
    assert story[-1][2] == result
    assert len(story) > 11, "too few events to need a second read of the store"


def test_a_tiny_job_tells_the_same_story_whether_or_not_its_client_waits(daemon):
    queued = daemon.submit(matrix=symmetric(4))
    daemon.finish(queued)
    awaited = daemon.post("/v1/jobs?wait=60", encode(matrix=symmetric(4)))
    assert daemon.get(awaited.headers["Location"] + "?wait=1").json() == awaited.json()

    def story(job):
        return [
            (number, name, data.get("status") or data.get("eigenvectors") or data)
            for number, name, data in daemon.events(job)
        ]

    assert story(awaited.headers["Location"]) == story(queued)


def test_resuming_from_every_event(daemon, finished):
    job, story = finished
    for seen in range(len(story)):
        assert list(daemon.events(job, headers={"Last-Event-ID": str(seen)})) == story[seen:]
    assert list(daemon.events(job, params={"last_event_id": 3})) == story[3:]
    done = daemon.get(job + "/events?last_event_id=3", headers={"Last-Event-ID": str(len(story))})
    assert done.status_code == 204
    assert_problem(
        daemon.get(job + "/events", headers={"Last-Event-ID": "x"}), 400, "invalid_header"
    )


def test_the_result_event_follows_the_view(daemon, finished):
    job, story = finished
    *_, (_, _, part) = daemon.events(job, params={"select": "2,3", "vectors": "false"})
    assert part["eigenvalues"] == story[-1][2]["eigenvalues"][1:3] and "eigenvectors" not in part


def test_streaming_on_submit(daemon):
    a = symmetric(5)
    response = daemon.post(
        "/v1/jobs", encode(matrix=a), {"Accept": "text/event-stream"}, stream=True
    )
    story = list(events(response))
    assert response.headers["X-Accel-Buffering"] == "no"
    assert_solves(a, story[-1][2])
    assert list(daemon.events(response.headers["Location"])) == story


def test_sweeps_arrive_while_the_job_runs_and_a_cancel_ends_them(daemon):
    job = daemon.submit_slow()
    stream = daemon.events(job)
    next(event for event in stream if event[1] == "sweep")
    assert daemon.post(job + "/cancel").json()["status"] == "cancelled"
    *_, (_, _, ended), (_, name, problem) = stream
    assert (ended["status"], name, problem["code"]) == ("cancelled", "error", "cancelled")


def test_deleting_a_job_ends_its_stream(idle_daemon):
    job = idle_daemon.submit(matrix=[[1]])
    stream = idle_daemon.events(job)
    next(stream)
    idle_daemon.delete(job)
    assert [(name, data["code"]) for _, name, data in stream] == [("error", "job_not_found")]
    assert_problem(idle_daemon.get(job + "/events"), 404, "job_not_found")


def test_a_client_that_hangs_up_is_noticed(idle_daemon):
    with open_stream(idle_daemon, idle_daemon.submit(matrix=[[1]])):
        assert idle_daemon.metric("streams") == 1
    until(lambda: idle_daemon.metric("streams") == 0, seconds=10)
