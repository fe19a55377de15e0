"""From costs to a work list, in a browser."""

import csv
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.support.page import (
    HOSTILE,
    OBSERVED,
    api_words,
    as_file,
    barriers,
    cells_of,
    choose_file,
    follow,
    import_file,
    open_fleet,
    open_view,
    press,
    rows_of,
    settled,
    stored,
    tile,
    worn_fleet,
)
from tests.support.service import result_of
from windram.web.templating import money

pytestmark = pytest.mark.long

EDP_LOGBOOK = Path(__file__).parents[3] / "shared" / "data" / "logs" / "edp_failures.csv"
# Made up, in the form of that one: no action, no cost and no dates of commissioning.
REMARKS_ONLY = """\
Turbine_ID;Component;Timestamp;Remarks
A1;GENERATOR;2019-02-11T08:00:00+00:00;Winding temperature too high
A2;GEARBOX;2019-04-02T10:30:00+00:00;Oil pump repaired
A1;GENERATOR;2019-06-20T14:00:00+00:00;Generator replaced
A3;PITCH;2019-09-09T06:15:00+00:00;Pitch angle error (sensor replaced)
A3;GENERATOR;2020-03-17T12:00:00+00:00;Generator exchanged after a short circuit
A2;GEARBOX;2020-08-28T09:45:00+00:00;Gearbox replaced
"""
GEARBOX_COSTS = {
    "time_unit": "days",
    "mobilisation_cost": 5000,
    "components": [{"name": "gearbox", "failure_cost": 200_000, "preventive_cost": 20_000}],
    "retires_at": "2032-01-01T00:00:00Z",
    "horizon": 730,
    "strategies": ["run_to_failure", "age_replacement"],
}


def import_worn_fleet(page, turbine="T", component="gearbox"):
    """Twelve parts that failed at six years, give or take half a year, and whose successors are four years old."""
    names = [f"{turbine}{number}" for number in range(12)]
    import_file(page, "Name,Commissioned\n" + "".join(f"{name},2010-01-01\n" for name in names), "t.csv")
    dates = [f"{2015 + month // 12}-{month % 12 + 1:02}-01" for month in range(6, 18)]
    rows = "".join(f"{name},{component},{date},replaced\n" for name, date in zip(names, dates, strict=True))
    import_file(page, f"Turbine,Component,Date,Action\n{rows}", "f.csv")


def make_plan(page, component="gearbox"):
    page.get_by_label(f"Failure cost: {component}").fill("200000")
    page.get_by_label(f"Preventive cost: {component}").fill("20000")
    page.get_by_label("Horizon in years").fill("2")
    press(page, "Save and make plan")


@pytest.mark.parametrize(
    ("logbook", "replacements"),
    [
        pytest.param(as_file(REMARKS_ONLY), 3, id="made_up"),
        pytest.param(
            EDP_LOGBOOK, 4, id="edp", marks=pytest.mark.skipif(not EDP_LOGBOOK.exists(), reason="no public data")
        ),
    ],
)
def test_from_a_bare_logbook_to_a_budget_and_a_report_by_clicks_alone(page, demo, tmp_path, logbook, replacements):
    page.goto(str(demo.base_url))
    page.get_by_role("link", name="New fleet").click()
    fleet = page.get_by_role("textbox", name="Id").input_value()
    press(page, "Create fleet")
    with page.expect_file_chooser() as chooser:
        page.get_by_text("choose them").click()
    chooser.value.set_files(logbook)
    expect(page.get_by_text(f"Read from the remarks: {replacements} replacements")).to_be_visible()
    assert (api_words(page.locator("main").inner_text()), barriers(page)) == ([], [])
    press(page, "Import")
    press(page, "Set the period")
    press(page, "Save")
    expect(page.get_by_role("button", name="Set the period")).to_be_hidden()
    follow(page, "Enter the costs")
    press(page, "Fill in example costs")
    press(page, "Save and make plan")
    expect(tile(page, "Budget for a year")).to_be_visible()

    budget = demo.get(f"/fleets/{fleet}/plan").json()["forecast"]["budget"]["mean"]
    assert budget > 0
    assert stored(demo, fleet, "failure-records", "action").count(("replacement",)) == replacements
    expect(tile(page, "Budget for a year")).to_contain_text(money(budget))
    expect(page.get_by_text("The budget is only an illustration")).to_be_visible()
    page.locator("details").evaluate_all("all => all.forEach(details => details.open = true)")
    settled(page)
    assert api_words(page.locator("main").inner_text()) == []

    follow(page, "Open the report")
    with page.expect_download() as download:
        follow(page, "Download the report")
    download.value.save_as(saved := tmp_path / download.value.suggested_filename)
    page.goto("about:blank")
    page.set_content(saved.read_text())
    expect(page.locator(".notice").first).to_contain_text("The budget is only an illustration")
    expect(tile(page, "Budget for a year")).to_contain_text(money(budget))
    assert (saved.name, api_words(page.locator("body").inner_text()), barriers(page)) == (
        f"{fleet}-report.html",
        [],
        [],
    )


