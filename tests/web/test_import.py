"""From a file to availability, in a browser."""

import pytest
from playwright.sync_api import expect

from tests.support.page import choose_file, import_file, open_fleet, press, rows_of, tile

# Ten days on two turbines, with 24 of the 480 hours stopped once the overlap is merged.
STOPS = """\
# Time interval: 2024-01-01 00:00:00 - 2024-01-11 00:00:00
Turbine,Start,End,Code,Message
T1,2024-01-02 00:00,2024-01-02 18:00,7,Pitch fault
T1,2024-01-02 06:00,2024-01-02 12:00,7,Pitch fault
T2,2024-01-03 00:00,2024-01-03 06:00,9,Grid loss
T2,2024-01-05 00:00,soon,9,Grid loss
"""
TEN_DAYS = {"observed_from": "2024-01-01T00:00:00Z", "observed_until": "2024-01-11T00:00:00Z"}


def stored(client, fleet, what, *fields):
    return [tuple(item[field] for field in fields) for item in client.get(f"/fleets/{fleet}/{what}").json()["items"]]


def test_a_new_fleet_from_its_first_file_to_availability_and_back(page, demo):
    page.goto(str(demo.base_url))
    page.get_by_role("link", name="New fleet").click()
    page.get_by_role("textbox", name="Id").fill("demo")
    press(page, "Create fleet")
    expect(page.get_by_role("alert")).to_contain_text("demo is taken")
    page.get_by_role("textbox", name="Id").fill("page-ridge")
    page.get_by_label("Observed from").fill("2024-01-01")
    page.get_by_label("Observed until").fill("2024-01-11")
    press(page, "Create fleet")
    expect(page.get_by_text("No status log yet")).to_be_visible()
    expect(page.get_by_text("No failure records yet")).to_be_visible()

    dropped = page.evaluate_handle(
        "text => { const data = new DataTransfer(); data.items.add(new File([text], 'stops.csv')); return data }", STOPS
    )
    page.get_by_text("Drop a CSV").dispatch_event("drop", {"dataTransfer": dropped})
    assert rows_of(page, "First records")[0][:4] == ["3", "T1", "2024-01-02 00:00:00", "2024-01-02 18:00:00"]
    assert [row[:3] for row in rows_of(page, "Rejected rows")] == [["6", "End", "soon"]]
    assert stored(demo, "page-ridge", "events") == []

    press(page, "Import")
    expect(tile(page, "Availability")).to_contain_text("95.00%")
    assert [row[:3] for row in rows_of(page, "Worst causes")] == [
        ["Pitch fault (7)", "1", "18.0"],
        ["Grid loss (9)", "1", "6.0"],
    ]
    page.get_by_label("Until", exact=True).fill("2024-01-03")
    press(page, "Show")
    expect(tile(page, "Availability")).to_contain_text("81.25%")

    page.get_by_text("1 stored import").click()
    page.once("dialog", lambda dialog: dialog.accept())
    press(page, "Undo")
    expect(page.get_by_text("No status log yet")).to_be_visible()
    assert stored(demo, "page-ridge", "events") == []


def test_the_period_and_the_chart_follow_the_imports(page, demo):
    open_fleet(page, demo, "page-period", observed_from="2020-01-01T00:00:00Z")
    chart = page.get_by_role("img", name="Availability in each month")
    import_file(page, "Status log", STOPS)
    expect(page.get_by_label("From", exact=True)).to_have_value("2024-01-01")
    expect(page.get_by_label("Until", exact=True)).to_have_value("2024-02-01")
    first_drawing = chart.get_attribute("src")
    import_file(page, "Status log", "Turbine,Start,End\nT2,2024-01-08,2024-01-09", "more.csv")
    expect(tile(page, "Availability")).to_contain_text("90.00%")
    assert chart.get_attribute("src") != first_drawing


