"""The installed Python package."""
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.linalg
import scipy.sparse
from checks import A, B, assert_close, code_of
from installing import ROOT, blocks, copy_of, pip, run

from harness import PATIENCE, Daemon, symmetric, until
from relay import BROKEN_DOWNLOAD, BROKEN_STREAM, LOST_ANSWER, Relay, refusal

pytestmark = pytest.mark.filterwarnings("error")

KEY = "a-key-for-this-test-only"


@pytest.mark.parametrize("b", [None, B], ids=["standard", "pair"])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"subset_by_index": [1, 3]},
        {"subset_by_index": (6, 6), "overwrite_a": True, "check_finite": False, "type": 1},
    ],
    ids=str,
)
def test_eigh_is_scipys(solver, b, options):
    values, vectors = scipy.linalg.eigh(A.copy(), b, **options)
    w, v = solver.eigh(A, b, **options)
    assert_close(w, values)
    assert_close(abs(v), abs(vectors))
    assert_close(solver.eigvalsh(A, b, **options), values)
    assert_close(solver.eigh(A, b, eigvals_only=True, **options), values)
    assert v.flags.writeable and v.flags.aligned


WHOLE = np.round(10 * A)


@pytest.mark.parametrize(
    "holder",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        np.ma.array,
        scipy.sparse.csr_matrix,
        scipy.sparse.coo_array,
        pd.DataFrame,
        lambda a: pd.DataFrame(a).astype({0: "Int64", 1: "Float64"}),
        lambda a: np.kron(a, np.ones((2, 3)))[::2, ::3],
        lambda a: a[::-1, ::-1],
        lambda a: a.astype(">f8"),
        lambda a: a.astype("f4"),
        lambda a: a.astype("i2"),
    ],
)
def test_whatever_holds_the_matrix(solver, holder):
    assert_close(solver.eigvalsh(holder(WHOLE)), np.linalg.eigvalsh(WHOLE))


def test_a_dataframes_labels_come_back_and_must_be_aligned(solver):
    frame = pd.DataFrame(A, list("abcdefg"), list("abcdefg"))
    assert solver.eigh(frame).labels == list("abcdefg")
    assert code_of(solver.eigh, frame, frame.iloc[::-1, ::-1]) == "invalid_matrix"
    assert code_of(solver.eigh, frame.iloc[::-1], lower=True) == "invalid_matrix"


@pytest.mark.parametrize(
    "matrix, options, code",
    [
        (A, {"driver": "evr"}, "invalid_argument"),
        (A, {"b": B, "type": 2}, "invalid_argument"),
        (A, {"turbo": True}, "invalid_argument"),
        (A, {"vectors": False}, "invalid_argument"),
        (A, {"problem": "svd"}, "invalid_argument"),
        (A, {"lower": True, "triangle": "upper"}, "invalid_argument"),
        (A, {"subset_by_index": [-1, 2]}, "invalid_argument"),
        (A, {"subset_by_index": [0, 1], "select": [3, 4]}, "invalid_argument"),
        (A, {"subset_by_value": [2, 1]}, "invalid_argument"),
        (A, {"subset_by_index": [0, 7]}, "invalid_field"),
        (A, {"blok_size": 2}, "unknown_field"),
        (-B, {"signature": 1}, "not_positive_definite"),
        (A * np.nan, {}, "not_finite"),
        (A + np.triu(A * np.nan, 1), {"lower": True}, "not_finite"),
        (A[0], {}, "invalid_matrix"),
        (A[:3], {}, "not_square"),
        (np.ma.masked_less(A, 0), {}, "not_a_number"),
        (A.astype(str), {}, "not_a_number"),
        (pd.DataFrame([[1, "2"], [2, 1]]), {}, "not_a_number"),
        (scipy.sparse.eye(10**5), {}, "too_large"),
    ],
)
def test_what_cannot_be_honoured_is_an_error(solver, matrix, options, code):
    assert code_of(solver.eigh, matrix, **options) == code


