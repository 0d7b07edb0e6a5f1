"""`jacobid solve`, mostly both with and without a daemon."""
import json
import os
import re
import resource
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from terminal import BEAM, EXAMPLES, Terminal, run

from harness import PATIENCE, Daemon, npy, symmetric, until
from relay import BROKEN_DOWNLOAD, BROKEN_STREAM, LOST_ANSWER, Relay, refusal

PAIR = "2 1\n1 2\n"
KEY = "a-key-for-this-test-only"


ASIDE = ("timing", "stages", "input")


def numbers_of(result):
    return {name: value for name, value in result.items() if name not in ASIDE}


@pytest.fixture
def slow_job():
    Path("slow.npy").write_bytes(npy(symmetric(900)))
    return "slow.npy", "--block-size", 1, "--threads", 1


def test_it_has_the_bits_of_a_job(solve, daemon):
    a = symmetric(150)
    np.save("a.npy", a)
    printed = json.loads(run(*solve, "a.npy", "--format", "json").stdout)
    assert numbers_of(printed) == numbers_of(daemon.solve(matrix=a))


def test_it_prints_the_table_of_http(solve, daemon):
    files = {"matrix": BEAM[0].read_bytes(), "b": BEAM[1].read_bytes()}
    path, accept = f"/v1/jobs?wait={PATIENCE}&select=1,3", {"Accept": "text/plain"}
    done = run(*solve, *BEAM, "--select", "1,3")
    assert done.stdout == daemon.post(path, None, accept, files=files).text and not done.stderr
    assert "16.05398" in run(*solve, *BEAM, "--frequencies").stdout
    assert "75.0000%" in run(*solve, "-", "--variance", input=PAIR).stdout


def test_it_needs_no_store(tmp_path):
    run("solve", *BEAM, env={"HOME": str(tmp_path), "XDG_STATE_HOME": str(tmp_path)})
    assert not os.listdir()


def test_each_field_is_a_flag_with_its_help():
    contract = json.loads((EXAMPLES.parent / "openapi.json").read_text())
    text = run("solve", "--help").stdout
    for name in contract["components"]["schemas"]["JobOptions"]["properties"]:
        assert (
            len(re.findall(rf"^  --{name.replace('_', '-')} [A-Z,]*\s+\S.{{9}}", text, re.M)) == 1
        )
    assert "  jacobid solve K.mtx M.mtx" in text


@pytest.mark.parametrize("off", ["--no-vectors", "--vectors=no", "--vectors false"])
def test_spellings(off):
    flags = f"--block_size=3 --pivot-order sorted {off} --format json --strategy".split()
    done = run("solve", *flags, '{"name": "modulus", "reverse": true}', "--", BEAM[0])
    result = json.loads(done.stdout)
    assert (result["partition"][0], result["pivot_order"]) == (3, "sorted")
    assert result["strategy"]["reverse"] and "eigenvectors" not in result


@pytest.mark.parametrize(
    "words, said",
    [
        ("solve a --selct 1,3", "Did you mean --select?"),
        ("solve a --no-vectros", "Did you mean --no-vectors?"),
        ("solve a --freq", "Did you mean --frequencies?"),
        ("solve a --zzzzzz", "see jacobid solve --help"),
        ("solve a --\033[2J", "--?[2J is not a flag"),
        ("slove a", "Did you mean solve?"),
        (". a", "Did you mean jacobid solve .?"),
        ("--lisen x", "Did you mean --listen?"),
        ("solve", "Name a file"),
        ("solve a b c", "c is one argument too many"),
        ("solve a b --b c", "b is one file too many"),
        ("solve - -", "Only one"),
        ("solve a --select", "--select needs a value"),
        ("solve a --select 3,1", "--select: "),
        ("solve a --method fast", "j-jacobi"),
        ("solve a --certify=maybe", "true or false"),
        ("solve a --vectors --no-vectors", "given twice"),
        ("solve a --format xml", "--format must be"),
        ("solve a --output modes.xml", "must end in"),
        ("solve a --output modes.npz --format csv", "goes by the file's ending"),
        ("solve a --format json --frequencies", "is for the table"),
        ("solve a --array eigenvalues -o eigenvectors.csv", "would hold eigenvectors"),
        ("solve a --rows many", "--rows must be"),
        ("solve a --key-file k", "only with --server"),
        ("solve a --server ftp://localhost", "--server must be"),
        ("analyze modulus", "--blocks or --partition"),
        ("compare modulus --blocks 3", "A strategy is missing"),
    ],
)
def test_a_bad_flag_is_found_before_any_file_is_read(words, said):
    done = run(*words.split(), status=2)
    assert said in done.stderr and not done.stdout


