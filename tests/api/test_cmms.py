"""Saved costs, the status of work items, and plans that follow changes by themselves."""

import csv
from datetime import UTC, datetime, timedelta

import pytest

from tests.support.fleets import FleetApi, LocalJob, codes
from tests.support.plans import WORN, day, part, use_few_draws
from windram.jobs.replanning import LONGEST_WAIT, QUIET, Replanner

COSTS = {"time_unit": "days", "components": [part(life=WORN)], "strategies": ["age_replacement"]}
WINDOW = {"observed_from": day(0).isoformat(), "observed_until": day(1000).isoformat()}


@pytest.fixture
def north(client, monkeypatch):
    """Three worn gearboxes, all due at once."""
    use_few_draws(monkeypatch)
    fleet = FleetApi(client, **WINDOW)
    fleet.post("/turbines", [{"name": name, "commissioned_at": day(0).isoformat()} for name in ("T1", "T2", "T3")])
    fleet.call("PUT", "/costs", json=COSTS)
    return fleet


def plan(fleet, **request):
    job = fleet.finish(LocalJob(fleet.post("/plan", request, 202)["id"], fleet.database))
    assert job["status"] == "succeeded", job["error"]
    return job["result"]


def work(fleet, **filters):
    return {item["turbine"]: item for item in fleet.call("GET", "/plan/work-list", params=filters)["items"]}


def change(fleet, item, status_code=200, **fields):
    return fleet.call("PATCH", f"/plan/work-list/{item['id']}", status_code, json=fields)


def replace_gearbox(fleet, turbine, number):
    record = {"turbine": turbine, "component": "Gearbox", "action": "replacement", "planned": True}
    fleet.post("/failure-records", [record | {"occurred_at": day(number).isoformat()}])


def test_saved_costs_fill_in_only_a_request_without_components(north):
    north.call("PUT", "/costs", json=COSTS | {"mobilisation_cost": 7})
    assert north.call("GET", "/costs")["mobilisation_cost"] == 7

    def taken(**request):
        filled = north.post("/plan", request, 202)["request"]
        return filled["components"][0]["name"], filled["mobilisation_cost"], filled["access_cost"]

    assert taken() == ("gearbox", 7, 0)
    assert taken(access_cost=3, time_unit="days") == ("gearbox", 7, 3)
    assert taken(mobilisation_cost=0) == ("gearbox", 0, 0)
    assert taken(time_unit="years", components=[part("blade", life=WORN)]) == ("blade", 0, 0)
    assert north.post("/plan", {"time_unit": "years"}, 422)["code"] == "time_unit_differs"


def test_costs_hold_nothing_of_one_day_and_can_be_forgotten(north):
    for field in ({"as_of": day(900).isoformat()}, {"conditions": []}, {"save_as_latest": False}):
        assert north.call("PUT", "/costs", 422, json=COSTS | field)["errors"][0]["pointer"] == f"/{next(iter(field))}"
    north.call("DELETE", "/costs", 204)
    assert north.call("GET", "/costs", 404)["code"] == "costs_not_found"
    assert "PUT /fleets/north/costs" in north.post("/plan", {}, 422)["detail"]


def test_what_a_cmms_says_of_a_job_lasts_from_plan_to_plan(north):
    plan(north)
    first = work(north)
    change(north, first["T1"], status="ordered", external_id="WO-1", note="=crane booked")
    assert change(north, first["T1"], note=None)["external_id"] == "WO-1"
    declined = change(north, first["T2"], status="declined", note="to be sold")
    until = datetime.fromisoformat(declined["declined_until"])
    assert abs(until - datetime.now(UTC) - timedelta(days=365)) < timedelta(minutes=5)
    assert "statuses_changed" in codes(north.call("GET", "/plan"))

    assert "statuses_changed" not in codes(plan(north))
    second = work(north)
    assert {name: item["status"] for name, item in second.items()} == {"T1": "ordered", "T3": "proposed"}
    assert [second["T1"][name] for name in ("id", "due_from", "external_id", "note")] == [
        first["T1"]["id"],
        first["T1"]["due_from"],
        "WO-1",
        None,
    ]
    assert work(north, status="declined")["T2"]["note"] == "to be sold"


