"""Headless Chromium, and the console's page as a user handles it."""
import base64
import json
import os
import shutil

import harness
from selenium import webdriver
from selenium.webdriver import ActionChains
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select

FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync --disable-dev-shm-usage --no-proxy-server
    --hide-scrollbars""".split()

DROP = """
const data = new DataTransfer();
for (const [name, content] of arguments[1])
    data.items.add(new File([Uint8Array.from(atob(content), c => c.charCodeAt(0))], name));
const init = {dataTransfer: data, bubbles: true, cancelable: true};
document.querySelector(arguments[0]).dispatchEvent(new DragEvent("drop", init));
"""


def start_chromium():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in FLAGS + (["--no-sandbox"] if os.geteuid() == 0 else []):
        options.add_argument(flag)
    # One foreign name leads to loopback, as after DNS rebinding. No other name leads anywhere.
    options.add_argument(
        "--host-resolver-rules=MAP rebound.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    )
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    return webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)


def until(condition):
    return harness.until(condition, 30)


class Page:
    def __init__(self, driver):
        self.driver = driver
        self.script = driver.execute_script

    def __getitem__(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def open(self, url):
        self.driver.get("about:blank")
        self.driver.get(url)
        self.wait_for("#theme", "Theme:")
        return self

    def emulate(self, width=1440, height=900, scheme="light", scale=1):
        metrics = {"width": width, "height": height, "deviceScaleFactor": scale, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
        features = [{"name": "prefers-color-scheme", "value": scheme}]
        self.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})

    def texts(self, selector):
        """Of the matches that can be seen."""
        return self.script(
            "return [...document.querySelectorAll(arguments[0])]"
            ".filter(e => e.checkVisibility()).map(e => e.innerText)",
            selector,
        )

    def text(self, selector):
        return "\n".join(self.texts(selector))

    def wait_for(self, selector, words):
        try:
            until(lambda: words in self.text(selector))
        except AssertionError:
            raise AssertionError(f"{words!r} is not in {selector}: {self.text('body')}") from None

    def facts(self, selector):
        return dict(text.split("\n") for text in self.texts(f"{selector} > div"))

    def fill(self, **fields):
        for name, value in fields.items():
            selector = f"#{name}, [name={name}]"
            self.script(
                "arguments[0].closest('details')?.setAttribute('open', '');"
                "arguments[0].scrollIntoView({block: 'nearest'})",
                self[selector],
            )
            if self[selector].tag_name == "select":
                until(lambda: value in self[selector].get_property("textContent"))
                Select(self[selector]).select_by_visible_text(value)
            else:
                self[selector].clear()
                self[selector].send_keys(str(value))

    def drop(self, *paths, onto="#job"):
        files = [(path.name, base64.b64encode(path.read_bytes()).decode()) for path in paths]
        self.script(DROP, onto, files)

    def press(self, *keys):
        ActionChains(self.driver).send_keys(*keys).perform()

    def tab_to(self, name):
        for _ in range(60):
            self.press(Keys.TAB)
            if self.script("return document.activeElement.id") == name:
                return
        raise AssertionError(f"Tab does not reach #{name}")

    def unfold_work(self):
        self["#work summary"].click()

    def rows(self, selector):
        return [[cell.strip() for cell in row.split("\t")] for row in self.texts(f"{selector} tr")]

    def copied(self, language):
        self[f"#copy-{language}"].click()
        until(lambda: self.text("#copy-title"))
        text = self["#copy-text"].get_property("value")
        self["#copy-close"].click()
        return text

    def is_on_screen(self, selector):
        return self.script(
            "const box = document.querySelector(arguments[0])?.getBoundingClientRect();"
            "return box?.height > 0 && 0 <= box.top && box.bottom <= innerHeight",
            selector,
        )

    @property
    def width(self):
        return self.script("return document.documentElement.scrollWidth")

    def example(self, label):
        self.driver.find_element(By.XPATH, f"//*[@id='examples']/*[.='{label}']").click()
        until(lambda: self.texts("#examples [aria-pressed=true]") == [label])

    @property
    def job(self):
        found = self.script("return new URLSearchParams(location.hash.slice(1)).get('job')")
        return found and f"/v1/jobs/{found}"

    def run(self, status="succeeded", **fields):
        """Presses Run, waits for the status, and returns the job's path."""
        self.fill(**fields)
        before = self.job
        self["#run"].click()
        until(lambda: self.job != before or self.text(".error"))
        assert not self.text(".error")
        self.await_job(status)
        return self.job

    def await_job(self, status="succeeded"):
        self.wait_for("#job-detail", self.job.split("/")[-1])
        self.wait_for("#job-status", status)
        if status in ("succeeded", "unconverged"):
            until(lambda: self.text("#headline"))

    def plotted(self, canvas, field="value"):
        """A list for each series of a plot."""
        series = self.script(
            "const plot = Chart.getChart(arguments[0]);"
            "return JSON.stringify(plot?.data.datasets.map(series => series.data) ?? [])",
            canvas,
        )
        return [[point[field] for point in points] for points in json.loads(series)]

    def fetched(self, part):
        """The URLs with this part that the page has loaded."""
        urls = self.script("return performance.getEntriesByType('resource').map(e => e.name)")
        return sorted(url for url in urls if part in url)

    def complaints(self):
        """Exceptions and violations of the security policy, since the last call."""
        entries = self.driver.get_log("browser")
        return [
            e["message"] for e in entries if e["level"] == "SEVERE" and e["source"] != "network"
        ]
