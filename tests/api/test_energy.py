"""Lost energy against closed forms and a plain count by the minute, and the figures that stand on it."""

from collections import Counter
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from tests.support.fleets import FleetApi, codes

START = datetime(2023, 12, 31, tzinfo=UTC)
ROWS = 288


def at(minutes):
    return (START + timedelta(minutes=int(minutes))).isoformat()


def stop(start, end, turbine="T1", **fields):
    event = {"turbine": turbine, "started_at": at(start), "ended_at": at(end), "condition": "down"}
    return event | {"category": "forced_outage", "code": "trip"} | fields


def site(client, production, events, *, covered=True, **settings):
    """Two days around New Year. `production` has, for each turbine, a list of each reading."""
    fleet = FleetApi(client, observed_from=at(0), observed_until=at(10 * ROWS), **settings)
    fleet.post("/events", events)
    if covered:
        fleet.post(
            "/coverage", [{"turbine": name, "started_at": at(0), "ended_at": at(10 * ROWS)} for name in production]
        )
    entries = [
        {"turbine": name, "started_at": at(10 * row)}
        | {key: None if np.isnan(v[row]) else float(v[row]) for key, v in readings.items()}
        for name, readings in production.items()
        for row in range(ROWS)
    ]
    fleet.post("/production", entries)
    return fleet


def blanked(values, first, last, value=0.0):
    values = np.array(values, float)
    values[first:last] = value
    return values


WIND = np.resize([4.0, 6.0, 8.0, 10.0], ROWS)
CURVE_KW = WIND**3


def test_losses_agree_with_a_count_by_the_minute(client):
    rng = np.random.default_rng(3)
    potential, edges = rng.integers(0, 2000, ROWS), np.sort(rng.choice(10 * ROWS, 80, replace=False))
    power = rng.integers(-10, 2000, ROWS)
    kinds = [("down", "forced_outage"), ("down", "requested_shutdown"), ("degraded", "partial_performance")]
    events, cause_at = [], {}
    for number, (start, end) in enumerate(edges.reshape(-1, 2)):
        condition, category = kinds[number % 3]
        events.append(stop(start, end, condition=condition, category=category, code=category))
        cause_at |= dict.fromkeys(range(start, end), category)
    # A derate under a stop changes nothing.
    events.append(stop(*edges[:2], condition="degraded", category="partial_performance", code="hidden"))
    lost = Counter()
    for minute, category in cause_at.items():
        row = minute // 10
        sharing = sum(other in cause_at for other in range(10 * row, 10 * row + 10))
        lost[category, "2023" if minute < 1440 else "2024"] += max(potential[row] - power[row], 0) / 6000 / sharing

    fleet = site(client, {"T1": {"power_kw": power, "potential_power_kw": potential}}, events, price_per_mwh=50)
    report = fleet.call("GET", "/energy", params={"by": ["category", "year"]})
    assert {(row["category"], row["year"]): row["lost_mwh"] for row in report["items"]} == pytest.approx(dict(lost))
    produced, total = power.sum() / 6000, sum(lost.values())
    expected = {
        "produced_mwh": produced,
        "lost_mwh": total,
        "lost_mwh_by_potential_power": total,
        "external_lost_mwh": lost["requested_shutdown", "2023"] + lost["requested_shutdown", "2024"],
        "lost_value": 50 * total,
        "energy_availability": produced / (produced + total),
        "unmeasured_stopped_hours": 0,
    }
    assert {name: report["total"][name] for name in expected} == pytest.approx(expected)
    halves = [fleet.call("GET", "/energy", params={edge: at(1005)})["total"]["lost_mwh"] for edge in ("start", "end")]
    assert sum(halves) == pytest.approx(total)
    ranked = fleet.call("GET", "/pareto", params={"rank_by": "energy"})["items"]
    by_cause = {category: lost[category, "2023"] + lost[category, "2024"] for _, category in kinds}
    assert [row["cause"] for row in ranked] == sorted(by_cause, key=by_cause.get, reverse=True)
    assert {row["cause"]: row["lost_value"] / 50 for row in ranked} == pytest.approx(by_cause)
    assert "partial_performance" not in [row["cause"] for row in fleet.call("GET", "/pareto")["items"]]


@pytest.mark.parametrize(
    ("wind", "method"),
    [
        (WIND, "power_curve"),
        (blanked(WIND, 100, 124), "neighbours"),
        (blanked(WIND, 100, 124, 7.3), "neighbours"),
        (np.full(ROWS, np.nan), "neighbours"),
    ],
    ids=["sound", "zero", "frozen", "none"],
)
def test_the_best_method_that_the_anemometer_allows_finds_what_was_blanked(client, wind, method):
    production = {
        "T1": {"power_kw": blanked(CURVE_KW, 100, 124), "wind_speed": wind},
        "T2": {"power_kw": 2 * CURVE_KW},
        "T3": {"power_kw": blanked(CURVE_KW / 2, 90, 110)},
    }
    fleet = site(client, production, [stop(1000, 1240), stop(900, 1100, "T3")])
    report = fleet.call("GET", "/energy", params={"turbine": "T1"})
    truth = CURVE_KW[100:124].sum() / 6000
    assert report["total"]["lost_mwh"] == report["total"][f"lost_mwh_by_{method}"] == pytest.approx(truth)
    assert codes(report) == ["little_running_data"]


