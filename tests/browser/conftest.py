"""Headless Chromium for the report's tests. Run them with `python -m pytest tests/browser`."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="session")
def browser():
    names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    program = next(filter(None, map(shutil.which, names)), None)
    assert program, "These tests need Chromium on the PATH, or its path in CHROMIUM."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=OFFLINE)


@pytest.fixture
def open_page(browser):
    """Open a local file. The test fails on any console error, dialog, or request for something else."""
    context = browser.new_context(viewport={"width": 1360, "height": 1800}, offline=True)
    problems = []

    def open_file(path):
        page = context.new_page()
        page.on("pageerror", lambda error: problems.append(error.stack))
        page.on("console", lambda message: problems.append(message.text) if message.type == "error" else None)
        page.on("dialog", lambda dialog: (problems.append(dialog.message), dialog.dismiss()))
        page.on(
            "request", lambda request: None if is_own(request.url, path) else problems.append(request.url)
        )
        page.goto(path.as_uri())
        page.wait_for_selector("#legend span")
        return page

    yield open_file
    context.close()
    assert problems == []


def is_own(url, path):
    return url == path.as_uri() or url.startswith(("data:", "blob:"))