@pytest.mark.parametrize(
    "words, said",
    [
        ("absent", "absent cannot be read: No such file"),
        (".", "Is a directory"),
        ("good empty", "empty is empty"),
        ("lopsided", "not symmetric"),
        ("negative --signature 1", "positive definite"),
        ("good --select 1,3", "only 2"),
        ("good --no-vectors -o values.csv -o eigenvectors.csv", "vectors"),
        ("good -o absent/out.csv", "absent/out.csv cannot be written"),
        ("good --format csv -o good", "good is an input"),
    ],
)
def test_a_failure_touches_no_file(solve, words, said):
    files = {"good": PAIR, "empty": "", "lopsided": "1 2\n3 4", "negative": "-1 0\n0 1"}
    files |= {"old.npz": "old"}
    for name, content in files.items():
        Path(name).write_text(content)
    done = run(*solve, "-o", "old.npz", *words.split(), status=1)
    assert said in done.stderr and not done.stdout
    assert {path.name: path.read_text() for path in Path().iterdir()} == files


def test_a_full_disk_leaves_the_old_file():
    Path("old.npz").write_text("old")

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    done = run("solve", *BEAM, "-o", "old.npz", status=1, preexec_fn=limit)
    assert "File too large" in done.stderr
    assert os.listdir() == ["old.npz"] and Path("old.npz").read_text() == "old"
    assert "No space" in run("solve", *BEAM, "--format=csv", "-o", "/dev/full", status=1).stderr


def test_a_matrix_too_large_for_the_machine_is_refused():
    header = "%%MatrixMarket matrix coordinate real symmetric\n900000 900000 1\n1 1 1\n"
    assert "900000" in run("solve", "-", input=header, status=1).stderr


def test_outputs_go_by_their_names(solve):
    names = "all.npz all.json w.csv w.npy w.mtx eigenvectors.npy table.txt -".split()
    done = run(*solve, *BEAM, *(f"--output={name}" for name in names))
    assert done.stdout == Path("table.txt").read_text()
    values, vectors = (np.load("all.npz")[name] for name in ("eigenvalues", "eigenvectors"))
    assert json.loads(Path("all.json").read_text())["eigenvalues"] == values.tolist()
    assert np.array_equal(np.loadtxt("w.csv", delimiter=",")[:, 0], values)
    assert np.array_equal(np.load("w.npy"), values)
    assert Path("w.mtx").read_text().startswith("%%MatrixMarket")
    assert np.array_equal(np.load("eigenvectors.npy"), vectors)
    flags = "--format csv --array eigenvectors --csv-labels --labels x,y".split()
    assert run(*solve, "-", *flags, input=PAIR).stdout.splitlines()[1].startswith('"x",')


def test_a_replaced_file_keeps_its_mode_and_its_links():
    Path("private.csv").touch(0o600)
    Path("link.csv").symlink_to("private.csv")
    run("solve", "-", "-o", "link.csv", input=PAIR)
    assert Path("link.csv").is_symlink() and Path("private.csv").stat().st_mode & 0o777 == 0o600
    assert np.loadtxt("private.csv", delimiter=",")[:, 0].tolist() == [1, 3]


def test_warnings_are_not_lost_without_the_table(solve):
    done = run(*solve, BEAM[0], "--block-size", 1, "--max-sweeps", 1, "--format", "json")
    warnings = json.loads(done.stdout)["warnings"]
    assert warnings and done.stderr.splitlines() == [f"jacobid: warning: {w}" for w in warnings]


def test_a_long_spectrum_is_shortened_only_on_a_terminal(solve):
    np.save("a.npy", symmetric(60))
    assert len(run(*solve, "a.npy").stdout.splitlines()) == 62
    with Terminal(*solve, "a.npy") as terminal:
        assert terminal.finish() == 0 and "38 of 60 values left out" in terminal.shown
    with Terminal(*solve, "a.npy", "--rows", "all") as terminal:
        assert terminal.finish() == 0 and "left out" not in terminal.shown