def test_a_turbine_that_sends_nothing_while_stopped_is_measured_by_its_neighbour(client):
    production = {"T1": {"power_kw": blanked(CURVE_KW, 100, 124, np.nan)}, "T2": {"power_kw": CURVE_KW}}
    total = site(client, production, [stop(1000, 1240)]).call("GET", "/energy")["total"]
    assert (total["lost_mwh"], total["unmeasured_stopped_hours"]) == pytest.approx((CURVE_KW[100:124].sum() / 6000, 0))


def test_a_loss_that_nothing_can_measure_is_null(client):
    fleet = site(client, {"T1": {"power_kw": blanked(CURVE_KW, 100, 124)}}, [stop(1000, 1240)], price_per_mwh=50)
    report = fleet.call("GET", "/energy")
    assert [report["total"][name] for name in ("lost_mwh", "lost_value", "energy_availability")] == [None] * 3
    assert (report["total"]["unmeasured_stopped_hours"], codes(report)) == (4, ["unmeasured_stops"])
    ranked = fleet.call("GET", "/pareto", params={"rank_by": "energy"})
    assert (ranked["items"][0]["lost_mwh"], codes(ranked)) == (None, ["no_production"])


def test_with_no_log_only_the_production_is_known(client):
    total = site(client, {"T1": {"power_kw": CURVE_KW}}, [], covered=False).call("GET", "/energy")["total"]
    assert total["produced_mwh"] == pytest.approx(CURVE_KW.sum() / 6000)
    assert total["lost_mwh"] is total["energy_availability"] is None


def test_a_log_and_production_that_disagree_are_warned_of(client):
    production = {"T1": {"power_kw": blanked(CURVE_KW, 40, 64), "wind_speed": WIND}}
    report = site(client, production, [stop(1000, 1240)]).call("GET", "/energy")
    assert {"zero_power_without_event", "power_during_stops"} <= set(codes(report))


def test_curtailment_stands_apart_from_a_hot_gearbox(client):
    derate = {"condition": "degraded", "category": "partial_performance"}
    events = [
        stop(0, 60, message="Curtailed by the grid operator", **derate),
        stop(60, 180, message="Oil hot", **derate),
    ]
    production = {"T1": {"power_kw": blanked([1000] * ROWS, 0, 18, 400), "potential_power_kw": [1000] * ROWS}}
    total = site(client, production, events).call("GET", "/energy")["total"]
    assert (total["lost_mwh"], total["external_lost_mwh"]) == pytest.approx((1.8, 0.6))


def test_a_fleet_with_no_production_says_so(client):
    fleet = FleetApi(client)
    assert "no_production" in codes(fleet.call("GET", "/energy"))
    fleet.post("/events", [stop(0, 60)])
    assert fleet.call("GET", "/energy")["total"]["lost_mwh"] is None
    assert fleet.call("GET", "/pareto")["items"][0]["lost_mwh"] is None
    refusal = fleet.call("GET", "/pareto", 422, params={"rank_by": "energy", "source": "failure_records"})
    assert refusal["code"] == "energy_needs_events"


@pytest.fixture
def steady(client):
    """It could make 0.8 MW throughout, and stood still for six hours."""
    production = {"T1": {"power_kw": blanked([800] * ROWS, 0, 36), "potential_power_kw": [800] * ROWS}}
    return site(client, production, [stop(0, 360, component="gearbox")], price_per_mwh=50)


def test_the_decision_takes_what_the_request_leaves_out_and_says_so(client, steady):
    def decide(**farm):
        request = {"from_fleet": {"fleet": steady.id}, "farm": {"turbines": 1, "rating_mw": 2, **farm}}
        return client.post("/decision/evaluate", json=request).json()

    taken, given = decide(), decide(price_per_mwh=70, capacity_factor=1)
    assert (taken["price_per_mwh"], taken["capacity_factor"], taken["loss_per_hour"]) == pytest.approx((50, 0.4, 40))
    assert {"price_from_fleet", "capacity_factor_from_production"} <= set(codes(taken)) - set(codes(given))
    assert given["loss_per_hour"] == 140


def test_the_table_comes_as_csv_and_the_charts_show_its_figures(client, steady):
    table = client.get(f"{steady.url}/energy", params={"format": "csv", "by": "component"}).text
    assert ",gearbox," in table and ",4.8," in table
    for chart, text in (
        ("energy-losses", "4.8 MWh lost, worth 240"),
        ("pareto?rank_by=energy", "4.8 MWh lost, worth 240"),
        ("power-curves", "It takes production with wind speeds"),
    ):
        assert text in client.get(f"{steady.url}/charts/{chart}").text


def test_the_power_curves_name_the_weak_turbine_among_many(client):
    production = {f"T{n}": {"power_kw": CURVE_KW * (0.9 if n == 5 else 1), "wind_speed": WIND} for n in range(10)}
    chart = client.get(f"{site(client, production, []).url}/charts/power-curves").text
    # 0.9 against the mean of 0.99.
    assert "T5: 9.1% below its model" in chart and "9 other turbines" in chart
