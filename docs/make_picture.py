"""Remake docs/demo.png, the map and an edge's queue from the demo's report. Needs Chromium and Playwright."""

import os
import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import sumo_stochnode as sn
from sumo_stochnode._demo import CONFIG

OFFLINE = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
OFFLINE += ["--disable-component-update", "--disable-sync"]

with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
    report = Path(scratch, "report.html")
    sn.write_report(sn.solve(sn.read_sumo(CONFIG), period=300), report)
    program = shutil.which(os.environ.get("CHROMIUM", "chromium"))
    browser = playwright.chromium.launch(executable_path=program, args=OFFLINE)
    page = browser.new_page(viewport={"width": 1200, "height": 1400})
    page.goto(report.as_uri())
    page.wait_for_selector("#detail svg")
    page.locator("#explorer").screenshot(path=Path(__file__).with_name("demo.png"))
