"""From a matrix to its result, as the page shows it."""
import io
import json
import math
import os
import subprocess
from fractions import Fraction

import numpy as np
import pytest
import requests
from browser import until
from harness import npy, symmetric
from selenium.webdriver import Keys

PASTE = """
const data = new DataTransfer();
data.setData("text/plain", arguments[0]);
const init = {clipboardData: data, cancelable: true};
document.querySelector("#matrix").dispatchEvent(new ClipboardEvent("paste", init));
"""


def run_copied_command(page, folder):
    command = page.copied("curl")
    environment = {**os.environ, "no_proxy": "*"}
    done = subprocess.run(
        ["sh"], input=command.encode(), cwd=folder, env=environment, capture_output=True, check=True
    )
    return json.loads(done.stdout)


def test_examples_show_the_daemons_numbers(page, daemon):
    labels = page.texts("#examples button")
    assert {"Beam modes", "Parcels", "Stack", "Complex"} < set(labels)
    page.unfold_work()
    for label in ("Hilbert", "Graded", "Strategies", "Membrane"):
        page.example(label)
        result = daemon.get(page.run() + "/result?select=1,4").json()
        until(lambda: page.plotted("vector") == result["eigenvectors"][:1])
        assert page.plotted("convergence") == [result["off_norms"]]
        assert page.plotted("spectrum")[0][:4] == result["eigenvalues"]
        assert page.facts("#figures")["Method"] == result["method"]
        rows = page.rows("#values")
        assert len(rows) == min(result["n"], 10)
        for row, value, bound in zip(rows, result["eigenvalues"], result["error_bounds"]):
            assert float(row[1]) == value
            printing = abs(Fraction(row[1]) - Fraction(value))
            assert bound + printing <= float(row[2]) <= 1.11 * (bound + 5e-17 * abs(value))
            assert int(row[3]) == min(16, math.floor(math.log10(abs(value) / bound)))


def test_the_spectrum_is_on_a_signed_log_scale_or_a_linear_one(page):
    page.run(matrix=json.dumps(np.diag([-1e100, -1e-100, 0, 1e-100, 1, 1e100]).tolist()))
    proven, doubtful, _ = page.plotted("spectrum", "y")
    a, b, zero, c, d, e = sorted(proven + doubtful)
    assert (a, b, zero) == (-e, -c, 0) and c > 0
    assert (d - c, e - d) == pytest.approx((100, 100))
    page["#spectrum-log"].click()
    until(lambda: page.plotted("spectrum", "y") == page.plotted("spectrum"))


def test_unproven_digits_are_not_shown_as_proven(page):
    page.run("unconverged", matrix="1 9 9\n9 1 9\n9 9 1", partition=1, max_sweeps=0)
    assert page.texts("#values .digits") == ["none"] * 3
    assert page.text("#values b").strip() == ""
    assert [len(series) for series in page.plotted("spectrum")] == [0, 3, 1]
    assert "not converged" in page.text("#warnings")


def test_strategies_are_overlaid_and_drawn_beside_their_class(page, daemon):
    page.example("Strategies")
    page.unfold_work()
    curves = []
    for name, verdict in [("modulus", "proven"), ("round-robin", "not proven")]:
        result = daemon.finish(page.run(strategy=name))
        curves.append(result["off_norms"])
        page.wait_for("#ordering-facts", result["strategy"]["class"])
        assert page.facts("#ordering-facts")["Convergence"] == verdict
        assert page.text("#ordering-subject") == f"{name} on 8 blocks"
    assert page.plotted("convergence") == curves
    assert page.texts("#legend a") == ["modulus", "round-robin"]
    assert page.plotted("convergence", "y")[0][0] - page.plotted("convergence", "y")[0][-1] == (
        pytest.approx(math.log10(curves[0][0] / curves[0][-1]))
    )

    analysis = daemon.post("/v1/strategies/analyze", '{"blocks": 8, "strategy": "round-robin"}')
    greens = page.script(
        """const canvas = document.querySelector("#ordering"), side = canvas.width / 8;
        return arguments[0].map(([i, j]) => canvas.getContext("2d")
            .getImageData((j - 0.9) * side, (i - 0.9) * side, 1, 1).data[1]);""",
        analysis.json()["pairs"],
    )
    assert greens == sorted(set(greens)), "each step is lighter than the one before"

    page["#legend button"].click()
    until(lambda: page.plotted("convergence") == curves[1:])


def test_an_examples_settings_stay_for_an_edit_and_go_with_its_matrix(page):
    page.example("Strategies")
    page["#matrix"].send_keys("\n")
    assert page["#partition"].get_property("value") == "3"
    page["#matrix"].send_keys(Keys.CONTROL + "a" + Keys.NULL + "7")
    assert page["#partition"].get_property("value") == ""