def test_the_result_has_each_field_and_the_bits_of_a_job(solver, daemon):
    result, expected = pickle.loads(pickle.dumps(solver.eigh(A))), daemon.solve(matrix=A)
    assert set(vars(result)) == set(expected) and result[0] is result.eigenvalues
    assert result.error_bounds.tolist() == expected["error_bounds"]
    assert result.eigenvectors.T.tolist() == expected["eigenvectors"]
    with pytest.raises(AttributeError, match="no labels"):
        result.labels


def test_sweeps_and_warnings(solver, jacobid):
    sweeps = []
    with pytest.warns(jacobid.SolverWarning) as warned:
        result = solver.eigh(A, block_size=np.int64(1), max_sweeps=2, on_sweep=sweeps.append)
    assert [sweep["off_norm"] for sweep in sweeps] == result.off_norms and not result.converged
    assert [str(warning.message) for warning in warned] == result.warnings
    assert warned[0].filename == __file__


def test_files(solver):
    stiffness, mass = ROOT / "api/examples/beam.mtx", ROOT / "api/examples/beam-mass.mtx"
    result = solver.solve(stiffness, mass.read_bytes(), select=[1, 1])
    assert result.eigenvalues == pytest.approx([10174.7930671727])
    assert code_of(solver.solve, stiffness, b"") == "empty_body"


def test_threads_and_forks_get_their_own_answers(solver):
    matrices = [np.diag([k, k + 1]) for k in range(1, 40)]
    expected = [a.diagonal().tolist() for a in matrices]
    with ThreadPoolExecutor(3) as threads:
        assert [w.tolist() for w in threads.map(solver.eigvalsh, matrices)] == expected
    with multiprocessing.get_context("fork").Pool(2) as processes:
        assert [w.tolist() for w in processes.map(solver.eigvalsh, matrices)] == expected
    assert solver.eigvalsh(matrices[0]).tolist() == expected[0]


def solvers_under(pid):
    children = [path.read_text().split() for path in Path(f"/proc/{pid}/task").glob("*/children")]
    commands = {int(child): Path(f"/proc/{child}/cmdline") for child in sum(children, [])}
    return {child for child, file in commands.items() if file.read_bytes().endswith(b"\0pipe\0")}


def is_running(pid):
    try:
        return ") Z " not in Path(f"/proc/{pid}/stat").read_text()
    except (FileNotFoundError, ProcessLookupError):
        return False


def test_the_process_is_kept_and_is_replaced_if_it_dies(jacobid):
    jacobid.eigh(A)
    before = solvers_under(os.getpid())
    assert code_of(jacobid.eigh, A[:3]) and jacobid.eigh(A).converged
    assert before and solvers_under(os.getpid()) == before

    def kill_them(_):
        for pid in before:
            os.kill(pid, signal.SIGKILL)
            os.waitid(os.P_PID, pid, os.WEXITED | os.WNOWAIT)

    once = iter([kill_them])
    options = {"block_size": 1, "on_sweep": lambda sweep: next(once, str)(sweep)}
    assert code_of(jacobid.eigh, symmetric(600), **options) == "worker_lost"
    assert jacobid.eigh(A).converged


SLOW_CALL = """
import signal, sys, numpy as np, jacobid
signal.signal(signal.SIGINT, signal.default_int_handler)
solver = jacobid.Client(sys.argv[1]) if sys.argv[1:] else jacobid
a = np.random.default_rng(0).standard_normal((900, 900))
try:
    solver.eigh(a + a.T, block_size=1, threads=1)
except KeyboardInterrupt:
    print("interrupted", flush=True)
    input()
"""


@pytest.fixture
def start_slow_call(site):
    started = []

    def start(*url):
        command = [sys.executable, "-c", SLOW_CALL, *url]
        started.append(subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE))
        return started[-1]

    yield start
    for python in started:
        python.kill()
        python.communicate(timeout=PATIENCE)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_no_solve_outlives_its_call(start_slow_call, number):
    python = start_slow_call()
    (solver,) = until(lambda: solvers_under(python.pid))
    until(lambda: int(Path(f"/proc/{solver}/io").read_text().split()[1]) > 8 * 900**2)
    python.send_signal(number)
    until(lambda: not is_running(solver))
    assert python.stdout.readline() == (b"interrupted\n" if number == signal.SIGINT else b"")


