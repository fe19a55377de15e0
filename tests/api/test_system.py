"""The system risk route, against Mensah and Dueñas-Osorio and a small fleet that can be added up by eye."""

import math

import pytest

from tests.support.fleets import FleetApi, codes
from tests.support.records import at
from windram.schemas.system import TWELVE_SUBASSEMBLIES

TWO_YEARS = {"observed_from": at(0).isoformat(), "observed_until": at(17_520).isoformat()}


def record(start, hours, component="gearbox", **fields):
    times = {"occurred_at": at(start).isoformat(), "restored_at": hours and at(start + hours).isoformat()}
    return {"turbine": "T1", "component": component, "action": "repair"} | times | fields


@pytest.fixture
def fleet(client):
    fleet = FleetApi(client, **TWO_YEARS, component_counts={"blade": 3, "tower": 1})
    fleet.post("/turbines", [{"name": name, "commissioned_at": at(0).isoformat()} for name in ("T1", "T2")])
    records = [record(100, 10, cost=1000), record(900, 30, cost=3000), record(2000, None), record(50, 6, "blade")]
    fleet.post("/failure-records", [*records, record(5000, 99, planned=True, cost=9e9)])
    return fleet


def assess(fleet, chosen=None, **fields):
    return fleet.client.post("/system/pmf", json={"from_fleet": {"fleet": fleet.id} | (chosen or {})} | fields)


def test_reproduces_the_paper(calculator):
    result = calculator.post("/system/pmf", json=TWELVE_SUBASSEMBLIES).json()
    assert result["failures"]["at_least"][1:3] == pytest.approx([0.84, 0.51], abs=0.005)
    assert [row["probability"] for row in result["downtime_hours"]["exceedance"][:3]] == pytest.approx(
        [0.67, 0.52, 0.25], abs=0.005
    )
    assert [row["probability"] for row in result["cost"]["exceedance"]] == pytest.approx([0.73, 0.38], abs=0.005)
    assert (result["basis"], codes(result)) == (None, ["repeat_failures_ignored"])


@pytest.mark.parametrize("fault", [{"probability": 0.1, "failures_per_year": 1}, {"probability": 0.1, "age": 3}])
def test_refuses_a_component_that_contradicts_itself(calculator, fault):
    response = calculator.post("/system/pmf", json={"components": [{"name": "a"} | fault]})
    assert (response.status_code, response.json()["errors"][0]["pointer"]) == (422, "/components/0")


def test_rates_and_means_come_from_the_unplanned_records(fleet):
    result = assess(fleet, turbines=2, repeat_failures=True, cost_thresholds=[4000]).json()
    assert [list(row.values()) for row in result["recorded_components"]] == [
        ["blade", 1, 0.25, 6, None],
        ["gearbox", 3, 0.75, 20, 2000],
        ["tower", 0, 0, None, None],
    ]
    assert (result["downtime_hours"]["mean"], result["cost"]["mean"]) == pytest.approx((33, 3000))
    assert result["cost"]["exceedance"][0]["probability"] == pytest.approx(1 - 2.5 * math.exp(-1.5))
    assert result["importance"][0]["failure_probability"] == pytest.approx(1 - math.exp(-0.25 / 3))
    assert (result["basis"]["turbine_years"], result["basis"]["failures"]) == (4, 4)
    # All five records fall in the first seven of 24 months.
    expected = {"few_failures", "implausible_silence", "amounts_incomplete", "amounts_vary", "amount_missing"}
    assert expected == set(codes(result))


def test_stated_components_replace_figures_and_add_rows(fleet):
    stated = [{"name": "Blade", "cost": 400}, {"name": "gearbox", "failures_per_year": 2}]
    stated.append({"name": "cable", "failures_per_year": 1, "cost": 7})
    result = assess(fleet, components=stated, repeat_failures=True).json()
    assert result["cost"]["mean"] == pytest.approx(0.25 * 400 + 2 * 2000 + 7)
    misspelt = assess(fleet, components=[{"name": "blades", "cost": 400}]).json()
    assert (misspelt["code"], misspelt["errors"][0]["pointer"]) == ("unknown_component", "/components/0/name")


def test_a_choice_of_component_turbines_and_window_narrows_the_records(fleet):
    result = assess(fleet, {"component": "gearbox", "turbines": ["T1"], "end": at(876).isoformat()}).json()
    assert [list(row.values()) for row in result["recorded_components"]] == [["gearbox", 1, 10, 10, 1000]]


def test_refuses_a_fleet_with_nothing_to_go_on(client):
    fleet = FleetApi(client, **TWO_YEARS)
    assert assess(fleet).json()["code"] == "no_information"
    fleet.post("/turbines", [{"name": "T1"}])
    assert assess(fleet).json()["code"] == "no_components"
