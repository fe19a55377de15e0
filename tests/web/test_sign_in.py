"""The page on a service that has keys."""

import subprocess

from playwright.sync_api import expect

from tests.support.page import press
from tests.support.service import WINDRAM


def keys(service, *arguments):
    command = [*WINDRAM, "keys", *arguments]
    return subprocess.run(command, env=service.environment, capture_output=True, text=True, check=True).stdout.strip()


def sign_in(page, key):
    """By the keyboard alone."""
    expect(page.get_by_label("Key")).to_be_focused()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.type(key)
    page.keyboard.press("Enter")


def test_signing_in_and_out(page, locked):
    key = locked.environment["WINDRAM_API_KEY"]
    page.goto(f"{locked.url}#/new")
    sign_in(page, "wrong")
    expect(page.get_by_role("alert")).to_contain_text("key")
    sign_in(page, key)
    expect(page.get_by_role("heading", name="New fleet")).to_be_visible()
    assert key not in page.evaluate("JSON.stringify([document.cookie, location.href, localStorage, sessionStorage])")
    page.reload()
    press(page, "Sign out")
    expect(page.get_by_role("heading", name="Sign in")).to_be_visible()
    assert page.request.get(f"{locked.url}/fleets").status == 401


def test_a_read_only_key_sees_its_own_fleet_and_no_control_that_writes(page, locked):
    record = {"turbine": "T1", "component": "gearbox", "occurred_at": "2024-01-02T00:00:00Z", "action": "replacement"}
    for fleet in ("hidden", "ours"):
        locked.client.put(f"/fleets/{fleet}", json={}).raise_for_status()
        locked.client.post(f"/fleets/{fleet}/failure-records", json=[record]).raise_for_status()
    page.goto(locked.url)
    sign_in(page, keys(locked, "create", "viewer", "--read-only", "--fleet", "ours"))
    expect(page.get_by_text("No plan yet.", exact=True)).to_be_visible()
    expect(page.get_by_role("option")).to_have_text(["ours"])
    expect(page.locator("button:visible, a:visible, summary:visible")).to_have_text(
        ["windram", "API", "Sign out", "Show"]
    )

    page.context.clear_cookies()
    press(page, "Show")
    expect(page.get_by_role("heading", name="Sign in")).to_be_visible()
    assert "ours" not in page.locator("body").inner_text()