def test_from_files_to_a_downloaded_work_list(page, demo):
    open_fleet(page, demo, "page-plan", "import", **OBSERVED)
    import_worn_fleet(page)
    follow(page, "Enter the costs")
    press(page, "Save and make plan")
    expect(page.get_by_role("alert")).to_contain_text("Enter the failure cost")
    page.get_by_label("Cost of a trip").fill("5000")
    make_plan(page)
    expect(page.get_by_role("progressbar", name="Planning")).to_be_visible()
    expect(tile(page, "Jobs")).to_have_text(re.compile(r"^12"))

    plan = demo.get("/fleets/page-plan/plan").json()
    assert plan["horizon"] == 730
    due = [
        (item["turbine"], "At once" if item["due_from"] == plan["as_of"] else item["due_from"][:10])
        for item in sorted(plan["work_list"], key=lambda item: item["rank"])
    ]
    assert cells_of(page, "Work list", "Turbine", "Due from") == due
    with page.expect_download() as download:
        follow(page, "Download the work list")
    downloaded = csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines())
    assert [row["id"] for row in downloaded] == [item["id"] for item in plan["work_list"]]
    page.get_by_text("The long-run strategies compared").click()
    expect(page.get_by_role("img", name="The cost of each strategy")).to_be_visible()

    page.reload()
    expect(tile(page, "Jobs")).to_be_visible()
    follow(page, "Edit the costs")
    expect(page.get_by_label("Failure cost: gearbox")).to_have_value("200000")
    expect(page.get_by_label("Cost of a trip")).to_have_value("5000")
    expect(page.get_by_label("Horizon in years")).to_have_value("2")


def test_jobs_are_ordered_declined_and_done(page, demo):
    worn_fleet(demo, "page-status")
    demo.put("/fleets/page-status/costs", json=GEARBOX_COSTS).raise_for_status()
    result_of(demo, demo.post("/fleets/page-status/plan", json={}))
    page.goto(f"{demo.base_url}#page-status/plan")
    for turbine in ("T0", "T1"):
        page.get_by_label(f"Pick {turbine}, gearbox").check()
    press(page, "Set the status of 2 jobs")
    page.get_by_label("Order number").fill("WO-7")
    press(page, "Save")
    expect(page.get_by_text("Out of date")).to_be_visible()
    press(page, "Proposed: T2, gearbox")
    page.get_by_role("dialog").get_by_label("Status").select_option("Declined")
    page.get_by_label("Declined until").fill("2099-01-01")
    press(page, "Save")
    expect(page.get_by_text("until 2099-01-01")).to_be_visible()
    press(page, "Proposed: T3, gearbox")
    press(page, "Record the replacement")
    page.get_by_role("dialog", name="Add a record").get_by_role("button", name="Save").click()
    expect(page.get_by_role("button", name="Done: T3, gearbox")).to_be_visible()
    jobs = stored(demo, "page-status", "plan/work-list", "turbine", "status", "external_id")
    changed = [("T0", "ordered", "WO-7"), ("T1", "ordered", "WO-7"), ("T2", "declined", None), ("T3", "done", None)]
    assert sorted(job for job in jobs if job[1] != "proposed") == changed

    press(page, "Plan again")
    expect(page.get_by_role("progressbar", name="Planning")).to_be_visible()
    expect(page.get_by_role("progressbar", name="Planning")).to_be_hidden()
    page.get_by_label("Status", exact=True).select_option("Ordered")
    expect(page.get_by_role("table", name="Work list").locator("tbody tr")).to_have_count(2)
    expect(page.get_by_text("Out of date")).to_be_hidden()


def test_two_what_ifs_leave_the_plan_alone_until_one_is_adopted(page, demo):
    worn_fleet(demo, "page-what-if")
    demo.put("/fleets/page-what-if/costs", json=GEARBOX_COSTS).raise_for_status()
    page.goto(f"{demo.base_url}#page-what-if/what-if")
    page.get_by_role("group", name="Case B").get_by_label("Preventive budget a year").fill("50000")
    press(page, "Compare")
    figures = {row["Measure"]: row for row in rows_of(page, "Measure")}
    # A year's budget pays for two parts and their trips.
    assert (figures["Jobs"]["Case A"], figures["Jobs"]["Case B"], figures["Jobs"]["B less A"]) == ("12", "4", "−8")
    assert figures["Present cost until retirement"]["B less A"].startswith("+")
    assert (demo.get("/fleets/page-what-if").json()["has_plan"], barriers(page)) == (False, [])

    page.reload()
    press(page, "Adopt case B")
    press(page, "Adopt")
    expect(tile(page, "Jobs")).to_have_text(re.compile(r"^4"))
    press(page, "Show all 8 rows")
    assert len(rows_of(page, "Backlog")) == 8
    assert demo.get("/fleets/page-what-if/costs").json()["annual_preventive_budget"] == 50_000


