import threading

import pytest

from tests.support.charts import texts
from tests.support.fleets import FleetApi
from tests.support.plans import WORN, day, part
from windram.jobs.run import RunningJob
from windram.methods.chunks import SerialRunner
from windram.schemas.maintenance import THESIS_FARM

pytestmark = pytest.mark.filterwarnings("error:.*(constrained_layout|identical).*:UserWarning")

BY_FORMULA = ["run_to_failure", "age_replacement", "block_replacement"]
NO_WEAR = {"name": "fuse", "life": {"distribution": "exponential", "mean": 10}, "failure_cost": 5, "preventive_cost": 1}


def finished(client, route, body):
    job = client.post(route, json=body).json()
    running = RunningJob(job["id"], client.app.state.database, threading.Event())
    running.map = SerialRunner().map
    running.run()
    job = client.get(f"/jobs/{job['id']}").json()
    assert job["status"] == "succeeded", job["error"]
    return f"/jobs/{job['id']}/charts"


def test_an_optimisation_is_charted(client):
    components = [row | {"name": f"_${row['name']}$"} for row in THESIS_FARM["components"]]
    charts = finished(
        client, "/maintenance/optimize", THESIS_FARM | {"components": components, "strategies": BY_FORMULA}
    )
    found = texts(client.get(f"{charts}/strategies"))
    assert {"Cost (currency per turbine-day)", "239.1", "Trips", "Lower bound"} <= set(found)
    assert found.index("Block replacement") < found.index("Age replacement") < found.index("Run to failure")

    assert {"Interval (days)", "Near optimal"} <= set(texts(client.get(f"{charts}/cost-curves")))
    assert {"_$rotor$", "_$gearbox$"} <= set(texts(client.get(f"{charts}/cost-curves?strategy=age_replacement")))
    one = texts(client.get(f"{charts}/cost-curves", params={"strategy": "age_replacement", "component": "_$rotor$"}))
    assert "_$rotor$" in one and "_$gearbox$" not in one
    assert client.get(f"{charts}/cost-curves?strategy=opportunistic").json()["code"] == "unknown_strategy"
    assert client.get(f"{charts}/cost-curves?component=x").json()["code"] == "unknown_component"


def test_an_imperfect_strategy_is_pale_and_has_a_surface(client):
    body = THESIS_FARM | {"turbines": 2, "precision": 0.05, "strategies": ["run_to_failure", "block_imperfect"]}
    charts = finished(client, "/maintenance/optimize", body)
    assert "do not compete" in " ".join(texts(client.get(f"{charts}/strategies?width=480&height=320")))
    assert {"Interval (days)", "Age reduction (ratio)"} <= set(texts(client.get(f"{charts}/cost-curves?surface=true")))


def test_an_evaluation_shows_its_labels_and_has_no_curves(client):
    policies = [
        {"name": "block_replacement", "parameters": {"interval": 1500 + n}, "label": f"<{n}>"} for n in range(15)
    ]
    charts = finished(client, "/maintenance/evaluate", THESIS_FARM | {"policies": policies})
    found = texts(client.get(f"{charts}/strategies"))
    assert {"Best: <0>, at 148.8", "Cost (currency per turbine-day); 3 more not shown"} <= set(found)
    assert "no parameters" in " ".join(texts(client.get(f"{charts}/cost-curves")))


@pytest.mark.parametrize("failure_cost", [0, 5])
def test_a_farm_where_nothing_pays_is_charted(client, failure_cost):
    body = {"time_unit": "years", "components": [NO_WEAR | {"failure_cost": failure_cost}], "strategies": BY_FORMULA}
    charts = finished(client, "/maintenance/optimize", body)
    assert "Best: Run to failure" in " ".join(texts(client.get(f"{charts}/strategies")))
    assert "Cost curves" in " ".join(texts(client.get(f"{charts}/cost-curves")))


def test_a_job_without_strategies_is_refused(client):
    queued = client.post("/maintenance/optimize", json=THESIS_FARM).json()["id"]
    an_import = FleetApi(client).submit(b"turbine\nT1", "turbines").job_id
    found = [client.get(f"/jobs/{job}/charts/strategies").json()["code"] for job in (queued, an_import, "none")]
    assert found == ["job_not_succeeded", "no_chart", "job_not_found"]


def test_the_latest_plan_is_charted_as_its_job_is(client, monkeypatch):
    monkeypatch.setattr("windram.fleet.plan.long_run.scenarios._MOST_DRAWS", 2)
    fleet = FleetApi(client, observed_from=day(0).isoformat(), observed_until=day(1000).isoformat())
    fleet.post("/turbines", [{"name": "T1", "commissioned_at": day(0).isoformat()}])
    assert fleet.call("GET", "/charts/strategies", 404)["code"] == "plan_not_found"

    finished(client, f"{fleet.url}/plan", {"time_unit": "days", "components": [part()]})
    for name in ("strategies", "cost-curves"):
        assert "No component has a life" in " ".join(texts(client.get(f"{fleet.url}/charts/{name}")))

    body = {"time_unit": "days", "components": [part(life=WORN)], "strategies": BY_FORMULA}
    charts = finished(client, f"{fleet.url}/plan", body)
    best = fleet.call("GET", "/plan")["policy"]["name"].replace("_", " ")
    for name in ("strategies", "cost-curves"):
        found = texts(client.get(f"{fleet.url}/charts/{name}"))
        assert found == texts(client.get(f"{charts}/{name}"))
        assert any(text.lower().startswith((f"best: {best}", f"cost curves: {best}")) for text in found)
