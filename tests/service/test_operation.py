"""The command line, the log, the probes and the metrics."""
import os
import re
import subprocess

import pytest

from harness import JACOBID, Daemon, encode, symmetric, until


def run(*flags, **variables):
    command = [JACOBID, *map(str, flags)]
    environment = os.environ | {name: str(value) for name, value in variables.items()}
    return subprocess.run(command, capture_output=True, text=True, env=environment, timeout=60)


@pytest.fixture(scope="module")
def daemon():
    with Daemon("--workers", 2, env={"JACOBID_WORKERS": "5", "JACOBID_MAX_N": "9"}) as running:
        yield running


def test_help_and_version():
    assert re.fullmatch(r"jacobid \d+\.\d+\.\d+\n", run("--version").stdout)
    outcome = run("--help")
    assert outcome.returncode == 0 and "--max-memory BYTES" in outcome.stdout


@pytest.mark.parametrize(
    "flags, status, words",
    [
        (["--colour"], 2, "--colour is not a flag"),
        (["--workers"], 2, "--workers needs a value"),
        (["--threads", "0"], 2, "from 1 to 1024, not '0'"),
        (["--cors-origin", "example.org"], 2, "https://app.example.org"),
        (["--listen", "8080"], 1, "HOST:PORT"),
        (["--listen", "0.0.0.0:0"], 1, "--allow-anonymous"),
        (["--api-keys-file", os.devnull], 1, "holds no key"),
        (["--api-keys-file", __file__], 1, "line 1"),
        (["--data-dir", os.devnull], 1, "--data-dir"),
    ],
)
def test_a_wrong_setting_is_explained(tmp_path, flags, status, words):
    outcome = run("--listen", "127.0.0.1:0", "--data-dir", tmp_path, *flags)
    assert outcome.returncode == status and words in outcome.stderr


def test_variables_count_and_flags_win(daemon):
    assert daemon.metric("workers") == 2
    assert "9" in daemon.post("/v1/jobs", encode(matrix=symmetric(10))).json()["detail"]
    assert "JACOBID_MAX_BODY must be" in run(JACOBID_MAX_BODY="lots").stderr


def test_openmp_is_told_not_to_spin_unless_the_user_has_chosen():
    shown = {"OMP_DISPLAY_ENV": "verbose"}
    for chosen, spins in ({}, "2000"), ({"GOMP_SPINCOUNT": "7"}, "7"):
        with Daemon(env=shown | chosen) as daemon:
            assert re.findall(r"GOMP_SPINCOUNT = '(\d+)'", daemon.log)[-1] == spins


def test_llvms_openmp_is_told_so_too():
    with Daemon() as daemon, open(f"/proc/{daemon.process.pid}/environ", "rb") as environment:
        assert b"KMP_BLOCKTIME=0" in environment.read().split(b"\0")


@pytest.mark.parametrize("binding", [{"OMP_PROC_BIND": "true"}, {"OMP_PLACES": "threads"}])
def test_no_thread_is_bound_to_one_core(binding):
    with Daemon(env=binding) as daemon, Daemon() as unbound:
        for thread in os.listdir(f"/proc/{daemon.process.pid}/task"):
            assert os.sched_getaffinity(int(thread)) == os.sched_getaffinity(0)
        assert daemon.metric("workers") == unbound.metric("workers")


def test_the_default_store_is_in_the_state_folder(tmp_path):
    environment = os.environ | {"XDG_STATE_HOME": str(tmp_path / "state")}
    command = [JACOBID, "--listen", "127.0.0.1:0"]
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as process:
        greeting = process.stdout.readline() + process.stdout.readline()
        process.terminate()
    assert "curl" in greeting and process.returncode == 0
    assert (tmp_path / "state" / "jacobid" / "jobs.sqlite").exists()


def test_a_taken_port_and_the_health_check(tmp_path):
    with Daemon() as daemon:
        address = f"127.0.0.1:{daemon.port}"
        assert "cannot listen" in run("--listen", address, "--data-dir", tmp_path).stderr
        assert run("--health-check", JACOBID_LISTEN=address).returncode == 0
    assert run("--health-check", JACOBID_LISTEN=address).returncode == 1


def test_one_line_for_a_request_and_one_for_its_job(daemon):
    response = daemon.post("/v1/jobs?wait=60", b"[[1]]", {"X-Request-Id": "from-the-balancer"})
    assert response.headers["X-Request-Id"] == "from-the-balancer"
    until(lambda: "from-the-balancer" in daemon.log)
    job = response.json()["id"]
    job_line, request_line = [line for line in daemon.log.splitlines() if job in line]
    assert f"job id={job} status=succeeded n=1" in job_line
    assert "request id=from-the-balancer method=POST path=/v1/jobs status=200" in request_line


def test_a_request_cannot_forge_the_log(daemon):
    response = daemon.get("/x%0Aforged status=200", headers={"X-Request-Id": "a b"})
    own_id = response.headers["X-Request-Id"]
    line = until(lambda: re.search(f"id={own_id} .*", daemon.log))[0]
    assert re.fullmatch("[0-9a-f]{16}", own_id)
    assert "path=/x%0Aforged%20status%3D200 status=404" in line


def test_head_has_no_body(daemon):
    job = daemon.submit(matrix=[[1]])
    daemon.finish(job)
    for path in "/healthz", job + "/result", job + "/events":
        response = daemon.request("HEAD", path)
        assert (response.status_code, response.content) == (200, b"")


def test_strategy_routes(daemon):
    assert "row-cyclic" in daemon.get("/v1/strategies").text
    question = encode(blocks=4, strategy="row-cyclic")
    assert daemon.post("/v1/strategies/analyze", question).json()["class"] == "serial"
    question = encode(blocks=4, a="row-cyclic", b="column-cyclic")
    assert daemon.post("/v1/strategies/compare", question).json()["equivalent"]
    question = encode(partition=[1, 1, 1], strategy="row-cyclic", seed=1)
    assert daemon.post("/v1/strategies/operator", question).json()["order"] == 3
    assert daemon.post("/v1/strategies/analyze").status_code in (400, 422)


def test_metrics_count_what_happened():
    with Daemon("--workers", 1) as daemon:
        sweeps = daemon.solve(matrix=symmetric(9), block_size=2)["sweeps"]
        daemon.finish(daemon.submit(matrix=[[1]], max_sweeps=0))
        running, _ = daemon.submit_slow(), daemon.submit_slow()
        until(lambda: daemon.metric("queue_depth") == daemon.metric("jobs_running") == 1)
        text = daemon.get("/metrics").text
        assert daemon.metric("jobs_submitted_total") == 4
        assert daemon.metric("sweeps_sum") == sweeps
        assert daemon.metric("solve_seconds_count") == 2
        assert daemon.metric("queue_wait_seconds_count") == 3
        daemon.post(running + "/cancel")
        assert daemon.metric('jobs_ended_total{status="cancelled"}') == 1
        assert daemon.metric('http_responses_total{code="202"}') == 3
    subprocess.run(["promtool", "check", "metrics"], input=text, text=True, check=True)