def test_a_running_plan_is_picked_up_and_can_be_cancelled(page, locked):
    idle = locked.client
    worn_fleet(idle, "waiting")
    page.request.post(f"{locked.url}/session", data={"key": locked.environment["WINDRAM_API_KEY"]})
    page.goto(f"{locked.url}#waiting/costs")
    make_plan(page)
    expect(page.get_by_text("Waiting for a worker")).to_be_visible()
    page.goto("about:blank")
    page.goto(f"{locked.url}#waiting/plan")
    press(page, "Cancel")
    expect(page.get_by_text("Cancelled.")).to_be_visible()
    expect(page.get_by_role("button", name="Make a plan")).to_be_enabled()
    assert [job["status"] for job in idle.get("/jobs").json()["items"]] == ["cancelled"]


def test_the_demo_fleet_comes_with_costs_to_try(page, demo):
    page.goto(f"{demo.base_url}#demo/costs")
    expect(page.get_by_text("Synthetic data")).to_be_visible()
    expect(page.get_by_label("Failure cost: gearbox")).to_have_value("152000")


def test_the_logbook_offers_its_mean_costs(page, demo):
    demo.put("/fleets/page-means", json={}).raise_for_status()
    work = [("replacement", False, 100), ("replacement", False, 300), ("replacement", True, 50), ("repair", False, 7)]
    records = [
        {"turbine": "T1", "component": "yaw", "occurred_at": f"202{year}-01-01T00:00:00Z"}
        | {"action": action, "planned": planned, "cost": cost}
        for year, (action, planned, cost) in enumerate(work)
    ]
    demo.post("/fleets/page-means/failure-records", json=records).raise_for_status()
    page.goto(f"{demo.base_url}#page-means/costs")
    press(page, "Fill in from the logbook")
    expect(page.get_by_label("Failure cost: yaw")).to_have_value("200")
    expect(page.get_by_label("Preventive cost: yaw")).to_have_value("50")


def test_hostile_names_stay_text(page, demo):
    markup = page.locator("main script, main img:not(.chart img)")
    open_fleet(page, demo, "page-hostile", label=HOSTILE, **OBSERVED)
    expect(page.get_by_role("heading", level=1)).to_have_text(HOSTILE)
    open_view(page, "Import")
    import_worn_fleet(page, f"={HOSTILE}", "__proto__")
    stop = f"={HOSTILE}0,2019-01-01,2019-01-02,Stop,{HOSTILE},x\n={HOSTILE}0,2019-02-01,2019-02-02,{HOSTILE},x,x"
    log = f"Turbine,Start,End,Status,Message,{HOSTILE}\n{stop}\nT1,{HOSTILE},,Stop,x,x"
    choose_file(page, log, f"{HOSTILE}.csv")
    page.get_by_text("What the codes mean").click()
    assert rows_of(page, "Rejected rows")[0]["Value"] == rows_of(page, "Codes")[0]["Value"] == HOSTILE
    expect(page.get_by_text(f"Not read: {HOSTILE}")).to_be_visible()
    assert markup.count() == 0
    press(page, "Import")
    expect(page.get_by_role("table", name="Stored imports").locator("tbody tr")).to_have_count(3)
    open_view(page, "Overview")
    expect(tile(page, "Availability")).to_be_visible()
    assert rows_of(page, "Worst causes")[0]["Cause"] == HOSTILE

    open_view(page, "Costs and limits")
    make_plan(page, "__proto__")
    parts = {(turbine.rstrip("0123456789"), part) for turbine, part in cells_of(page, "Work list", "Turbine", "Part")}
    assert (parts, markup.count()) == ({(f"={HOSTILE}", "__proto__")}, 0)
    for name in (f"={HOSTILE}0", "__proto__"):
        follow(page, name)
        expect(page.get_by_role("heading", level=1)).to_have_text(name)
        settled(page)
        assert (markup.count(), page.get_by_role("alert").count()) == (0, 0)
    open_view(page, "Report")
    report = page.frame_locator("iframe")
    expect(report.get_by_role("heading", level=1)).to_have_text(HOSTILE)
    assert report.locator("script, img").count() == 0
