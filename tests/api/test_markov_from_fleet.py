import numpy as np
import pytest
from pytest import approx

from tests.support.fleets import FleetApi, codes
from tests.support.records import at


def log(fleet, rows, start=0, end=100):
    """Import stops, each a turbine, its first and last hour and a code, as a log that covers these hours."""
    lines = [f"{turbine},{at(first).isoformat()},{at(last).isoformat()},{code}" for turbine, first, last, code in rows]
    content = "\n".join(["turbine,started_at,ended_at,code", *lines]).encode()
    fleet.import_file(content, start=at(start).isoformat(), end=at(end).isoformat())


def solve(fleet, route="steady-state", chosen=None, **body):
    return fleet.client.post(
        f"/markov/{route}", json={"from_fleet": {"fleet": fleet.id, **(chosen or {})}, **body}
    ).json()


def rates(answer):
    return {(jump["from_state"], jump["to_state"]): jump["rate"] for jump in answer["transitions"]}


UP = "full_performance"
STOPS = [("T1", 10, 12, "A"), ("T1", 11, 14, "A"), ("T1", 30, 31, "A"), ("T1", 31, 36, "B"), ("T2", 50, 51, "A")]


@pytest.fixture
def fleet(client):
    return FleetApi(client, observed_from=at(0).isoformat(), observed_until=at(100).isoformat())


def test_a_rate_is_jumps_over_all_time_in_the_state(fleet):
    log(fleet, STOPS)
    answer = solve(fleet)
    assert rates(answer) == approx({(UP, "A"): 3 / 189, ("A", UP): 2 / 6, ("A", "B"): 1 / 6, ("B", UP): 1 / 5})
    assert answer["availability"] == approx(189 / 200) == answer["estimate"]["observed_availability"]
    assert (answer["basis"]["turbines"], answer["basis"]["source"]) == (2, "events")
    assert "few_jumps" in codes(answer)
    assert rates(solve(fleet, states_by="condition", time_unit="days")) == approx(
        {("up", "down"): 3 / 189 * 24, ("down", "up"): 3 / 11 * 24}
    )
    assert solve(fleet, chosen={"turbines": ["T2"]})["availability"] == approx(0.99)

    course = solve(fleet, "transient", at_times=[63])
    assert (course["initial_state"], course["mean_time_to_first_failure"]) == (UP, approx(63))
    assert course["points"][0]["reliability"] == approx(np.exp(-1))


def test_the_papers_estimator_comes_with_a_warning(fleet):
    log(fleet, STOPS)
    answer = solve(fleet, estimator="mean_stay")
    assert rates(answer) == approx({(UP, "A"): 3 / (10 + 16 + 50), ("A", UP): 2 / 5, ("A", "B"): 1, ("B", UP): 1 / 5})
    assert {"biased_estimator", "differs_from_observed"} <= set(codes(answer))


def test_a_gap_is_no_time_and_no_jump(fleet):
    log(fleet, [("T1", 10, 12, "A"), ("T1", 36, 40, "A")], 0, 40)
    log(fleet, [("T1", 80, 81, "A")], 70, 100)
    answer = solve(fleet)
    assert rates(answer) == approx({(UP, "A"): 3 / 63, ("A", UP): 2 / 7})
    assert answer["basis"]["unknown_hours"] == approx(30)


def test_a_stop_that_outlasts_the_log_does_not_swallow_the_long_run(fleet):
    log(fleet, [("T1", 10, 12, "A"), ("T1", 90, 100, "B"), ("T2", 50, 51, "A")])
    answer = solve(fleet)
    assert answer["availability"] == approx(187 / 200)
    assert "return_assumed" in codes(answer)
    assert [jump["from_state"] for jump in answer["estimate"]["jumps"]] == ["A", UP, UP]


def test_a_long_stop_that_began_before_the_window_is_pointed_out(fleet):
    log(fleet, [("T1", 0, 40, "B"), ("T1", 50, 51, "A")])
    assert {"differs_from_observed", "transient_states"} <= set(codes(solve(fleet)))


def test_without_events_or_jumps_there_is_no_chain(fleet):
    assert solve(fleet)["code"] == "no_events"
    log(fleet, [("T1", 0, 100, "A")])
    assert solve(fleet)["code"] == "no_jumps"
    assert solve(fleet, chosen={"fleet": "south"})["status"] == 404
    assert solve(fleet, states=[{"name": "A", "condition": "down"}])["status"] == 422


def test_with_a_component_only_its_stops_count(fleet):
    stops = [(10, 12, "A", "pitch"), (30, 38, "B", "yaw")]
    lines = [f"T1,{at(first).isoformat()},{at(last).isoformat()},{code},{part}" for first, last, code, part in stops]
    content = "\n".join(["turbine,started_at,ended_at,code,component", *lines]).encode()
    fleet.import_file(content, start=at(0).isoformat(), end=at(100).isoformat())
    assert rates(solve(fleet, chosen={"component": "pitch"})) == approx({(UP, "A"): 1 / 98, ("A", UP): 1 / 2})
    assert solve(fleet, states_by="component")["attack_first"] == ["yaw", "pitch"]
