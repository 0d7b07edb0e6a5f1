#!/usr/bin/python3
"""Usage: PYTHONPATH=tests/service tests/console/screenshots.py FOLDER

Photographs the console. Its console.png is the one in docs.
"""
import sys
import time
from pathlib import Path

from browser import Page, start_chromium
from harness import Daemon

with Daemon("--threads", 1) as daemon, start_chromium() as driver:
    page = Page(driver)

    def photograph(name, **screen):
        page.emulate(**screen)
        time.sleep(0.5)
        driver.save_screenshot(str(Path(sys.argv[1]) / f"{name}.png"))
        page.emulate()

    page.open(daemon.url)
    photograph("empty")
    page.example("Beam modes")
    page.run()
    page["#pick-3"].click()
    photograph("console", scale=1.25)
    photograph("narrow", width=390, height=2900)
    for label in ("Parcels", "Graded", "Complex"):
        page.example(label)
        page.run()
        photograph(label.lower(), scheme="dark" if label == "Complex" else "light")
    page.example("Strategies")
    page["#compare"].click()
    page.wait_for("#compared", "not proven")
    photograph("strategies")
    page.open(daemon.url + "/reference")
    photograph("reference")
    print(*page.complaints(), sep="\n")
