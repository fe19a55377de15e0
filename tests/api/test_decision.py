"""The decision route, inline and from a log that can be added up by eye."""

import pytest

from tests.support.fleets import FleetApi, codes
from tests.support.records import at
from windram.schemas.decision import TEN_TURBINES

FARM = {"turbines": 2, "rating_mw": 2, "price_per_mwh": 50, "capacity_factor": 0.4}


def span(start, end, turbine="T1", **fields):
    return {"turbine": turbine, "started_at": at(start).isoformat(), "ended_at": at(end).isoformat()} | fields


@pytest.fixture
def fleet(client):
    """Of 2,000 turbine-hours, 876 are known: a tenth of a year."""
    fleet = FleetApi(client, observed_from=at(0).isoformat(), observed_until=at(1000).isoformat())
    fleet.post("/turbines", [{"name": "T1"}, {"name": "T2"}])
    fleet.post("/coverage", [span(0, 500), span(0, 376, "T2")])
    events = [
        span(10, 30, condition="down", category="forced_outage"),
        span(20, 40, condition="down", category="forced_outage"),
        span(10, 18, "T2", condition="down", category="scheduled_maintenance"),
        span(50, 55, "T2", condition="down", category="out_of_environmental_specification"),
        span(100, 110, condition="degraded"),
    ]
    fleet.post("/events", events)
    return fleet


def decide(fleet, **fields):
    return fleet.client.post(
        "/decision/evaluate", json={"from_fleet": {"fleet": fleet.id}, "farm": FARM} | fields
    ).json()


def test_the_papers_ten_turbines(calculator):
    result = calculator.post("/decision/evaluate", json=TEN_TURBINES).json()
    assert (result["annual_loss"], result["recommendation"], result["basis"]) == (2_430_000, "maintain", None)
    assert result["reasons"] == [
        "Availability is 86.3%, below the threshold of 95%.",
        "The action pays: it costs 400,000 and is worth 1,215,000 today.",
        "It breaks even if it gains 118.5 hours per turbine and year.",
    ]


@pytest.mark.parametrize("fault", [{"current": None}, {"from_fleet": {"fleet": "a"}}, {"degraded_lost_fraction": 0.1}])
def test_needs_one_source_of_hours(calculator, fault):
    response = calculator.post("/decision/evaluate", json=TEN_TURBINES | fault)
    assert response.status_code == 422
    assert "`from_fleet`" in response.json()["errors"][0]["detail"]


def test_known_time_is_scaled_to_a_year_and_unknown_time_is_left_out(fleet):
    result = decide(fleet)
    assert list(result["current"].values()) == [pytest.approx(8330), pytest.approx(350), pytest.approx(80), []]
    assert result["availability"] == pytest.approx(fleet.call("GET", "/availability")["total"]["availability"])
    assert result["basis"]["unknown_hours"] == 1124
    assert set(codes(result)) == {"unknown_time", "outside_stops_counted", "degraded_hours_unpriced", "short_log"}


def test_stops_can_be_excused_and_degraded_hours_priced(fleet):
    result = decide(fleet, excused_categories=["out_of_environmental_specification"], degraded_lost_fraction=0.5)
    assert (result["availability"], result["productivity"]) == pytest.approx((8330 / 8710, 8280 / 8710))
    assert result["annual_loss"] == pytest.approx(80 * (300 + 80 + 50))


def test_refuses_a_window_of_which_nothing_is_known(fleet):
    assert decide(fleet, from_fleet={"fleet": fleet.id, "start": at(600).isoformat()})["code"] == "no_information"