def test_long_work_shows_a_bar_and_ctrl_c_cancels_it(solve, daemon, slow_job):
    with Terminal(*solve, *slow_job, "-o", "out.npz", stdout=subprocess.DEVNULL) as terminal:
        terminal.wait_for("off-norm")
        terminal.press_ctrl_c()
        assert terminal.finish() == -signal.SIGINT
    assert re.search(r"\r\[[# ]+\] +\d+ s  jacobi: sweep \d+, off-norm \d", terminal.shown)
    assert "\r\033[K" in terminal.shown and os.listdir() == ["slow.npy"]
    if "--server" in solve:
        assert daemon.get("/v1/jobs").json()["jobs"][0]["status"] == "cancelled"


def test_keys():
    Path("keys").write_text(f"# The team's\n\n{KEY}\n")
    with Daemon("--api-keys-file", "keys", key=KEY) as daemon:
        words = "solve", *BEAM, "--server", daemon.url + "/"
        assert "JACOBID_KEY" in run(*words, status=1).stderr
        run(*words, env={"JACOBID_KEY": KEY})
        run(*words, "--key-file", "keys", env={"JACOBID_KEY": "wrong"})
        assert "secret" not in run(*words, env={"JACOBID_KEY": "a\r\nsecret"}, status=1).stderr


def test_a_bad_network_makes_one_job_and_a_whole_result():
    faults = ("POST", refusal(503, 1)), LOST_ANSWER, BROKEN_STREAM, BROKEN_DOWNLOAD
    with Daemon() as daemon, Relay(daemon, *faults) as relay:
        words = "solve", EXAMPLES / "beam.json"
        assert run(*words, "--server", relay.url).stdout == run(*words).stdout
        assert len(daemon.get("/v1/jobs").json()["jobs"]) == 1
    (first, _), (second, _), *later = relay.requests
    assert second - first >= 1
    assert sum("last_event_id=0" in line for _, line in later) == 1


def test_a_queued_job_is_cancelled_too():
    with Daemon("--workers", 0) as daemon:
        with Terminal("solve", *BEAM, "--server", daemon.url) as terminal:
            terminal.wait_for("queued")
            terminal.process.terminate()
            assert terminal.finish() == -signal.SIGTERM
        until(lambda: daemon.get("/v1/jobs?status=cancelled").json()["jobs"])


def test_what_is_no_daemon(daemon):
    with Relay(daemon, ("POST", refusal(404))) as relay:
        assert "status 404" in run("solve", *BEAM, "--server", relay.url, status=1).stderr
    with Relay(daemon, ("POST", refusal(429, 3600))) as relay:
        assert "status 429" in run("solve", *BEAM, "--server", relay.url, status=1).stderr


@pytest.mark.parametrize(
    "words, question",
    [
        ("analyze modulus --blocks 4 --rho 0.5", {"strategy": "modulus", "blocks": 4, "rho": 0.5}),
        ("compare row-cyclic modulus --blocks 9", {"a": "row-cyclic", "b": "modulus", "blocks": 9}),
        (
            "operator modulus --partition 3,2,1 --seed 99999999999",
            {"strategy": "modulus", "partition": [3, 2, 1], "seed": 99999999999},
        ),
    ],
)
def test_strategy_questions(solve, daemon, words, question):
    name, *rest = words.split()
    answer = daemon.post(f"/v1/strategies/{name}", json.dumps(question)).json()
    assert json.loads(run(name, *rest, *solve[1:], "--format", "json").stdout) == answer
    assert run(name, *rest, *solve[1:]).stdout.split()[0] == next(iter(answer))


def test_strategies_are_listed_and_checked(solve):
    assert "\nmodulus " in run("strategies", *solve[1:]).stdout
    assert "modulus" in run("analyze", "modulo", "--blocks", 4, *solve[1:], status=1).stderr


@pytest.mark.parametrize("name", ["model.npz", "model.mat"])
def test_a_pair_from_one_container(solve, name):
    arrays = {"K": np.diag([2.0, 12]), "M": np.diag([2.0, 4])}
    np.savez("model.npz", **arrays)
    scipy.io.savemat("model.mat", arrays)
    done = run(*solve, name, "--variable", "K", "--b-variable", "M", "--format", "json")
    assert json.loads(done.stdout)["eigenvalues"] == [1, 3]
