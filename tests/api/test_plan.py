"""The plan routes, with each job run in the test's own thread."""

import csv
import io
from datetime import UTC, datetime

import pytest

from tests.support.fleets import FleetApi, LocalJob, codes
from tests.support.plans import WORN, day, part
from windram.methods.maintenance.evaluate import evaluate
from windram.schemas.maintenance import EvaluateRequest
from windram.store.jobs import delete_jobs_ended_before

REQUEST = {"time_unit": "days", "components": [part(life=WORN)], "strategies": ["age_replacement"]}


@pytest.fixture
def north(client, monkeypatch):
    monkeypatch.setattr("windram.fleet.plan.long_run.scenarios._MOST_DRAWS", 2)
    fleet = FleetApi(client, observed_from=day(0).isoformat(), observed_until=day(1000).isoformat())
    turbines = (("=1+1", 0), ("B", 700), ("C", 995))
    fleet.post("/turbines", [{"name": name, "commissioned_at": day(at).isoformat()} for name, at in turbines])
    return fleet


def submit(fleet, **changes):
    return LocalJob(fleet.post("/plan", REQUEST | changes, 202)["id"], fleet.database)


def finish(fleet, running):
    job = fleet.finish(running)
    assert job["status"] == "succeeded", job["error"]
    return job["result"]


def test_the_latest_plan_outlives_its_job_and_goes_with_its_fleet(north, client):
    assert north.call("GET", "/plan", 404)["code"] == "plan_not_found"
    plan = finish(north, submit(north))
    with north.database.write() as connection:
        assert delete_jobs_ended_before(connection, datetime.now(UTC)) == 1
    assert north.call("GET", "/plan") == plan
    north.call("DELETE", "", 204)
    assert north.call("GET", "/plan", 404)["code"] == "fleet_not_found"
    assert FleetApi(client).call("GET", "/plan/work-list", 404)["code"] == "plan_not_found"


def test_the_work_list_comes_as_json_and_as_csv(north, client):
    plan = finish(north, submit(north))
    assert north.call("GET", "/plan/work-list")["items"] == plan["work_list"]
    text = client.get(f"{north.url}/plan/work-list", params={"format": "csv", "include": "all"}).text
    rows = list(csv.DictReader(io.StringIO(text)))
    assert [row["id"] for row in rows] == [item["id"] for item in plan["work_list"] + plan["other_parts"]]
    assert ([row["turbine"] for row in rows], len(plan["work_list"])) == (["'=1+1", "B", "C"], 2)


def test_only_the_newest_request_that_is_meant_to_becomes_the_latest(north):
    slow, newer = submit(north, horizon=10), submit(north, horizon=20)
    trial, cancelled = submit(north, horizon=30, save_as_latest=False), submit(north, horizon=40)
    assert [finish(north, running)["horizon"] for running in (newer, slow, trial)] == [20, 10, 30]
    north.client.post(f"/jobs/{cancelled.job_id}/cancel")
    assert north.finish(cancelled)["status"] == "cancelled"
    assert north.call("GET", "/plan")["horizon"] == 20


def test_a_plan_says_when_the_records_have_moved_on(north):
    finish(north, submit(north))
    assert "records_changed" not in codes(north.call("GET", "/plan/work-list"))
    north.post("/failure-records", [{"turbine": "B", "component": "gearbox", "occurred_at": day(999).isoformat()}])
    assert "records_changed" in codes(north.call("GET", "/plan/work-list"))


def test_an_open_window_fixes_as_of_and_still_lets_a_request_be_resent(north, client):
    north.call("PUT", json={"observed_from": day(0).isoformat()})
    first, again = (client.post(f"{north.url}/plan", json=REQUEST, headers={"Idempotency-Key": "k"}) for _ in range(2))
    assert again.json()["id"] == first.json()["id"]
    result = finish(north, LocalJob(first.json()["id"], north.database))
    assert result["as_of"] == first.json()["request"]["as_of"]


@pytest.mark.parametrize(
    "strategy", ["run_to_failure", "age_replacement", "block_replacement", "opportunistic_grouped"]
)
def test_evaluate_takes_the_policy_as_it_stands(north, strategy):
    components = [part(life=WORN), part("converter", life={"distribution": "exponential", "mean": 400})]
    farm = {"time_unit": "days", "components": components, "mobilisation_cost": 5, "turbines": 3}
    plan = finish(north, submit(north, **farm, strategies=[strategy]))
    request = EvaluateRequest.model_validate(farm | {"policies": [plan["policy"]]})
    (priced,) = evaluate(request, request.policies, request).strategies
    assert (priced.name, priced.cost_rate) == (strategy, pytest.approx(plan["cost_rate"], rel=0.01))


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"as_of": day(-5).isoformat()}, "as_of_before_records"),
        ({"horizon": 20_000}, "invalid_request"),
        ({"components": [part(), part("GearBox")]}, "invalid_request"),
        ({"components": [part(life=WORN, fixed_shape=2)]}, "invalid_request"),
    ],
)
def test_a_bad_request_is_refused_at_once_and_leaves_no_job(north, client, changes, code):
    assert north.post("/plan", REQUEST | changes, 422)["code"] == code
    assert client.get("/jobs").json()["items"] == []
