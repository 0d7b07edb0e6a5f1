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

    page.open(daemon.url)
    photograph("empty", scale=1.25)
    page.example("Beam")
    for strategy in ("row-cyclic", "round-robin", "modulus"):
        page.run(strategy=strategy)
    page["#pick-3"].click()
    page.script("scrollTo(0, 0)")
    photograph("console", height=896, scale=1.25)
    photograph("dark", height=1400, scheme="dark")
    photograph("narrow", width=390, height=3100)
    print(*page.complaints(), sep="\n")
