"""From a file to availability, in a browser."""

import pytest
from playwright.sync_api import expect

from tests.support.page import (
    PHONE,
    as_file,
    barriers,
    cells_of,
    choose_file,
    follow,
    import_file,
    open_fleet,
    open_view,
    press,
    stored,
    tile,
)

pytestmark = pytest.mark.long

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


def test_a_new_fleet_from_its_first_file_to_availability_and_back(page, demo):
    page.goto(str(demo.base_url))
    page.get_by_role("link", name="New fleet").click()
    page.get_by_role("textbox", name="Id").fill("demo")
    press(page, "Create fleet")
    expect(page.get_by_role("alert")).to_contain_text("demo is taken")
    page.get_by_role("textbox", name="Id").fill("page-ridge")
    press(page, "Create fleet")
    expect(page.get_by_role("heading", name="Import")).to_be_visible()
    open_view(page, "Status log")
    expect(page.get_by_text("No status log yet")).to_be_visible()
    open_view(page, "Logbook")
    expect(page.get_by_text("No failure records yet")).to_be_visible()
    follow(page, "Import a logbook")

    dropped = page.evaluate_handle(
        "text => { const data = new DataTransfer(); data.items.add(new File([text], 'stops.csv')); return data }", STOPS
    )
    page.get_by_text("Drop files here").dispatch_event("drop", {"dataTransfer": dropped})
    first = cells_of(page, "First records", "Line", "Turbine", "Start", "End")[0]
    assert first == ("3", "T1", "2024-01-02 00:00", "2024-01-02 18:00")
    assert cells_of(page, "Rejected rows", "Line", "Column", "Value") == [("6", "End", "soon")]
    assert stored(demo, "page-ridge", "events") == []

    press(page, "Import")
    expect(page.get_by_text("Imported stops.csv: 3 added")).to_be_visible()
    open_view(page, "Overview")
    expect(tile(page, "Availability")).to_contain_text("95.00%")
    assert cells_of(page, "Worst causes", "Cause", "Outages", "Hours") == [
        ("Pitch fault (7)", "1", "18.0"),
        ("Grid loss (9)", "1", "6.0"),
    ]
    page.get_by_label("To", exact=True).fill("2024-01-02")
    press(page, "Show")
    expect(tile(page, "Availability")).to_contain_text("81.25%")
    page.reload()
    expect(tile(page, "Availability")).to_contain_text("81.25%")
    page.go_back()
    expect(tile(page, "Availability")).to_contain_text("95.00%")

    open_view(page, "Import")
    press(page, "Undo stops.csv")
    press(page, "Undo the import")
    expect(page.get_by_text("Undone: 3 records removed")).to_be_visible()
    open_view(page, "Status log")
    expect(page.get_by_text("No status log yet")).to_be_visible()
    assert stored(demo, "page-ridge", "events") == []


def test_the_period_and_the_chart_follow_the_imports(page, demo):
    open_fleet(page, demo, "page-period", "import", observed_from="2020-01-01T00:00:00Z")
    chart = page.get_by_role("img", name="Availability in each day")
    import_file(page, STOPS)
    open_view(page, "Overview")
    expect(page.get_by_label("From", exact=True)).to_have_value("2024-01-01")
    expect(page.get_by_label("To", exact=True)).to_have_value("2024-01-10")
    first_drawing = chart.get_attribute("src")
    open_view(page, "Import")
    import_file(page, "Turbine,Start,End\nT2,2024-01-08,2024-01-09", "more.csv")
    open_view(page, "Overview")
    expect(tile(page, "Availability")).to_contain_text("90.00%")
    assert chart.get_attribute("src") != first_drawing


def test_several_files_at_once_give_lost_energy_and_money(page, demo):
    """Each turbine could make 1 MW throughout, so the 24 stopped hours lose 24 MWh."""
    stopped = {"T1": range(24, 42), "T2": range(48, 54)}
    rows = [
        f"{name},2024-01-{1 + hour // 24:02} {hour % 24:02}:00,{0 if hour in hours else 1000},1000\n"
        for name, hours in stopped.items()
        for hour in range(240)
    ]
    files = {
        "power.csv": "Turbine,Time,Power (kW),Potential power (kW)\n" + "".join(rows),
        "stops.csv": STOPS,
        "turbines.csv": "Name,Commissioned,Rating MW\nT1,2020-01-01,2\nT2,2020-01-01,2",
    }
    open_fleet(page, demo, "page-several", "import")
    page.get_by_label("Drop files here").set_input_files([as_file(text, name) for name, text in files.items()])
    press(page, "Import all 3 files")
    expect(page.get_by_role("table", name="Stored imports").locator("tbody tr")).to_have_count(3)
    assert cells_of(page, "Stored imports", "Kind") == [("Production",), ("Status log",), ("Turbine list",)]

    follow(page, "Set the price")
    expect(page.get_by_label("Price of energy")).to_be_focused()
    page.keyboard.type("50")
    page.keyboard.press("Enter")
    expect(page.get_by_text("The settings are saved")).to_be_visible()
    open_view(page, "Overview")
    expect(tile(page, "Lost energy")).to_contain_text("24.0 MWh")
    expect(tile(page, "Lost revenue")).to_contain_text("1,200")
    assert cells_of(page, "Worst turbines", "Turbine", "Lost MWh", "Value") == [
        ("T1", "18.0", "900"),
        ("T2", "6.0", "300"),
    ]
    open_view(page, "Report")
    expect(page.frame_locator("iframe").get_by_text("lost 24.0 MWh, worth 1,200")).to_be_visible()


