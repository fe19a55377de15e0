"""The uncertainty of the fits, carried into the saving and the budget, against closed forms."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from tests.support.jobs import InlineJob
from tests.support.plans import WORN, codes, day, fleet_of, options, part, replaced
from windram.fleet.plan.planner import make_plan

TEN = {f"T{number}": 0 for number in range(10)}
THREE_FAILURES = [replaced("T0", 600), replaced("T1", 800), replaced("T2", 900)]


@pytest.mark.long
def test_a_policy_on_two_failures_is_called_uncertain():
    plan = make_plan(fleet_of(TEN, THREE_FAILURES[:2]), options(part(preventive_cost=20)))
    assert 0.5 < plan.saving.probability < 0.9
    assert "saving_uncertain" in codes(plan)


def test_a_known_rate_gives_poisson_spares_and_budget():
    life = {"distribution": "exponential", "mean": 1000}
    asked = options(part(life=life), horizon=730, service_level=0.9, mobilisation_cost=20)
    forecast, failures = make_plan(fleet_of(TEN), asked).forecast, stats.poisson(7.3)
    assert forecast.components[0].spares == forecast.components[0].spares_for_failures == failures.ppf(0.9)
    assert (forecast.budget.p50, forecast.budget.p90) == (120 * failures.ppf(0.5), 120 * failures.ppf(0.9))
    assert (forecast.failures, forecast.first_year_cost) == pytest.approx((7.3, 120 * 3.65), rel=0.02)
    assert forecast.long_run_cost_per_year == pytest.approx(120 * 3.65)


@pytest.mark.long
def test_an_estimated_rate_widens_them_by_its_posterior():
    plan = make_plan(fleet_of(dict.fromkeys(TEN), THREE_FAILURES), options(horizon=3000))
    # Three failures in 10,000 days, and 30,000 days to come. The estimate alone would give 13 at nine in ten.
    rates = np.geomspace(1e-6, 1e-2, 4000)
    weights = stats.norm.pdf(np.log(rates * 7300)) * stats.poisson.pmf(3, 10_000 * rates)
    weights /= weights.sum()
    assert plan.forecast.failures == pytest.approx(30_000 * rates @ weights, rel=0.04)
    assert stats.poisson.cdf(plan.forecast.budget.p90 / 100, 30_000 * rates) @ weights == pytest.approx(0.91, abs=0.025)
    bounds = 100 * np.interp([0.025, 0.975], weights.cumsum(), rates)
    assert (plan.cost_rate_bounds.lower, plan.cost_rate_bounds.upper) == pytest.approx(bounds, rel=0.1)


def age_cost_rate(age, scale):
    def reliability(time):
        return math.exp(-((time / scale) ** 3))

    return (100 - 50 * reliability(age)) / integrate.quad(reliability, 0, min(age, 10 * scale))[0]


@pytest.mark.long
def test_the_saving_is_of_the_fixed_policy_under_each_life_that_the_records_allow():
    current = {"name": "age_replacement", "parameters": {"ages": {"gearbox": 1500}}}
    asked = options(part(fixed_shape=3, preventive_cost=50), current_policy=current)
    plan = make_plan(fleet_of(TEN, THREE_FAILURES), asked)
    age, cubes = plan.policy.parameters["ages"]["gearbox"], 3 * plan.components[0].life.scale ** 3
    scales = (cubes / stats.gamma(3).ppf((np.arange(1000) + 0.5) / 1000)) ** (1 / 3)
    for saving, other_age in ((plan.saving, math.inf), (plan.saving_over_current, 1500)):
        saved = np.array([1 - age_cost_rate(age, scale) / age_cost_rate(other_age, scale) for scale in scales])
        assert saving.probability == pytest.approx((saved > 0).mean(), abs=0.005)
        bounds = saving.fraction_bounds
        assert (bounds.lower, bounds.upper) == pytest.approx(np.quantile(saved, [0.025, 0.975]), abs=0.003)
        assert saving.per_year == pytest.approx(saving.fraction * saving.baseline_cost_rate * 10 * 365)
    assert "current_policy_as_good" in codes(plan)


@pytest.mark.long
@pytest.mark.parametrize(("commissioned", "is_old"), [(0, True), (990, False)])
def test_the_first_year_differs_from_the_long_run_by_the_fleets_age(commissioned, is_old):
    forecast = make_plan(fleet_of(dict.fromkeys(TEN, commissioned)), options(part(life=WORN))).forecast
    # Nothing reaches the replacement age of 382 days in the year, so a part costs its chance of failing.
    start = 0 if is_old else 10
    failures = 10 * (1 - math.exp((start / 1000) ** 3 - ((start + 365) / 1000) ** 3))
    assert forecast.catch_up_cost == 100 * is_old
    assert forecast.first_year_cost == pytest.approx(100 * is_old + 100 * failures, rel=0.05)
    assert (forecast.first_year_excess > 0) == is_old


@pytest.mark.usefixtures("few_draws")
def test_workers_give_what_one_thread_does_and_search_no_imperfect_strategy_unasked():
    records, job = fleet_of(TEN, THREE_FAILURES), InlineJob()
    asked = options(part(fixed_shape=3), strategies=None, mobilisation_cost=30, precision=0.05)
    plan = make_plan(records, asked, job)
    assert plan == make_plan(records, asked)
    assert job.progress == sorted(job.progress)
    assert [row.name for row in plan.strategies] == [
        "run_to_failure",
        "age_replacement",
        "block_replacement",
        "opportunistic",
        "opportunistic_grouped",
    ]


NEVER_FAILS = {"distribution": "exponential", "mean": 1e15}
REPAIRS = [
    replaced(f"T{number % 10}", 10 * number + 5, action="repair", cost=6 + number % 2 * 2) for number in range(100)
]


@pytest.mark.parametrize(
    ("given", "fields", "expected"),
    [
        ({}, {}, 36.5 * 7),
        pytest.param({"repair_cost": 20}, {}, 36.5 * 20, marks=pytest.mark.long),
        ({}, {"retires_at": day(1100)}, 10 * 7),
    ],
)
def test_repairs_are_in_both_budgets_at_their_recorded_rate(given, fields, expected):
    serviced = replaced("T0", 500, action="repair", planned=True, cost=1000)
    forecast = make_plan(
        fleet_of(TEN, [*REPAIRS, serviced]), options(part(life=NEVER_FAILS, **given), **fields)
    ).forecast
    means = [forecast.repair_cost, forecast.budget.mean, forecast.run_to_failure_budget.mean, forecast.first_year_cost]
    assert means == pytest.approx([expected] * 4)
    if given:
        # A hundred repairs in 10,000 days, and 3,650 days to come.
        assert forecast.budget.p90 == pytest.approx(20 * stats.nbinom(100, 1 / 1.365).ppf(0.9), abs=20)


@pytest.mark.usefixtures("few_draws")
def test_repairs_with_no_price_are_counted_and_named():
    plan = make_plan(fleet_of(TEN, [record | {"cost": None} for record in REPAIRS]), options(part(life=NEVER_FAILS)))
    assert (plan.forecast.repair_cost, plan.forecast.components[0].repairs) == (0, pytest.approx(36.5))
    assert "repairs_left_out" in codes(plan)
    assert "leaves out about 36 repairs" in plan.summary


@pytest.mark.usefixtures("few_draws")
@pytest.mark.parametrize("fields", [{}, {"retires_at": day(2000)}])
@pytest.mark.parametrize(
    ("rate", "from_production", "hour", "warning"),
    [(48, 5, 2, None), (None, 5, 5, "downtime_cost_from_production"), (None, None, 0, "downtime_not_priced")],
)
def test_downtime_costs_what_dearer_parts_would(fields, rate, from_production, hour, warning):
    records, stopping = fleet_of(TEN), part(life=WORN, failure_downtime_hours=30, preventive_downtime_hours=4)
    plan = make_plan(records, options(stopping, downtime_cost_rate=rate, **fields), stopped_hour_value=from_production)
    dearer = make_plan(
        records, options(part(life=WORN, failure_cost=100 + 30 * hour, preventive_cost=10 + 4 * hour), **fields)
    )
    assert (plan.policy, plan.forecast.budget) == (dearer.policy, dearer.forecast.budget)
    (used,) = plan.forecast.components
    assert plan.forecast.downtime_cost == pytest.approx(hour * (30 * used.failures + 4 * used.preventive_actions))
    assert [code for code in codes(plan) if code.startswith("downtime")] == [warning] * bool(warning)


@pytest.mark.usefixtures("few_draws")
def test_a_value_from_production_charges_no_hours_unasked_and_lets_no_turbine_wait():
    asked = options(part(life={"distribution": "exponential", "mean": 500}), strategies=None, mobilisation_cost=500)
    assert make_plan(fleet_of(TEN), asked, stopped_hour_value=0.001) == make_plan(fleet_of(TEN), asked)


@pytest.mark.usefixtures("few_draws")
def test_years_of_silence_are_in_the_summary():
    plan = make_plan(fleet_of(TEN, REPAIRS, until=4000), options())
    assert "implausible_silence" in codes(plan)
    assert "this budget is too low" in plan.summary
