"""The work list, against rules applied by hand."""

import math

import pytest

from tests.support.plans import WORN, codes, day, fleet_of, options, part, replaced
from windram.fleet.plan.fleet_state import fleet_state
from windram.fleet.plan.lives.component_lives import component_lives
from windram.fleet.plan.long_run.policy import long_run_farm
from windram.fleet.plan.long_run.work import long_run_work
from windram.fleet.plan.planner import make_plan
from windram.fleet.plan.work_list import work_items
from windram.methods.chunks import SerialRunner
from windram.methods.maintenance.strategies import policy_of

pytestmark = pytest.mark.usefixtures("few_draws")

GEARBOX, ROTOR = part(life=WORN), part("rotor", life=WORN)


def items_under(name, parameters, records, *components, statuses=None):
    state = fleet_state(records, options(*components), "north", statuses)
    lives = component_lives(state, SerialRunner())
    farm = long_run_farm(state, [own.long_run_life for own in lives])
    rule = policy_of(name, parameters).rule(farm, state.options)
    due, others = work_items(state, long_run_work(state, lives, farm, rule, SerialRunner()))
    return due + others


def orders(items):
    return {(item.turbine, item.component): (item.action, item.due_from, item.if_crew_goes_today) for item in items}


def test_an_age_policy_lists_what_falls_due_within_the_horizon():
    records = fleet_of({"old": 0, "mid": 700, "new": 990, "gone": (0, 999), "to come": 1100})
    plan = make_plan(records, options(GEARBOX, horizon=200, mobilisation_cost=3, access_cost=2))
    age = plan.policy.parameters["ages"]["gearbox"]
    old, mid = plan.work_list
    assert (old.turbine, old.age_days, old.due_from, old.if_crew_goes_today) == ("old", 1000, day(1000), "replace")
    assert abs((mid.due_from - day(700 + age)).total_seconds()) <= 1
    assert mid.failure_probability == pytest.approx(1 - math.exp(0.3**3 - 0.5**3))
    assert ([item.turbine for item in plan.other_parts], plan.turbines) == (["new"], 3)
    assert (plan.forecast.catch_up_parts, plan.forecast.catch_up_cost) == (1, 10 + 3 + 2)
    assert "turbines_not_yet_in_service" in codes(plan)


def test_a_visit_takes_along_only_the_companions_that_are_old_enough_by_then():
    # Ages of gearbox and rotor: A 1000 and 400, B 1000 and 100, C 500 and 250.
    records = fleet_of(
        {"A": 0, "B": 0, "C": 500}, [replaced(name, at, "rotor") for name, at in (("A", 600), ("B", 900), ("C", 750))]
    )
    ages = {"visit_ages": {"gearbox": 600, "rotor": 800}, "companion_ages": {"gearbox": 500, "rotor": 300}}
    waits = "replace_on_next_trip"
    assert orders(items_under("opportunistic_grouped", ages, records, GEARBOX, ROTOR)) == {
        ("A", "gearbox"): (waits, day(1000), "replace"),
        ("A", "rotor"): (waits, day(1000), "replace"),
        ("B", "gearbox"): (waits, day(1000), "replace"),
        ("B", "rotor"): (waits, day(1700), "leave"),
        ("C", "gearbox"): (waits, day(1100), "leave"),
        ("C", "rotor"): (waits, day(1100), "leave"),
    }


def test_a_deadline_turns_a_long_wait_into_a_planned_trip():
    parameters = {"visit_ages": {"gearbox": 600}, "companion_ages": {}, "longest_wait": 200}
    late, waiting = items_under("opportunistic_with_deadline", parameters, fleet_of({"A": 0, "B": 300}), GEARBOX)
    assert (late.action, waiting.action) == ("replace", "replace_on_next_trip")
    assert f"by {day(1100):%Y-%m-%d}, send one" in waiting.reason


def test_a_campaign_takes_every_included_part_on_one_day():
    parameters = {"interval": 400, "excluded_components": ["rotor"]}
    found = orders(items_under("block_replacement", parameters, fleet_of({"A": 700, "B": 950}), GEARBOX, ROTOR))
    assert found["A", "gearbox"] == found["B", "gearbox"] == ("replace", day(1100), "leave")
    assert found["A", "rotor"] == ("run_to_failure", None, "leave")