def test_a_declined_job_comes_back_after_its_date(north):
    plan(north)
    item = work(north)["T2"]
    assert change(north, item, 422, declined_until="2030-01-01")["code"] == "not_declined"
    assert change(north, item, 422, status="declined", declined_until="2016-01-01")["code"] == "declined_until_past"
    change(north, item, status="declined", declined_until=day(1100).date().isoformat())
    north.call("PUT", json=WINDOW | {"observed_until": day(1101).isoformat()})
    plan(north)
    assert (work(north)["T2"]["status"], work(north)["T2"]["declined_until"]) == ("proposed", None)


def test_a_reported_replacement_closes_its_item_and_is_not_planned_again(north):
    before = codes(plan(north))
    item = change(north, work(north)["T2"], status="ordered", external_id="WO-2")
    # After `observed_until`.
    replace_gearbox(north, "T2", 1020)
    assert work(north)["T2"]["status"] == "done"
    assert change(north, item, 409, status="proposed")["code"] == "work_item_done"
    warnings = [warning for warning in plan(north)["warnings"] if warning["code"] not in before]
    assert any("observed_until" in warning["message"] for warning in warnings)
    assert set(work(north)) == {"T1", "T3"}
    kept = north.call("GET", f"/plan/work-list/{item['id']}")
    assert (kept["status"], kept["external_id"]) == ("done", "WO-2")


def test_only_a_replacement_that_stays_on_record_closes_an_item(north):
    plan(north)
    repair = {"turbine": "T1", "component": "gearbox", "action": "repair", "occurred_at": day(990).isoformat()}
    north.post("/failure-records", [repair])
    replace_gearbox(north, "T2", 995)
    assert list(work(north, status="done")) == ["T2"]
    north.call("DELETE", f"/failure-records/{north.items('/failure-records', turbine='T2')[0]['id']}", 204)
    assert work(north, status="done") == {}


def test_the_work_list_filters_and_warns_of_what_it_does_not_know(north, client):
    plan(north)
    assert set(work(north, turbine="T1,t3")) == set(work(north, turbine=["T1", "T3"])) == {"T1", "T3"}
    assert len(work(north, component="gearbox", due_before=day(1001).date().isoformat())) == 3
    assert work(north, due_before=day(1000).isoformat()) == {}
    misspelt = north.call("GET", "/plan/work-list?turbines=T1&component=gerbox")
    assert (misspelt["items"], codes(misspelt)[:2]) == ([], ["unknown_filter", "unknown_component"])
    assert "Did you mean `turbine`?" in misspelt["warnings"][0]["message"]
    table = client.get(f"{north.url}/plan/work-list?format=csv&turbines=T1")
    assert table.headers["X-Warnings"].startswith("unknown_filter")
    assert [row["status"] for row in csv.DictReader(table.text.splitlines())] == ["proposed"] * 3
    assert north.call("PATCH", "/plan/work-list/part-0", 404, json={})["code"] == "work_item_not_found"


def test_a_fleet_plans_again_once_for_a_burst_of_changes(north, client):
    workers = [Replanner(north.database, client.app.state.queue) for _ in range(2)]

    def plans_asked(later=QUIET):
        for worker in workers:
            worker.sweep(datetime.now(UTC) + later)
        return [job["id"] for job in client.get("/jobs?kind=plan").json()["items"]]

    assert plans_asked() == []
    north.call("PUT", json=WINDOW | {"replan_automatically": True})
    for turbine in ("T1", "T2"):
        replace_gearbox(north, turbine, 995)
        assert plans_asked(timedelta()) == []
    importing = north.submit(b"name\nT4\n", "turbines")
    assert plans_asked() == []
    north.finish(importing)
    (job_id,) = plans_asked()
    assert north.finish(LocalJob(job_id, north.database))["status"] == "succeeded"
    assert "records_changed" not in codes(north.call("GET", "/plan"))
    assert plans_asked() == [job_id]

    # An import that never ends does not put the plan off for ever, and a cancelled plan is not asked for again.
    north.submit(b"name\nT5\n", "turbines")
    north.call("PUT", "/costs", json=COSTS | {"access_cost": 1})
    assert plans_asked() == [job_id]
    newest, _ = plans_asked(QUIET + LONGEST_WAIT)
    client.post(f"/jobs/{newest}/cancel")
    assert plans_asked(QUIET + 3 * LONGEST_WAIT) == plans_asked(QUIET + 5 * LONGEST_WAIT) == [newest, job_id]