def test_the_page_asks_for_columns_date_order_and_codes(page, demo):
    open_fleet(page, demo, "page-asks")
    log = "Anlage;Tag;Zeit;Bis;Status\nA;01/02/2024;10:00;01/02/2024 11:00;Störung\nA;02/02/2024;10:00;;Test\n"
    choose_file(page, "Status log", log)
    expect(page.get_by_role("combobox", name="Turbine", exact=True)).to_be_focused()
    expect(page.get_by_role("button", name="Import")).to_be_hidden()
    for field, heading in {"Turbine": "Anlage", "Start": "Tag", "Start: time of day": "Zeit", "End": "Bis"}.items():
        page.get_by_role("combobox", name=field, exact=True).select_option(heading)
    press(page, "Read again")
    expect(page.get_by_role("alert")).to_contain_text("Day and month cannot be told apart")
    press(page, "Day first (31/01/2024)")
    page.get_by_label("Meaning of Störung").select_option("Stopped")
    page.get_by_label("Meaning of Test").select_option("Leave these rows out")
    expect(page.get_by_role("button", name="Import")).to_be_hidden()
    press(page, "Read again")
    expect(tile(page, "Left out")).to_have_text("1")
    press(page, "Import")
    expect(page.get_by_text("Imported log.csv: 1 added")).to_be_visible()
    assert stored(demo, "page-asks", "events", "started_at", "condition") == [("2024-02-01T10:00:00Z", "down")]


def test_the_page_asks_what_was_done_to_a_part(page, demo):
    open_fleet(page, demo, "page-actions")
    choose_file(
        page, "Failure logbook", "Turbine,Component,Date,Work type\nT1,gearbox,2024-01-02,Z1\nT1,yaw,2024-01-03,CM"
    )
    page.get_by_label("Meaning of Z1").select_option("Planned work")
    press(page, "The part was replaced")
    press(page, "Import")
    expect(page.get_by_text("Imported log.csv: 2 added")).to_be_visible()
    records = stored(demo, "page-actions", "failure-records", "component", "action", "planned")
    assert sorted(records) == [("gearbox", "replacement", True), ("yaw", "replacement", False)]


@pytest.mark.parametrize(("content", "cause"), [("%PDF-1.7", "a PDF document"), ("", "The file is empty")])
def test_a_file_that_cannot_be_read_says_why(page, demo, content, cause):
    open_fleet(page, demo, "page-refused")
    choose_file(page, "Status log", content)
    expect(page.get_by_role("alert")).to_contain_text(cause)


def test_settings_keep_what_was_left_alone(page, demo):
    open_fleet(page, demo, "page-settings", observed_from="2024-01-01T06:30:00Z", component_counts={"blade": 2})
    page.get_by_text("Fleet settings").click()
    page.get_by_label("Name", exact=True).fill("Hill Top")
    page.get_by_label("blade: parts in a turbine").fill("3")
    press(page, "Save settings")
    expect(page.get_by_role("heading", level=1)).to_have_text("Hill Top")
    fleet = demo.get("/fleets/page-settings").json()
    assert (fleet["observed_from"], fleet["component_counts"]) == ("2024-01-01T06:30:00Z", {"blade": 3})


def test_a_narrow_screen_needs_no_sideways_scrolling(page, demo):
    page.set_viewport_size({"width": 360, "height": 700})
    open_fleet(page, demo, "page-narrow", label="N" * 200, **TEN_DAYS)
    import_file(page, "Status log", STOPS)
    choose_file(page, "Status log", STOPS)
    expect(tile(page, "Already known")).to_have_text("3")
    expect(tile(page, "Availability")).to_be_visible()
    page.locator("details").evaluate_all("all => all.forEach(details => details.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_a_service_that_does_not_answer_can_be_tried_again(page, demo):
    page.route("**/session", lambda route: route.abort(), times=1)
    page.goto(f"{demo.base_url}#no-such-fleet")
    expect(page.get_by_role("alert")).to_contain_text("does not answer")
    press(page, "Try again")
    expect(page.get_by_text("There is no such fleet")).to_be_visible()