def test_two_levels_overhaul_the_younger_and_replace_the_older():
    parameters = {"lower_threshold": 0.4, "upper_threshold": 0.9, "age_reduction": 0.5}
    old, younger = items_under("opportunistic_two_level", parameters, fleet_of({"A": 0, "B": 500}), GEARBOX)
    assert (old.action, old.preventive_cost) == ("replace_on_next_trip", 10)
    assert (younger.action, younger.if_crew_goes_today, younger.preventive_cost) == (
        "overhaul_on_next_trip",
        "overhaul",
        2.5,
    )


def test_no_new_part_goes_into_a_turbine_that_retires_before_it_pays():
    # A new part avoids 100 × 2.9% in ten days, and 100 × 27% in a hundred, for 10.
    records = fleet_of({"soon": (0, 1010), "later": (0, 1100), "much later": (0, 9000)})
    items = items_under("age_replacement", {"ages": {"gearbox": 400}}, records, GEARBOX)
    assert [item.turbine for item in items if item.action == "run_to_failure"] == ["soon"]


def ids(records, component=GEARBOX, **fields):
    plan = make_plan(records, options(component, **fields), fleet="north")
    return {(item.turbine, item.age_days): item.id for item in [*plan.work_list, *plan.other_parts]}


def test_an_id_follows_the_part_not_the_plan():
    turbines = {"A": 0, "B": 0, "C": 0}
    before = ids(fleet_of(turbines, [replaced("B", 900)]))
    completed = [replaced("B", 200), replaced("B", 900, restored_at=day(910)), replaced("C", 1050)]
    after = ids(fleet_of(turbines, completed, until=1100), GEARBOX | {"name": "GEARBOX"}, seed=5, time_unit="hours")
    assert (after["A", 1100], after["B", 190]) == (before["A", 1000], before["B", 100])
    assert len({*before.values(), after["C", 50]}) == 4


def test_each_position_is_a_part_that_keeps_its_id_when_another_is_named():
    def blades(records):
        plan = make_plan(fleet_of({"A": 0, "B": 0}, records, counts={"gearbox": 3}), options(GEARBOX))
        return {item.id: (item.turbine, item.position, item.age_days) for item in [*plan.work_list, *plan.other_parts]}

    first = [replaced("B", 700, position="top")]
    before, after = blades(first), blades([replaced("A", 950, position="left"), *first])
    assert len(before) == len(after) == 6
    assert [after[new] for new in after.keys() - before.keys()] == [("A", "left", 50)]


def test_a_count_in_the_request_stands_in_for_the_fleets():
    asked = options(GEARBOX | {"count": 3})
    undeclared, declared = (make_plan(fleet_of({"A": 0}, counts=counts), asked) for counts in ({}, {"gearbox": 2}))
    assert (len(undeclared.work_list), len(declared.work_list)) == (3, 2)
    assert "count_differs" in codes(declared)


def test_more_positions_than_parts_bring_no_order_for_a_ghost():
    records = [replaced("A", at, position=position) for at, position in ((100, "one"), (800, "1"), (900, "2"))]
    plan = make_plan(fleet_of({"A": 0}, records, counts={"gearbox": 2}), options(GEARBOX))
    assert sorted(item.position for item in [*plan.work_list, *plan.other_parts]) == ["1", "2"]


def test_a_long_run_job_is_worth_what_it_is_with_retirement_far_off():
    records, costs = fleet_of({"A": 0, "B": 500, "C": 800}), {"access_cost": 2}
    long_run, far_off = (make_plan(records, options(GEARBOX, **costs, retires_at=at)) for at in (None, day(12_000)))
    assert [(item.turbine, item.rank) for item in long_run.work_list] == [("A", 1), ("B", 2), ("C", 3)]
    assert [item.worth for item in long_run.work_list] == pytest.approx(
        [item.worth for item in far_off.work_list], rel=0.02
    )
