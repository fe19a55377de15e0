"""What ordered, declined and done jobs do to the next plan, of either kind."""

import math

import pytest

from tests.support.plans import WORN, codes, day, fleet_of, items_of, options, part, replaced
from windram.fleet.plan.planner import make_plan
from windram.fleet.plan.statuses import WorkStatus

pytestmark = pytest.mark.usefixtures("few_draws")

GEARBOX = part(life=WORN)
SCHEDULED = {"retires_at": day(3000)}
EITHER_KIND = pytest.mark.parametrize(
    "fields",
    [{}, {"strategies": ["block_replacement"]}, {"strategies": ["opportunistic"], "precision": 0.1}, SCHEDULED],
)
OLD = dict.fromkeys("ABC", 0)


def plan_after(statuses, records, **fields):
    first = items_of(make_plan(records, options(GEARBOX, strategies=["run_to_failure"])))
    by_id = {first[turbine].id: status for turbine, status in statuses.items()}
    return make_plan(records, options(GEARBOX, **fields), statuses=by_id)


@EITHER_KIND
def test_an_ordered_job_happens_when_it_was_due(fields):
    ordered = WorkStatus("ordered", external_id="WO-1", due_from=day(1200))
    overdue = WorkStatus("ordered", due_from=day(900))
    items = items_of(plan_after({"A": ordered, "B": overdue}, fleet_of(OLD), **fields))
    assert (items["A"].status, items["A"].external_id, items["A"].action) == ("ordered", "WO-1", "replace")
    assert (items["A"].due_from, items["B"].due_from) == (day(1200), day(1000))
    assert items["A"].worth < items["B"].worth


@pytest.mark.parametrize("fields", [{}, SCHEDULED])
def test_an_ordered_job_is_in_the_budget_even_if_it_does_not_pay(fields):
    ordered = {"A": WorkStatus("ordered", due_from=day(1005))}
    plan = plan_after(ordered, fleet_of({"A": 999}), **fields, horizon=10, mobilisation_cost=5, access_cost=2)
    assert (plan.forecast.budget.mean, plan.forecast.trips) == (10 + 5 + 2, 1)


def test_ordered_jobs_count_against_both_limits():
    turbines, now = {"new": 990, **OLD}, {"new": WorkStatus("ordered", due_from=day(1000))}
    plan = plan_after(now, fleet_of(turbines), **SCHEDULED, annual_preventive_budget=20)
    assert (len(plan.work_list), items_of(plan)["new"].rank) == (2, 2)
    assert plan.schedule.years[0].preventive_cost <= 20
    plan = plan_after(now, fleet_of(turbines), **SCHEDULED, max_parts_per_trip=2)
    assert sorted(item.status for item in plan.work_list if item.due_from == day(1000)) == ["ordered", "proposed"]
    assert "orders_exceed_budget" in codes(plan_after(now, fleet_of(turbines), **SCHEDULED, annual_preventive_budget=5))


@EITHER_KIND
def test_a_declined_job_is_left_out_until_its_date_and_its_risk_stays(fields):
    statuses = {name: WorkStatus("declined", declined_until=day(until)) for name, until in (("A", 1365), ("B", 999))}
    plan = plan_after(statuses, fleet_of(OLD), **fields)
    assert {(item.turbine, item.status) for item in plan.work_list} == {("B", "proposed"), ("C", "proposed")}
    risk = 1 - math.exp(1 - 1.365**3)
    assert items_of(plan)["A"].failure_probability == pytest.approx(risk)
    assert plan.forecast.failures > 0.85 * risk


@pytest.mark.parametrize("fields", [{}, SCHEDULED])
def test_a_job_declined_for_a_short_time_comes_back_after_it(fields):
    plan = plan_after({"A": WorkStatus("declined", declined_until=day(1100))}, fleet_of(OLD), **fields)
    assert day(1100) <= items_of(plan)["A"].due_from <= day(1131)


@EITHER_KIND
def test_a_part_that_is_done_is_not_planned_again(fields):
    records = fleet_of(OLD, [replaced("B", 1020, planned=True)])
    plan = plan_after({"A": WorkStatus("done")}, records, **fields)
    assert [item.turbine for item in plan.work_list] == ["C"]
    assert [item.status for item in plan.other_parts] == ["done", "done"]
    assert plan.other_parts[0].failure_probability == pytest.approx(1 - math.exp(-(0.365**3)))
    assert {"done_without_record", "done_after_observation"} <= set(codes(plan))