def test_an_interrupt_cancels_a_job_whose_id_is_not_known_yet(start_slow_call):
    with Daemon("--workers", 0) as daemon:
        python = start_slow_call(daemon.url)
        until(lambda: daemon.get("/v1/jobs").json()["jobs"])
        python.send_signal(signal.SIGINT)
        assert python.stdout.readline() == b"interrupted\n"
        assert [job["status"] for job in daemon.get("/v1/jobs").json()["jobs"]] == ["cancelled"]


def test_an_exception_in_a_callback_cancels_the_job(jacobid, daemon):
    with pytest.raises(ZeroDivisionError):
        jacobid.Client(daemon.url).eigh(symmetric(600), block_size=1, on_sweep=lambda _: 1 / 0)
    assert daemon.get("/v1/jobs").json()["jobs"][0]["status"] == "cancelled"


def test_a_bad_network_makes_one_job_and_each_event_once(jacobid):
    faults = ("POST", refusal(503, 1)), LOST_ANSWER, BROKEN_STREAM, BROKEN_DOWNLOAD
    sweeps = []
    with Daemon() as daemon, Relay(daemon, *faults) as relay, jacobid.Client(relay.url) as client:
        result = client.eigh(A, block_size=1, on_sweep=sweeps.append)
        assert len(daemon.get("/v1/jobs").json()["jobs"]) == 1
    assert [sweep["off_norm"] for sweep in sweeps] == result.off_norms
    assert relay.requests[1][0] - relay.requests[0][0] >= 1


def test_keys_limits_and_a_restart(jacobid, tmp_path):
    (tmp_path / "keys").write_text(KEY)
    with Daemon("--api-keys-file", tmp_path / "keys", "--max-body", "64K", key=KEY) as daemon:
        assert code_of(jacobid.Client(daemon.url).eigh, A) == "unauthorized"
        client = jacobid.Client(daemon.url, key=KEY, patience=0)
        assert code_of(client.eigh, np.eye(1500)) == "body_too_large"
        assert client.eigh(A).converged and KEY not in repr(client)
        daemon.stop()
        assert code_of(client.eigh, A) == "unreachable"
        daemon.start()
        assert client.eigh(A).converged


def test_a_missing_program_says_how_to_get_it(site):
    script = "import jacobid\ntry: jacobid.eigh([[1]])\nexcept jacobid.Error as e: print(e.code, e)"
    said = run(sys.executable, "-c", script, env={"PYTHONPATH": str(site), "PATH": str(site)})
    assert said.startswith("not_installed") and "deploy/run" in said


def test_it_installs_from_git_and_imports_only_numpy(tmp_path, daemon):
    copy_of("python", tmp_path / "repository/api/clients")
    git = "git", "-C", tmp_path / "repository", "-c", "user.name=test", "-c", "user.email=test@test"
    for step in ["init"], ["add", "."], ["commit", "-m", "Test"]:
        run(*git, *step)
    url = f"git+file://{tmp_path}/repository#subdirectory=api/clients/python"
    pip("install", "--target", tmp_path / "site", url)
    script = """import importlib.metadata as m, sys, jacobid
print(jacobid.__version__, m.version("jacobid"), m.requires("jacobid"), "scipy" in sys.modules)"""
    version = daemon.get("/healthz").json()["version"]
    printed = run(sys.executable, "-c", script, cwd=tmp_path / "site").replace(" (", "(")
    assert printed == f"{version} {version} ['numpy(>=1.21)'] False\n"


def test_its_types_are_installed(site):
    assert (site / "jacobid/py.typed").exists()


def test_the_manual_shows_what_it_prints(site, daemon):
    script = "".join(text for language, text in blocks("python.md") if language == "python")
    shown = "".join(text for language, text in blocks("python.md") if language == "text")
    script = script.replace("http://localhost:8080", daemon.url)
    assert shown and run(sys.executable, "-c", script, cwd=site) == shown
