"""Headless Chromium, on a real service."""

import re

import pytest

from tests.support.databases import empty_database
from tests.support.page import CHROMIUM, DESKTOP, PATIENCE_MS, chromium
from tests.support.service import Service


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        pytest.skip("chromium is not on PATH")
    # Playwright runs an event loop in this thread, so it must end before other tests start theirs.
    with chromium() as browser:
        yield browser


@pytest.fixture
def refusals():
    """The statuses that a test provokes on purpose. A browser logs each as an error, whatever the page does."""
    return set()


@pytest.fixture
def page(browser, refusals):
    """Fails its test on any error in the console, a dialog that a script opens, or a request to another host."""
    faults = []

    def logged(line):
        refused = re.match(r"Failed to load resource: (?:.* status of )?(\S+)", line.text)
        if line.type == "error" and not (refused and refused[1] in map(str, refusals)):
            faults.append(f"{line.text} {line.location['url']}")

    with browser.new_context(viewport=DESKTOP) as context:
        page = context.new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", faults.append)
        page.on("console", logged)
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda request: request.url.startswith("http://127.0.0.1:") or faults.append(request.url))
        yield page
    assert faults == []


@pytest.fixture(scope="session")
def locked(tmp_path_factory):
    """A service with a key and no workers, so that a job waits for as long as a test needs."""
    folder = tmp_path_factory.mktemp("page")
    with empty_database("sqlite", folder) as url, Service(url, folder, workers=0, api_key="k" * 32) as service:
        yield service
