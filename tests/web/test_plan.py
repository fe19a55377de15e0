"""From costs to a work list, in a browser."""

import csv
import re

from playwright.sync_api import expect

from tests.support.page import choose_file, import_file, open_fleet, press, rows_of, tile

OBSERVED = {"observed_from": "2010-01-01T00:00:00Z", "observed_until": "2020-01-01T00:00:00Z"}
HOSTILE = "<img src=x onerror=alert(1)></td><script>alert(2)</script> $x$ &amp;"


def import_worn_fleet(page, turbine="T", component="gearbox"):
    """Twelve parts that failed at six years, give or take half a year, and whose successors are four years old."""
    names = [f"{turbine}{number}" for number in range(12)]
    import_file(
        page, "Turbine list", "Name,Commissioned\n" + "".join(f"{name},2010-01-01\n" for name in names), "t.csv"
    )
    dates = [f"{2015 + month // 12}-{month % 12 + 1:02}-01" for month in range(6, 18)]
    rows = "".join(f"{name},{component},{date},replaced\n" for name, date in zip(names, dates, strict=True))
    import_file(page, "Failure logbook", f"Turbine,Component,Date,Action\n{rows}", "f.csv")


def make_plan(page, component="gearbox"):
    page.get_by_label(f"Failure cost: {component}").fill("200000")
    page.get_by_label(f"Preventive cost: {component}").fill("20000")
    page.get_by_label("Horizon in years").fill("2")
    press(page, "Make plan")


def test_from_files_to_a_downloaded_work_list(page, demo):
    open_fleet(page, demo, "page-plan", **OBSERVED)
    import_worn_fleet(page)
    press(page, "Make plan")
    expect(page.get_by_role("alert")).to_contain_text("Enter the failure cost")
    page.get_by_label("Cost of a trip").fill("5000")
    make_plan(page)
    expect(page.get_by_role("progressbar", name="Planning")).to_be_visible()
    expect(tile(page, "Parts due")).to_have_text(re.compile(r"^12"))

    plan = demo.get("/fleets/page-plan/plan").json()
    assert plan["horizon"] == 730
    press(page, "Show all 12 rows")
    due = [(item["turbine"], item["due_from"][:10]) for item in plan["work_list"]]
    assert [(row[0], row[5]) for row in rows_of(page, "Work list")] == due
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the work list").click()
    downloaded = csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines())
    assert [row["id"] for row in downloaded] == [item["id"] for item in plan["work_list"]]
    page.get_by_text("The strategies compared").click()
    expect(page.get_by_role("img", name="The cost of each strategy")).to_be_visible()

    page.reload()
    expect(tile(page, "Parts due")).to_be_visible()
    expect(page.get_by_label("Failure cost: gearbox")).to_have_value("200000")
    expect(page.get_by_label("Cost of a trip")).to_have_value("5000")
    expect(page.get_by_label("Horizon in years")).to_have_value("2")


def test_a_running_plan_is_picked_up_and_can_be_cancelled(page, locked):
    idle = locked.client
    record = {"turbine": "T1", "component": "gearbox", "occurred_at": "2015-01-01T00:00:00Z", "action": "replacement"}
    idle.put("/fleets/waiting", json=OBSERVED).raise_for_status()
    idle.post("/fleets/waiting/failure-records", json=[record]).raise_for_status()
    page.request.post(f"{locked.url}/session", data={"key": locked.environment["WINDRAM_API_KEY"]})
    page.goto(locked.url)
    make_plan(page)
    expect(page.get_by_text("Waiting for a worker")).to_be_visible()
    page.reload()
    press(page, "Cancel")
    expect(page.get_by_text("Cancelled.")).to_be_visible()
    expect(page.get_by_role("button", name="Make plan")).to_be_enabled()
    assert [job["status"] for job in idle.get("/jobs").json()["items"]] == ["cancelled"]


def test_the_demo_fleet_comes_with_costs_to_try(page, demo):
    page.goto(f"{demo.base_url}#demo")
    expect(page.get_by_text("Synthetic data")).to_be_visible()
    expect(page.get_by_label("Failure cost: gearbox")).to_have_value("152000")


def test_hostile_names_stay_text(page, demo):
    dialogs = []
    page.on("dialog", lambda dialog: (dialogs.append(dialog.message), dialog.dismiss()))
    open_fleet(page, demo, "page-hostile", label=HOSTILE, **OBSERVED)
    expect(page.get_by_role("heading", level=1)).to_have_text(HOSTILE)
    import_worn_fleet(page, f"={HOSTILE}", "__proto__")
    stop = f"={HOSTILE}0,2019-01-01,2019-01-02,Stop,{HOSTILE},x\n={HOSTILE}0,2019-02-01,2019-02-02,{HOSTILE},x,x"
    log = f"Turbine,Start,End,Status,Message,{HOSTILE}\n{stop}\nT1,{HOSTILE},,Stop,x,x"
    choose_file(page, "Status log", log, f"{HOSTILE}.csv")
    assert rows_of(page, "Rejected rows")[0][2] == rows_of(page, "Codes")[0][1] == HOSTILE
    expect(page.get_by_text(f"Not read: {HOSTILE}")).to_be_visible()
    press(page, "Import")
    expect(tile(page, "Availability")).to_be_visible()
    assert rows_of(page, "Worst causes")[0][0] == HOSTILE

    make_plan(page, "__proto__")
    assert {(row[0].rstrip("0123456789"), row[1]) for row in rows_of(page, "Work list")} == {
        (f"={HOSTILE}", "__proto__")
    }
    assert (page.locator("main script, main img:not(.chart)").count(), dialogs) == (0, [])