def test_the_page_asks_for_columns_date_order_and_codes(page, demo):
    open_fleet(page, demo, "page-asks", "import")
    choose_file(page, "Wer;Wann;Uhr;Fertig;Status\nA;01/02/2024;10:00;01/02/2024 11:00;Xyz\nA;02/02/2024;10:00;;Test\n")
    expect(page.get_by_role("alert")).to_be_visible()
    page.get_by_label("Kind of log.csv").select_option("Status log")
    expect(page.get_by_role("combobox", name="Turbine", exact=True)).to_be_focused()
    expect(page.get_by_role("button", name="Import", exact=True)).to_be_hidden()
    for field, heading in {"Turbine": "Wer", "Start": "Wann", "Start: time of day": "Uhr", "End": "Fertig"}.items():
        page.get_by_role("combobox", name=field, exact=True).select_option(heading)
    expect(page.get_by_role("alert")).to_contain_text("Day and month cannot be told apart")
    press(page, "Day first (31/01/2024)")
    page.get_by_label("Meaning of Xyz").select_option("A stop")
    page.get_by_text("What the codes mean").click()
    page.get_by_label("Read Test as").select_option("Leave these rows out")
    expect(page.get_by_role("button", name="Import", exact=True)).to_be_hidden()
    expect(tile(page, "Left out")).to_have_text("1")
    assert barriers(page) == []
    press(page, "Import")
    expect(page.get_by_text("Imported log.csv: 1 added")).to_be_visible()
    assert stored(demo, "page-asks", "events", "started_at", "condition") == [("2024-02-01T10:00:00Z", "down")]


def test_the_page_asks_what_was_done_to_a_part(page, demo):
    open_fleet(page, demo, "page-actions", "import")
    choose_file(page, "Turbine,Component,Date,Work type\nT1,gearbox,2024-01-02,Z1\nT1,yaw,2024-01-03,CM")
    page.get_by_label("Meaning of Z1").select_option("Planned work")
    page.get_by_text("Dates, zone and other options").click()
    page.get_by_label("What was done, where not said").select_option("Replacement")
    press(page, "Import")
    expect(page.get_by_text("Imported log.csv: 2 added")).to_be_visible()
    records = stored(demo, "page-actions", "failure-records", "component", "action", "planned")
    assert sorted(records) == [("gearbox", "replacement", True), ("yaw", "replacement", False)]


def test_a_warning_leads_to_the_codes_and_their_categories_apply_to_the_next_import(page, demo):
    open_fleet(page, demo, "page-codes", "import")
    import_file(page, STOPS)
    open_view(page, "Overview")
    expect(tile(page, "Technical availability")).to_contain_text("95.00%")
    follow(page, "Give the codes a category")
    page.get_by_label("Category of 9").select_option("Grid")
    page.get_by_label("Component of 7").fill("pitch")
    press(page, "Save the codes")
    expect(page.get_by_text("Saved. Import the log again")).to_be_visible()
    follow(page, "import their log again")
    import_file(page, STOPS, "again.csv")
    open_view(page, "Overview")
    expect(tile(page, "Technical availability")).to_contain_text("96.25%")
    assert stored(demo, "page-codes", "events", "component") == [("pitch",), ("pitch",), (None,)]


@pytest.mark.parametrize(("content", "cause"), [("%PDF-1.7", "a PDF document"), ("", "The file is empty")])
def test_a_file_that_cannot_be_read_says_why(page, demo, refusals, content, cause):
    refusals.add(422)
    open_fleet(page, demo, "page-refused", "import")
    choose_file(page, content)
    expect(page.get_by_role("alert")).to_contain_text(cause)


def test_a_narrow_screen_needs_no_sideways_scrolling(page, demo):
    page.set_viewport_size(PHONE)
    open_fleet(page, demo, "page-narrow", "import", label="N" * 200, **TEN_DAYS)
    import_file(page, STOPS)
    choose_file(page, STOPS)
    expect(tile(page, "Already known")).to_have_text("3")
    page.locator("details").evaluate_all("all => all.forEach(details => details.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    press(page, "Menu")
    open_view(page, "Overview")
    expect(tile(page, "Availability")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_a_service_that_does_not_answer_can_be_tried_again(page, demo, refusals):
    refusals.add("net::ERR_FAILED")
    page.route("**/session", lambda route: route.abort(), times=1)
    page.goto(f"{demo.base_url}#no-such-fleet")
    expect(page.get_by_role("alert")).to_contain_text("does not answer")
    press(page, "Try again")
    expect(page.get_by_text("There is no such fleet")).to_be_visible()
