"""The plan of a fleet with an end in sight, a limit, or parts that differ."""

import math
from dataclasses import replace

import polars as pl
import pytest

from tests.support.plans import WORN, codes, day, failures_under, fleet_of, items_of, options, part, replaced
from windram.errors import WindramError
from windram.fleet.plan.planner import check_plan, make_plan
from windram.methods.maintenance.remaining_life import grid
from windram.methods.maintenance.remaining_life.farm import AgeingFarm
from windram.methods.maintenance.remaining_life.schedule import schedule_farm

pytestmark = pytest.mark.usefixtures("few_draws")

GEARBOX = part(life=WORN)
AGES = {"old": 0, "mid": 700, "new": 990}


def condition(turbine, probability, **fields):
    return {"turbine": turbine, "component": "gearbox", "failure_probability": probability} | fields


@pytest.mark.parametrize(
    ("turbines", "fields", "years", "is_assumed"),
    [
        ({"A": (0, 1730)}, {}, 2, False),
        ({"A": (0, 1730)}, {"retires_at": day(2095)}, 3, False),
        ({"A": (0, 1730), "B": -8000}, {}, 5, True),
        ({"A": -5205}, {"discount_rate": 0}, 8, True),
        ({"A": None}, {"max_parts_per_trip": 2}, 5, True),
        ({"A": (0, 60_000)}, {}, 60, False),
    ],
)
def test_a_schedule_reaches_until_the_last_turbine_retires(turbines, fields, years, is_assumed):
    plan = make_plan(fleet_of(turbines), options(GEARBOX, **fields))
    assert (len(plan.schedule.years), len(plan.forecast.years)) == (years, years)
    assert ("retirement_assumed" in codes(plan)) == is_assumed


def test_the_plan_is_the_schedule_of_its_parts_and_keeps_its_long_run_figures():
    costs = {"mobilisation_cost": 8, "access_cost": 2}
    plan = make_plan(fleet_of(AGES), options(GEARBOX, **costs, discount_rate=0.07, retires_at=day(3000)))
    parts = [{"turbine": name, "component": "gearbox", "age": 1000 - first} for name, first in AGES.items()]
    farm = AgeingFarm(time_unit="days", components=[GEARBOX], parts=parts, retires_in=2000, discount_rate=0.07, **costs)
    schedule, long_run = schedule_farm(farm), make_plan(fleet_of(AGES), options(GEARBOX, **costs))
    assert plan.schedule == schedule
    assert {(item.turbine, item.rank, item.worth, item.action) for item in plan.work_list} == {
        (job.turbine, job.rank, job.worth, job.action) for job in schedule.work_list
    }
    assert plan.forecast.budget.mean == pytest.approx(schedule.years[0].cost.mean)
    assert plan.forecast.components[0].parts_to_order == len(plan.work_list) > 0
    assert (long_run.schedule, long_run.policy, long_run.saving) == (None, plan.policy, plan.saving)
    assert long_run.forecast.long_run_cost_per_year == plan.forecast.long_run_cost_per_year


def test_each_turbine_costs_and_gets_work_only_until_its_own_retirement():
    records = fleet_of({"soon": (0, 1010), "later": (0, 3000)})
    items = items_of(make_plan(records, options(GEARBOX)))
    assert (items["soon"].action, items["later"].action) == ("run_to_failure", "replace")
    assert items["soon"].failure_probability == pytest.approx(1 - math.exp(1 - 1.01**3), rel=0.03)
    steady = part(life={"distribution": "exponential", "mean": 100})
    plan = make_plan(fleet_of({"A": (0, 1100), "B": (0, 1500)}), options(steady, horizon=730))
    assert plan.schedule.run_to_failure_cost == pytest.approx(100 * 600 / 100, rel=0.002)
    assert plan.forecast.failures == pytest.approx(600 / 100, rel=0.05)


def test_a_condition_overrules_the_age_both_ways():
    conditions = [condition("NEW", 0.8), condition("old", 0.001)]
    plan = make_plan(fleet_of(AGES), options(GEARBOX, conditions=conditions, horizon=100, retires_at=day(2000)))
    items = items_of(plan)
    assert (items["new"].due_from, items["new"].rank, items["new"].failure_probability) == (day(1000), 1, 0.8)
    assert items["old"].due_from is None or items["old"].due_from > day(1080)
    assert ["condition" in items[name].reason for name in AGES] == [True, False, True]


def test_a_condition_names_one_of_several_parts_by_its_position():
    records = fleet_of({"A": 990}, [replaced("A", 995, position="1")], counts={"gearbox": 3})
    plan = make_plan(records, options(GEARBOX, conditions=[condition("A", 0.9, position="3")], horizon=30))
    assert [(item.position, item.age_days) for item in plan.work_list] == [("3", 10)]


def test_a_condition_brings_work_where_the_prior_alone_would_not():
    plan = make_plan(fleet_of(dict.fromkeys("ABC", -6000)), options(conditions=[condition("B", 0.7)]))
    assert [item.turbine for item in plan.work_list] == ["B"]
    assert sum(year.preventive_actions for year in plan.schedule.years) == pytest.approx(1)


