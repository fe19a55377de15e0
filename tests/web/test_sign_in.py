"""The page on a service that has keys."""

import subprocess

import pytest
from playwright.sync_api import expect

from tests.support.page import barriers, open_view, press
from tests.support.service import WINDRAM

pytestmark = pytest.mark.long


def keys(service, *arguments):
    command = [*WINDRAM, "keys", *arguments]
    return subprocess.run(command, env=service.environment, capture_output=True, text=True, check=True).stdout.strip()


def sign_in(page, key):
    """By the keyboard alone."""
    expect(page.get_by_label("Key")).to_be_focused()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.type(key)
    page.keyboard.press("Enter")


def test_signing_in_and_out(page, locked, refusals):
    refusals.add(401)
    key = locked.environment["WINDRAM_API_KEY"]
    page.goto(f"{locked.url}#/new")
    sign_in(page, "wrong")
    expect(page.get_by_role("alert")).to_contain_text("key")
    assert barriers(page) == []
    sign_in(page, key)
    expect(page.get_by_role("heading", name="New fleet")).to_be_visible()
    assert key not in page.evaluate("JSON.stringify([document.cookie, location.href, localStorage, sessionStorage])")
    page.reload()
    press(page, "Sign out")
    expect(page.get_by_role("heading", name="Sign in")).to_be_visible()
    assert page.request.get(f"{locked.url}/fleets").status == 401


def test_a_read_only_key_sees_its_own_fleet_and_no_control_that_writes(page, locked, refusals):
    refusals.add(401)
    record = {"turbine": "T1", "component": "gearbox", "occurred_at": "2024-01-02T00:00:00Z", "action": "replacement"}
    for fleet in ("hidden", "ours"):
        locked.client.put(f"/fleets/{fleet}", json={}).raise_for_status()
        locked.client.post(f"/fleets/{fleet}/failure-records", json=[record]).raise_for_status()
    page.goto(locked.url)
    sign_in(page, keys(locked, "create", "viewer", "--read-only", "--fleet", "ours"))
    expect(page.get_by_label("Fleet", exact=True).get_by_role("option")).to_have_text(["ours"])
    menu = [
        "Overview",
        "Turbines",
        "Components",
        "Plan",
        "Report",
        "Markov states",
        "Next year's risk",
        "Maintain now?",
    ]
    expect(page.locator("nav :is(a, button):visible")).to_have_text([*menu, "Logbook", "Status log", "API", "Sign out"])

    controls = page.locator("main :is(button:not(.sort), a, td select):visible")
    open_view(page, "Plan")
    expect(page.get_by_text("No plan yet", exact=True)).to_be_visible()
    expect(controls).to_have_text([])
    open_view(page, "Turbines")
    expect(controls).to_have_text(["T1"])
    open_view(page, "Logbook")
    expect(controls).to_have_text(["Download as CSV", "Filter", "T1", "gearbox"])
    page.goto(f"{locked.url}#ours/import")
    expect(page.get_by_text("your key only reads")).to_be_visible()
    open_view(page, "Overview")
    expect(controls).to_have_text(["Show", "gearbox", "T1"])

    page.context.clear_cookies()
    press(page, "Show")
    expect(page.get_by_role("heading", name="Sign in")).to_be_visible()
    assert "ours" not in page.locator("body").inner_text()