def test_seeds_and_lists_of_pairs(page, daemon):
    page.example("Hilbert")
    page.unfold_work()
    job = page.run(partition="3, 4, 5", strategy="row-permuted", seed=7)
    assert (daemon.finish(job)["partition"], daemon.finish(job)["strategy"]["seed"]) == (
        [3, 4, 5],
        7,
    )
    job = page.run(strategy="a list of pairs…", pairs="1-2 1-3 2-3 1-2")
    assert daemon.finish(job)["strategy"]["kind"] == "quasi-cyclic"
    page.wait_for("#ordering-facts", "Steps in a sweep\n4")


def test_sweeps_arrive_live_and_a_job_can_be_cancelled(page, daemon, tmp_path):
    (tmp_path / "slow.npy").write_bytes(npy(symmetric(700)))
    page["#matrix-file"].send_keys(str(tmp_path / "slow.npy"))
    job = page.run("running", partition=1)
    until(lambda: any(page.plotted("convergence")))
    page.wait_for("#activity", "jacobi, sweep")
    first = page.text("#clock")
    until(lambda: page.text("#clock") > first)
    assert page.is_on_screen("#progress")
    page["#cancel"].click()
    page.await_job("cancelled")
    assert daemon.status(job) == "cancelled"
    assert not page.text("#cancel, #progress, #result, #job-error")


def test_files_pairs_and_long_text_run_again_as_curl(page, daemon, tmp_path):
    name = """it's a "matrix", $HOME; @.txt"""
    (tmp_path / name).write_text("2 1\n1 2\n")
    page.drop(tmp_path / name)
    page.run(b="# MATRIX B 'q' $(exit)\n4 0\n0 4", order="descending")
    assert page.text("#job-title") == name
    assert page.plotted("spectrum")[0] == pytest.approx([0.75, 0.25])
    assert (
        run_copied_command(page, tmp_path)["result"]["eigenvalues"] == page.plotted("spectrum")[0]
    )

    page["#matrix-remove"].click()
    page.fill(matrix="# MATRIX\nMATRIX,B\n3,1\n1,3")
    values = daemon.finish(page.run())["eigenvalues"]
    assert run_copied_command(page, tmp_path)["result"]["eigenvalues"] == values

    page.fill(b="")
    page["#b"].send_keys(" ")
    page.script(PASTE, json.dumps(symmetric(100).tolist()))
    values = daemon.finish(page.run())["eigenvalues"]
    assert len(values) == 100
    assert run_copied_command(page, tmp_path)["result"]["eigenvalues"] == values


def test_a_job_from_elsewhere_with_downloads(page, daemon, tmp_path):
    job = daemon.submit(matrix=symmetric(40), select=[11, 30])
    result = daemon.finish(job)
    page.open(f"{daemon.url}/#job={job[9:]}").await_job()
    assert run_copied_command(page, tmp_path)["eigenvalues"] == result["eigenvalues"]
    page["#page-on"].click()
    until(lambda: page.plotted("vector") == [result["eigenvectors"][10]])
    assert page.texts("#values button") == [str(k) for k in range(21, 31)]

    until(lambda: len(page.texts("#downloads a")) == 9)
    links = page.script("return [...document.querySelectorAll('#downloads a')].map(a => a.href)")
    files = {link.split("/")[-1]: requests.get(link, proxies={"http": ""}) for link in links}
    assert all(file.ok for file in files.values())
    assert (
        np.load(io.BytesIO(files["eigenvectors.npy"].content)).T.tolist() == result["eigenvectors"]
    )


def test_order_2000_fetches_only_what_is_shown(page, daemon):
    values = np.linspace(-5, 7, 2000)
    places = list(range(1, 2001))
    matrix = {"format": "coordinate", "n": 2000, "rows": places, "cols": places, "values": values}
    job = daemon.submit(matrix=matrix, method="jacobi", certify=False)
    assert daemon.get(job + "?wait=60&vectors=false").json()["status"] == "succeeded"
    page.open(f"{daemon.url}/#job={job[9:]}&k=1500").await_job()
    until(lambda: page.plotted("vector") == [np.eye(2000)[1499].tolist()])
    assert page.plotted("spectrum")[0] == values.tolist()
    assert len(page.texts("#values tr")) == 10
    assert page.fetched("/v1/jobs/") == [
        f"{daemon.url}{job}",
        f"{daemon.url}{job}/eigenvectors.npy?select=1500,1500",
        f"{daemon.url}{job}/events?vectors=false",
    ]
