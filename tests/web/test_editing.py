"""Correcting settings, turbines and records in a browser."""

import pytest
from playwright.sync_api import expect

from tests.support.page import barriers, follow, open_fleet, open_view, press, stored, tile, worn_fleet

pytestmark = pytest.mark.long


def save(page, confirmation):
    press(page, "Save")
    expect(page.get_by_text(confirmation)).to_be_visible()


def test_settings_keep_what_was_left_alone(page, demo):
    settings = {"observed_from": "2024-01-01T06:30:00Z", "component_counts": {"blade": 2}, "price_per_mwh": 70}
    open_fleet(page, demo, "page-settings", "settings", **settings)
    page.get_by_label("Name", exact=True).fill("Hill Top")
    page.get_by_label("blade").fill("3")
    press(page, "Save settings")
    expect(page.get_by_text("The settings are saved")).to_be_visible()
    open_view(page, "Overview")
    expect(page.get_by_role("heading", level=1)).to_have_text("Hill Top")
    fleet = demo.get("/fleets/page-settings").json()
    assert {name: fleet[name] for name in settings} == settings | {"component_counts": {"blade": 3}}


def test_days_are_those_of_the_fleets_clock_and_the_last_is_included(page, demo):
    open_fleet(page, demo, "page-zone", "settings", time_zone="Europe/Berlin")
    page.get_by_label("Logbook complete from").fill("2024-03-31")
    page.get_by_label("Logbook complete until").fill("2024-03-31")
    press(page, "Save settings")
    expect(page.get_by_text("The settings are saved")).to_be_visible()
    fleet = demo.get("/fleets/page-zone").json()
    # The day on which the clocks went forward had 23 hours.
    assert (fleet["observed_from"], fleet["observed_until"]) == ("2024-03-30T23:00:00Z", "2024-03-31T22:00:00Z")


def test_a_record_is_marked_corrected_added_and_deleted(page, demo, refusals):
    record = {"turbine": "T1", "component": "gearbox", "occurred_at": "2024-01-02T03:04:05Z", "action": "repair"}
    demo.put("/fleets/page-records", json={}).raise_for_status()
    demo.post("/fleets/page-records/failure-records", json=[record | {"cost": 900}]).raise_for_status()

    def records():
        return stored(demo, "page-records", "failure-records", "component", "occurred_at", "action", "cost")

    page.goto(f"{demo.base_url}#page-records/components/gearbox")
    follow(page, "Mark the replacements")
    page.get_by_label("What was done: T1, gearbox").select_option("Replacement")
    expect(page.get_by_text("Saved as a replacement")).to_be_visible()
    assert records() == [("gearbox", "2024-01-02T03:04:05Z", "replacement", 900)]

    refusals.add(422)
    press(page, "Edit T1, gearbox, 2024-01-02 03:04")
    page.get_by_label("Cost").fill("1200")
    page.get_by_label("Back in service").fill("2023-12-01T00:00")
    press(page, "Save")
    expect(page.get_by_role("alert")).to_contain_text("time of failure")
    assert barriers(page) == []
    page.get_by_label("Back in service").fill("")
    save(page, "The record is saved")
    assert records() == [("gearbox", "2024-01-02T03:04:05Z", "replacement", 1200)]

    press(page, "Edit T1, gearbox, 2024-01-02 03:04")
    press(page, "Delete")
    page.get_by_role("dialog", name="Delete this record?").get_by_role("button", name="Delete").click()
    expect(page.get_by_text("No failure records yet")).to_be_visible()
    press(page, "Add a record")
    for label, text in {"Turbine": "T1", "Component": "yaw", "Time": "2024-05-06T07:08"}.items():
        page.get_by_role("dialog").get_by_label(label, exact=True).fill(text)
    page.get_by_role("dialog").get_by_label("What was done").select_option("Repair")
    save(page, "The record is saved")
    assert records() == [("yaw", "2024-05-06T07:08:00Z", "repair", None)]


def test_turbines_get_their_dates_one_by_one_or_all_at_once(page, demo):
    worn_fleet(demo, "page-turbines", turbine="WTG/#? ")
    page.goto(f"{demo.base_url}#page-turbines/turbines")
    follow(page, "WTG/#? 3")
    expect(tile(page, "Failures on record")).to_contain_text("the last on 2015-10-01")
    press(page, "Edit the turbine")
    page.get_by_label("Retires").fill("2028-01-01")
    save(page, "The turbine is saved")
    open_view(page, "Turbines")
    press(page, "Set dates for all")
    page.get_by_label("Retires").fill("2030-01-01")
    save(page, "11 turbines changed")
    dates = stored(demo, "page-turbines", "turbines", "name", "commissioned_at", "decommissioned_at")
    assert {name: (first[:4], last[:4]) for name, first, last in dates} == {
        f"WTG/#? {number}": ("2010", "2028" if number == 3 else "2030") for number in range(12)
    }


def test_a_stop_with_no_end_is_found_from_its_warning_and_ended(page, demo):
    demo.put("/fleets/page-open", json={}).raise_for_status()
    covered = {"turbine": "T1", "started_at": "2024-01-01T00:00:00Z", "ended_at": "2024-01-11T00:00:00Z"}
    stop = {"turbine": "T1", "started_at": "2024-01-06T00:00:00Z", "condition": "down", "category": "forced_outage"}
    demo.post("/fleets/page-open/events", json=[stop]).raise_for_status()
    demo.post("/fleets/page-open/coverage", json=[covered]).raise_for_status()
    page.goto(f"{demo.base_url}#page-open")
    expect(tile(page, "Availability")).to_contain_text("50.00%")
    follow(page, "See the open stops")
    press(page, "Edit T1, 2024-01-06 00:00")
    page.get_by_role("dialog").get_by_label("End").fill("2024-01-07T00:00")
    save(page, "The status event is saved")
    open_view(page, "Overview")
    expect(tile(page, "Availability")).to_contain_text("90.00%")
