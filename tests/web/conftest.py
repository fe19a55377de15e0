"""Headless Chromium, on a real service."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.databases import empty_database
from tests.support.service import Service

PATIENCE_MS = 60_000
_OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is not on PATH")
    expect.set_options(timeout=PATIENCE_MS)
    # Playwright runs an event loop in this thread, so it must end before other tests start theirs.
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=_OFFLINE)


@pytest.fixture
def page(browser):
    """Fails its test on a script's error, a breach of the content policy, or a request to another host."""
    faults = []
    with browser.new_context(viewport={"width": 1200, "height": 900}) as context:
        page = context.new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", faults.append)
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        page.on("request", lambda request: request.url.startswith("http://127.0.0.1:") or faults.append(request.url))
        yield page
    assert faults == []


@pytest.fixture(scope="module")
def locked(browser, tmp_path_factory):
    """A service with a key and no workers, so that a job waits for as long as a test needs."""
    folder = tmp_path_factory.mktemp("page")
    with empty_database("sqlite", folder) as url, Service(url, folder, workers=0, api_key="k" * 32) as service:
        yield service
