"""What an engineer, a statistician and a researcher see, and each kind of problem."""
import io
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import requests
from browser import until
from harness import JACOBID, npy
from selenium.webdriver import Keys

ROOT = Path(__file__).resolve().parents[2]
STIFFNESS, MASS, LUMPED = (
    ROOT / "api/examples" / name for name in ("beam.mtx", "beam-mass.mtx", "beam-lumped.mtx")
)
MARKUP = "<img src=x id=injected>"


def output_of(program, text, folder):
    environment = {
        **os.environ,
        "PATH": f"{Path(JACOBID).resolve().parent}:{os.environ['PATH']}",
        "PYTHONPATH": str(ROOT / "api/clients/python"),
    }
    done = subprocess.run(
        [program], input=text, cwd=folder, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, text + done.stderr
    return done.stdout


def numbers_in(text):
    return [float(word) for word in re.findall(r"[\d.]+(?:e[-+]\d+)?", text)]


def test_frequencies_from_two_dropped_files(page, daemon):
    page.drop(MASS, STIFFNESS, LUMPED)
    page.wait_for("#matrix-error", "not 3")
    page.drop(STIFFNESS, STIFFNESS.with_name("beam.json"))
    page.wait_for("#b-name", "beam.mtx")
    page.drop(MASS, STIFFNESS)
    assert [name.split()[0] for name in page.texts(".held span")] == ["beam.mtx", "beam-mass.mtx"]
    assert page.text("#equation") == "A x = λ B x"
    result = daemon.finish(page.run())
    hertz = np.sqrt(result["eigenvalues"]) / (2 * np.pi)
    assert page.text("#headline") == "Lowest frequencies: 16.054 Hz, 100.61 Hz, 281.74 Hz"
    assert [float(row[1]) for row in page.rows("#values")] == pytest.approx(hertz[:10], rel=1e-6)
    assert page.text("#job-equation") == "A x = λ B x"
    assert "B is beam-mass.mtx, 24 by 24" in page.text("#job-inputs")
    mode = result["eigenvectors"][0]
    until(lambda: page.plotted("vector") == [mode[0::2], mode[1::2]])
    assert all(map(page.is_on_screen, ["#headline", "#values", "#spectrum", "#vector", "#run"]))
    assert not page.text("#convergence-title")

    assert "16.053987" in output_of("sh", page.copied("terminal"), STIFFNESS.parent)
    printed = output_of(sys.executable, page.copied("python"), STIFFNESS.parent)
    assert numbers_in(printed) == pytest.approx(hertz)

    page["#swap"].click()
    assert page.text("#matrix-name").startswith("beam-mass.mtx")
    page.wait_for("#job-status", "earlier input")
    page["#swap"].click()
    page.wait_for("#job-status", "succeeded")

    page.emulate(width=390, height=800)
    page.drop(LUMPED, onto="#b-source")
    page.run()
    page.wait_for("#answer-note", "12 infinite eigenvalues")
    until(lambda: page.is_on_screen("#headline") and page.width <= 390)


def test_a_free_body_and_an_unstable_one(page):
    page.run(goal="Natural frequencies", matrix="1 -1 0\n-1 1 0\n0 0 -4", b="1 0 0\n0 1 0\n0 0 1")
    assert [row[1] for row in page.rows("#values")] == ["none, as λ < 0", "0", "0.2250791"]
    assert page.text("#headline") == "Lowest nonzero frequency: 0.22508 Hz"


def test_b_counts_only_while_it_is_seen(page, daemon):
    page.fill(matrix="3 0\n0 4", b="2 0\n0 2", goal="Singular values")
    assert not page.text("#b-label") and page.text("#equation") == "A = U Σ V'"
    assert daemon.finish(page.run())["singular_values"] == [4, 3]
    page.example("Beam modes")
    page["#matrix"].send_keys(Keys.CONTROL + "a" + Keys.NULL + "7")
    assert page.text("#equation") == "A x = λ x"


def test_principal_components_of_a_table_by_keyboard(page, tmp_path):
    data = np.random.default_rng(1).standard_normal((30, 3)) @ [[5, 2, 0], [0, 3, 1], [0, 0, 1]] + 9
    labels = [MARKUP, "=1+1", "größe"]
    file = tmp_path / "-it's $HOME.csv"
    np.savetxt(file, data, delimiter=",", header=",".join(labels), comments="", encoding="utf-8")
    variances, vectors = np.linalg.eigh(np.cov(data.T))
    variances, vectors = variances[::-1], vectors[:, ::-1]
    shares = variances / variances.sum()

    page.drop(file)
    page.tab_to("run")
    page.press(Keys.ENTER)
    page.wait_for("#remedies", "principal components")
    page.tab_to("remedy-components")
    page.press(Keys.ENTER)
    page.wait_for("#headline", f"explains {shares[0]:.1%} of the variance")
    assert [float(row[1]) for row in page.rows("#values")] == pytest.approx(variances, rel=1e-5)
    own, cumulative, _ = page.plotted("spectrum")
    assert own + cumulative == pytest.approx([*100 * shares, *100 * shares.cumsum()])
    loadings = until(lambda: page.rows("#loadings-rows"))
    assert [row[0] for row in loadings] == labels
    found = np.array([row[1:] for row in loadings], float)
    assert np.abs(found.T @ vectors) == pytest.approx(np.eye(3), abs=1e-3)
    assert page.script("return document.querySelector('#injected')") is None

    assert f"{shares[0]:.4%}" in output_of("sh", page.copied("terminal"), tmp_path)
    printed = output_of(sys.executable, page.copied("python"), tmp_path)
    assert numbers_in(printed) == pytest.approx(shares)
    link = page["[download='right_vectors.csv']"].get_property("href")
    assert "größe" in requests.get(link, proxies={"http": ""}).content.decode()

    page.tab_to("view-values")
    page.press(Keys.ENTER)
    page.wait_for("#headline", "3 singular values")
    page.tab_to("side")
    page.press(Keys.ARROW_DOWN)
    until(lambda: len(page.plotted("vector")[0]) == 30)
    assert page.copied("link").endswith("&view=values")


def test_a_column_of_words_gets_advice(page):
    page.fill(goal="Principal components of a data table", matrix="a,b,kind\n1,2,x\n3,5,y\n4,4,x")
    page["#run"].click()
    page.wait_for("#matrix-error", "move it to the front")
    page.run(matrix="kind,a,b\nx,1,2\ny,3,5\nx,4,4")
    assert "3 rows of 2 variables" in page.text("#answer-note")


def test_components_count_from_the_largest_eigenvalue(page):
    page.run(matrix=",a,b\na,1,0\nb,0,3")
    page["#view-components"].click()
    page.wait_for("#headline", "75.0%")
    assert [row[:2] for row in page.rows("#values")] == [["1", "3.00000"], ["2", "1.00000"]]
    assert [row[:2] for row in until(lambda: page.rows("#loadings-rows"))][1] == ["b", "+1.0000"]


def test_strategies_in_one_plot_and_one_table(page, daemon):
    page.example("Strategies")
    page["#compare"].click()
    until(lambda: sum("proven" in row[-1] for row in page.rows("#compared")) == 3)
    jobs = reversed(daemon.get("/v1/jobs").json()["jobs"])
    results = {
        r["strategy"]["name"]: r for r in (daemon.finish(f"/v1/jobs/{j['id']}") for j in jobs)
    }
    rows = page.rows("#compared")
    assert {row[0] for row in rows} == set(results) == {"row-cyclic", "modulus", "round-robin"}
    assert page.plotted("convergence") == [results[row[0]]["off_norms"] for row in rows]
    for name, sweeps, time, _, narrowest, _ in rows:
        result = results[name]
        assert (int(sweeps), narrowest) == (result["sweeps"], result["strategy"]["class"])
        seconds = numbers_in(time)[0] / (1000 if "ms" in time else 1)
        assert seconds == pytest.approx(result["timing"]["solve_seconds"], rel=0.06)
    assert page.is_on_screen("#compared") and page.is_on_screen("#convergence")
    assert page.text("#job-status") == "succeeded"


def test_pasted_text_and_every_kind_of_option_are_copied(page, tmp_path):
    text = "# \"q\" \\ 'MATRIX' $(exit) é\n2 1 0\n1 2 0\n0 0 9"
    fields = {"select": 2, "partition": "1,1,1", "strategy": "row-permuted", "seed": 7}
    page.run(matrix=text, b="2 0 0\n0 2 0\n0 0 2", vectors="no", precision="1e-9", **fields)
    page.wait_for("#vector-empty", "did not ask")
    assert numbers_in(output_of(sys.executable, page.copied("python"), tmp_path)) == [0.5, 1.5]
    table = output_of("sh", page.copied("terminal"), tmp_path).splitlines()
    assert [float(line.split()[1]) for line in table[2:4]] == [0.5, 1.5]


def test_clusters_warnings_and_no_values_at_all(page):
    page.run(matrix="2 1 1\n1 2 1\n1 1 2", precision=0.5)
    meaning = page.facts("#meaning")
    assert meaning["Cluster"].startswith("Eigenvalues 1 and 2 are equal")
    assert "no digit" in meaning["Sensitivity"]
    assert len(page.texts("#values .cluster")) == 2
    assert page.is_on_screen("#warnings")
    page.run(interval="7,8")
    page.wait_for("#answer-note", "None lies in the interval")
    assert not page.text("#result")


def test_a_skew_matrix_has_complex_vectors(page, daemon):
    page.fill(matrix="0 1 0\n-1 0 2\n0 -2 0")
    page["#run"].click()
    page.wait_for("#remedies", "skew")
    page["#remedy-skew"].click()
    vectors = daemon.finish(until(lambda: page.job))["eigenvectors"]
    until(lambda: page.plotted("vector") == [vectors["real"][0], vectors["imag"][0]])
    assert page.text("#job-equation") == page.text("#equation") == "A x = i λ x"


def test_a_complex_stack_with_a_member_that_fails(page, daemon, tmp_path):
    stack = np.random.default_rng(2).standard_normal((3, 4, 4, 2)) @ [1, 1j]
    stack[::2] += stack[::2].conj().swapaxes(1, 2)
    (tmp_path / "stack.npy").write_bytes(npy(stack))
    page.drop(tmp_path / "stack.npy")
    result = daemon.finish(page.run())
    page["#failed-2"].click()
    page.wait_for("#answer-note", result["errors"][0]["detail"][1:])
    page["#member"].send_keys(Keys.ARROW_UP)
    until(lambda: page.plotted("spectrum")[0] == result["eigenvalues"][2])
    page["#pick-2"].click()
    page.driver.refresh()
    page.await_job()
    parts = [result["eigenvectors"][part][2][1] for part in ("real", "imag")]
    until(lambda: page.plotted("vector") == parts)


def test_only_the_member_with_an_infinite_value_speaks_of_it(page, daemon):
    job = daemon.submit(matrix=np.array([np.eye(2)] * 2), b=np.array([np.eye(2), np.diag([1, 0])]))
    page.open(f"{daemon.url}/#job={job[9:]}").await_job()
    assert "infinite" not in page.text("#answer-note")
    page["#member"].send_keys(Keys.ARROW_UP)
    page.wait_for("#answer-note", "1 of 2 values. The others are infinite")


def test_variables_are_chosen_in_a_file_with_several(page, daemon, tmp_path):
    file = io.BytesIO()
    np.savez(file, K=np.diag([2.0, 6]), t=np.ones(5), **{MARKUP: 2 * np.eye(2)})
    (tmp_path / "model.npz").write_bytes(file.getvalue())
    page.drop(tmp_path / "model.npz")
    page["#run"].click()
    page.wait_for("#variable-choices", f"{MARKUP} 2 by 2")
    page["#variable-choices [value=K]"].click()
    page["#b_variable-choices :nth-child(2)"].click()
    assert page.text("#equation") == "A x = λ B x"
    assert daemon.finish(page.run())["eigenvalues"] == [1, 3]
    assert f"B is {MARKUP} in model.npz" in page.text("#job-inputs")
    page["#swap"].click()
    assert daemon.finish(page.run())["eigenvalues"] == [1 / 3, 1]
    page.drop(STIFFNESS)
    assert page.text("#equation") == "A x = λ x" and not page.text("#variables")