def test_a_limit_leaves_a_backlog_and_says_what_it_costs():
    turbines = {f"T{number}": 40 * number for number in range(8)}
    plan = make_plan(fleet_of(turbines), options(GEARBOX, annual_preventive_budget=30, retires_at=day(2000)))
    assert {item.turbine for item in plan.work_list} == {"T0", "T1", "T2"}
    assert sum(item.in_backlog for item in plan.other_parts) == len(plan.schedule.backlog) == 5
    assert "Keeping to the yearly budget adds" in plan.summary


@pytest.mark.parametrize("fields", [{}, {"retires_at": day(3000), "max_parts_per_trip": 2}])
def test_the_order_of_components_changes_no_decision(fields):
    components = [GEARBOX, part("rotor", life=WORN | {"scale": 1500}, failure_cost=70)]
    asked = fields | {"mobilisation_cost": 30, "access_cost": 5, "strategies": ["opportunistic"], "precision": 0.05}
    one, other = (make_plan(fleet_of(AGES), options(*order, **asked)) for order in (components, components[::-1]))
    assert (one.work_list, one.summary) == (other.work_list, other.summary)
    assert one.forecast.components == other.forecast.components[::-1]


def test_parts_that_have_outlived_a_serial_defect_are_kept():
    sound = (3, 7300)
    lives = {f"T{number}": ((5, 900) if number < 18 else sound, sound) for number in range(50)}
    records = fleet_of(dict.fromkeys(lives, 0), failures_under(lives, 2200), until=2200)
    plan = make_plan(records, options(part(failure_cost=200, preventive_cost=45)))
    originals, _ = plan.components[0].groups
    assert originals.life.populations[0].share == pytest.approx(18 / 50, abs=0.06)
    assert (plan.work_list, "serial_defect" in codes(plan)) == ([], True)
    assert "outlived the defect" in items_of(plan)["T40"].reason
    assert plan.forecast.failures < 2


def test_each_turbine_model_is_judged_by_its_own_life():
    lives = {f"T{number}": [(3, 6000 if number % 2 else 1500)] * 2 for number in range(40)}
    records = fleet_of(dict.fromkeys(lives, 0), failures_under(lives, 2900), until=2900)
    records = replace(records, turbines=records.turbines.with_columns(model=pl.Series(["short", "long"] * 20)))
    plan = make_plan(records, options(part(failure_cost=200, preventive_cost=70), retires_at=day(6000)))
    scales = {group.name: group.life.scale for group in plan.components[0].groups}
    assert scales == {"short": pytest.approx(1500, rel=0.15), "long": pytest.approx(6000, rel=0.35)}
    assert {int(item.turbine[1:]) % 2 for item in plan.work_list} == {0}
    assert "groups_differ" in codes(plan)


def test_a_given_life_that_never_ends_is_scheduled_and_has_no_long_run_cost():
    life = {"distribution": "mixture", "populations": [{"share": 0.4, "life": WORN}]}
    plan = make_plan(fleet_of(AGES), options(part(life=life)))
    reliability = [0.6 + 0.4 * math.exp(-(age**3)) for age in (1, 1.365)]
    assert items_of(plan)["old"].failure_probability == pytest.approx(1 - reliability[1] / reliability[0])
    assert (plan.cost_rate, plan.components[0].life, "life_never_ends" in codes(plan)) == (None, None, True)


def test_a_fleet_too_large_for_a_schedule_is_refused_only_if_it_asks_for_one(monkeypatch):
    monkeypatch.setattr(grid, "MAX_CELLS", 10)
    records = fleet_of({"soon": (0, 1010), "later": (0, 9000)})
    plan = make_plan(records, options(GEARBOX))
    assert (plan.schedule, [item.turbine for item in plan.work_list]) == (None, ["later"])
    assert {"too_large_for_schedule", "turbines_retiring"} <= set(codes(plan))
    with pytest.raises(WindramError, match="too many for one schedule"):
        check_plan(records, options(GEARBOX, discount_rate=0.07))


@pytest.mark.parametrize(
    ("fields", "code", "pointer"),
    [
        ({"retires_at": day(999)}, "retirement_in_past", "/retires_at"),
        ({"conditions": [condition("Z", 0.5)]}, "unknown_turbine", "/conditions/0/turbine"),
        ({"conditions": [condition("A", 0.5, component="yaw")]}, "unknown_component", "/conditions/0/component"),
        ({"conditions": [condition("A", 0.5)]}, "unknown_position", "/conditions/0/position"),
        ({"conditions": [condition("A", 0.5, position="side")]}, "unknown_position", "/conditions/0/position"),
        ({"conditions": [condition("A", 0.5, position="top")] * 2}, "duplicate_part", "/conditions/1"),
    ],
)
def test_refusals_name_their_field(fields, code, pointer):
    records = fleet_of({"A": 0}, [replaced("A", 5, position="top")], counts={"gearbox": 2})
    with pytest.raises(WindramError) as refusal:
        check_plan(records, options(GEARBOX, **fields))
    assert (refusal.value.code, refusal.value.pointer) == (code, pointer)
