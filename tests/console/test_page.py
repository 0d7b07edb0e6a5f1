"""Links, errors, keys, keyboards and screens."""
import json

import requests
from browser import until
from selenium.webdriver import ActionChains, Keys

MARKUP = "<img src=x id=injected><b>bold</b>"


def test_a_link_survives_a_reload_and_the_back_button_works(page, daemon):
    page.example("Strategies")
    first = page.run(strategy="modulus")
    second = page.run(strategy="column-cyclic")
    page["#pick-3"].click()
    page.driver.refresh()
    page.await_job()
    page.unfold_work()
    until(lambda: page.plotted("vector") == [daemon.finish(second)["eigenvectors"][2]])
    until(lambda: page.texts("#legend a") == ["modulus", "column-cyclic"])
    assert page["#matrix"].get_property("value").startswith("%%MatrixMarket")
    until(lambda: page["#strategy"].get_property("value") == "column-cyclic")
    page.driver.back()
    page.wait_for("#job-detail", first[9:])


def test_recent_jobs_open_overlay_and_delete(tab, daemon):
    jobs = [daemon.submit(matrix=[[k]]) for k in range(10)]
    page = tab.open(daemon.url)
    until(lambda: len(page.texts("#recent li")) == 8)
    page["#recent-more"].click()
    until(lambda: len(page.texts("#recent li")) == 10)
    until(lambda: "queued" not in page.text("#recent") and "running" not in page.text("#recent"))
    page[f"#open-{jobs[4][9:]}"].click()
    page.await_job()
    assert page.plotted("spectrum")[0] == [4]
    page[f"#overlay-{jobs[0][9:]}"].click()
    until(lambda: len(page.plotted("convergence")) == 2)

    page["#delete"].click()
    page.driver.switch_to.alert.accept()
    until(lambda: len(page.texts("#recent li")) == 9)
    assert page.job == jobs[0]
    page.open(f"{daemon.url}/#job={jobs[4][9:]}")
    page.wait_for("#job-error", daemon.get(jobs[4]).json()["detail"])


def test_errors_stand_beside_their_input(page):
    for fields, place, words in [
        ({}, "matrix", "Paste a matrix"),
        ({"matrix": "1 2\n3 4"}, "matrix", "symmetric"),
        ({"matrix": "2 1\n1 2", "partition": "1,2"}, "partition", "partition"),
        ({"partition": "big"}, "partition", "block_size"),
        ({"partition": "1", "strategy": "a list of pairs…", "pairs": "1-3"}, "strategy", "3"),
        ({"strategy": "default", "tolerance": "2"}, "tuning", "tolerance"),
        ({"tolerance": "0", "b": "1 0\n0 x"}, "b", "line 2"),
    ]:
        page.fill(**fields)
        page["#run"].click()
        page.wait_for(f"#{place}-error", words)
        assert len(page.texts(".error")) == 1
        assert page.driver.switch_to.active_element.get_attribute("aria-invalid") == "true"
    page.run("failed", matrix="1 0\n0 -1", b="1 2\n2 1")
    page.wait_for("#job-error", "positive definite")


def test_users_text_stays_text(page, tmp_path):
    page.fill(matrix=f"1,2\n2,{MARKUP}")
    page["#run"].click()
    page.wait_for("#matrix-error", "<img src=x")

    file = tmp_path / "<img src=x id=injected>.json"
    file.write_text(json.dumps({"matrix": [[2, 1], [1, 2]], "labels": [MARKUP, "=1+1"]}))
    page["#matrix-file"].send_keys(str(file))
    page.run()
    page.wait_for("#recent", file.name)
    assert page.text("#job-title") == file.name
    assert page.script("return document.querySelector('#injected')") is None


def test_the_policy_is_strict_and_nothing_comes_from_outside(page, daemon):
    policy = daemon.get("/").headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "unsafe" not in policy and "*" not in policy
    page.example("Graded")
    page.run()
    assert len(page.fetched("")) > 20
    assert all(url.startswith((daemon.url + "/", "data:")) for url in page.fetched(""))


def test_keys(tab, start, locked, key):
    daemon = start(*locked, key=key)
    page = tab.open(daemon.url)
    page.wait_for("#key-title", "API key")
    page.fill(key="wrong" + Keys.ENTER)
    page.wait_for("#key-error", "not known")
    page.fill(key=key + Keys.ENTER)
    page.unfold_work()
    page.wait_for("#ordering-facts", "serial")
    page.example("Hilbert")
    job = page.run(strategy="modulus")
    page.driver.refresh()
    page.await_job()
    until(lambda: page.plotted("vector") == daemon.finish(job)["eigenvectors"][:1])
    link = page["#downloads a"].get_property("href")
    assert requests.get(link, proxies={"http": ""}).ok

    command = page.copied("curl") + page.copied("python")
    assert "$JACOBID_KEY" in command and 'environ["JACOBID_KEY"]' in command
    kept = page.script("return JSON.stringify(localStorage)")
    assert key not in command + kept + page.driver.current_url + "".join(page.fetched(""))
    page["#key-open"].click()
    page["#key-forget"].click()
    page.wait_for("#job-error", "API key")


def test_six_waiting_jobs_leave_room_to_cancel_and_outlast_a_restart(tab, start):
    daemon = start("--workers", 0)
    jobs = [daemon.submit(matrix=[[2, k], [k, 2]])[9:] for k in range(6)]
    page = tab.open(f"{daemon.url}/#job={jobs[0]}&with={','.join(jobs[1:])}")
    page.await_job("queued")
    page["#cancel"].click()
    page.await_job("cancelled")
    page.unfold_work()
    page[f"#legend-{jobs[1]}"].click()
    page.await_job("queued")
    daemon.stop()
    page.wait_for("#job-error", "does not answer")
    daemon.start("--workers", 1)
    page.await_job()
    until(lambda: sum(map(bool, page.plotted("convergence"))) == 5)
    assert not page.text("#job-error")


def test_keyboard_alone(page, daemon):
    press, tab_to = page.press, page.tab_to
    tab_to("matrix")
    press("2 1\n1 2")
    ActionChains(page.driver).key_down(Keys.CONTROL).send_keys("\n").key_up(Keys.CONTROL).perform()
    vectors = daemon.finish(until(lambda: page.job))["eigenvectors"]
    page.await_job()
    tab_to("chosen")
    press(Keys.ARROW_UP)
    until(lambda: page.plotted("vector") == [vectors[1]])
    tab_to("pick-1")
    press(Keys.ENTER)
    until(lambda: page.plotted("vector") == [vectors[0]])
    assert page.script("return document.activeElement.id") == "pick-1"
    unnamed = page.script(
        """return [...document.querySelectorAll("input, select, textarea, button, a, [role=img]")]
        .filter(e => e.checkVisibility() && !(e.labels?.length || e.ariaLabel || e.innerText))"""
    )
    assert unnamed == []


def test_themes_and_a_narrow_screen(page):
    def is_dark():
        ground = page.script("return getComputedStyle(document.body).backgroundColor")
        return int(ground[4:].split(",")[0]) < 128

    def line_colour():
        return page.script("return Chart.getChart('spectrum').data.datasets[0].borderColor")

    page.example("Graded")
    page.run()
    light = line_colour()
    assert not is_dark()
    page.emulate(width=320, scheme="dark")
    assert is_dark()
    until(lambda: line_colour() != light)
    until(lambda: page.width <= 320)
    page["#theme"].click()
    page.driver.refresh()
    page.wait_for("#theme", "light")
    assert not is_dark()
