"""The schedule for a farm's remaining life, against closed forms, brute force and a plain replay."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from tests.support.jobs import InlineJob
from tests.support.schedules import (
    APART,
    ONE,
    SMALL_FARMS,
    YEAR,
    aged_farm,
    exact_optimum,
    farm_of,
    replay,
    use_short_search,
    weibull,
)
from windram.errors import WindramError
from windram.methods.maintenance.remaining_life.farm import problem_of
from windram.methods.maintenance.remaining_life.grid import Grid
from windram.methods.maintenance.remaining_life.ledger import Ledger
from windram.methods.maintenance.remaining_life.lower_bound import BoundPrices, lower_bound, tightest_prices
from windram.methods.maintenance.remaining_life.rule import Prices, make_rule
from windram.methods.maintenance.remaining_life.schedule import schedule_farm
from windram.methods.maintenance.remaining_life.simulation import Futures, run_rule

LIMITS = {"max_parts_per_trip": 3, "annual_preventive_budget": 250_000}


@pytest.fixture
def short_search(monkeypatch):
    use_short_search(monkeypatch)


def gearbox(life, **fields):
    return [{"name": "gearbox", "life": life, "failure_cost": 152_000, "preventive_cost": 38_000} | fields]


def codes(schedule):
    return [warning.code for warning in schedule.warnings]


@pytest.mark.parametrize(
    ("parts", "fields", "steps_a_year"),
    [SMALL_FARMS[0], *(pytest.param(*farm, marks=pytest.mark.long) for farm in SMALL_FARMS[1:])],
)
@pytest.mark.long
def test_a_small_farm_costs_what_brute_force_finds(parts, fields, steps_a_year):
    farm = farm_of(parts, **fields)
    assert 0.997 < schedule_farm(farm).present_cost.mean / exact_optimum(farm, steps_a_year) < 1.012


@pytest.mark.parametrize(("parts", "fields", "steps_a_year"), SMALL_FARMS[1:])
def test_prices_tighten_the_lower_bound_and_none_lifts_it_past_the_optimum(parts, fields, steps_a_year):
    farm, rng = farm_of(parts, **fields), np.random.default_rng(0)
    grid = Grid(problem_of(farm))
    others = [BoundPrices(**dict(zip(BoundPrices.model_fields, row, strict=True))) for row in rng.random((20, 6))]
    free, best, *rest = (lower_bound(grid, grid.mean_risks, p) for p in (BoundPrices(), tightest_prices(grid), *others))
    assert free < best
    assert max(best, *rest) < exact_optimum(farm, steps_a_year)


@pytest.mark.long
@pytest.mark.parametrize("limits", [{}, LIMITS])
def test_a_plain_replay_costs_what_the_simulation_says(limits):
    farm = aged_farm(5, retires_in=4.5 * YEAR, **limits)
    grid, rng = Grid(problem_of(farm)), np.random.default_rng(1)
    rule = make_rule(grid, Prices(first_slot_price=0.3, first_money_price=0.5, money_price=0.2))
    runs = run_rule(grid, rule, grid.mean_hazards, Futures.draw(20_000, grid.size, rng))
    ledger = Ledger(grid, runs)
    presents, years = map(np.array, zip(*(replay(farm, grid, rule, rng) for _ in range(2500)), strict=True))
    assert abs(presents.mean() - runs.present_costs.mean()) < 3.5 * stats.sem(presents) < 0.02 * presents.mean()
    by_year = np.transpose(
        [ledger.by_year(own).mean(axis=0) for own in (ledger.cost, ledger.failed, ledger.preventive_cost)]
    )
    assert (np.abs(years.mean(axis=0) - by_year) <= 4 * stats.sem(years) + 0.003 * by_year.max(axis=0)).all()


def test_every_run_keeps_to_both_limits_and_the_steadied_cost_has_the_counted_mean():
    farm = aged_farm(8, **LIMITS)
    grid = Grid(problem_of(farm))
    runs = run_rule(grid, make_rule(grid, Prices()), grid.mean_hazards, Futures.draw(400, 32, np.random.default_rng(0)))
    costs = {component.name: component for component in farm.components}
    spent, counted, trips = np.zeros((400, 6)), np.zeros(400), {}
    for at, run, index, failed, *_ in runs.events.tolist():
        trips.setdefault((run, at), []).append((grid.parts[index], failed))
    for (run, at), jobs in trips.items():
        own = [(costs[farm.components[part.component].name], failed) for part, failed in jobs]
        preventive = [component.preventive_cost for component, failed in own if not failed]
        assert len(preventive) <= 3
        failure = sum(component.failure_cost for component, failed in own if failed)
        work = sum(preventive) + 7000 * len({part.turbine for part, failed in jobs if not failed})
        spent[run, int(at // 12)] += work + 50_000 * (not failure)
        counted[run] += (work + failure + 50_000) * 1.07 ** (-at / 12)
    assert 240_000 < spent.max() <= 250_000
    assert abs(counted.mean() - runs.present_costs.mean()) < 3 * stats.sem(counted)
    assert runs.present_costs.std() < counted.std() / 2


def test_parts_that_do_not_age_cost_a_discounted_poisson_stream_with_their_downtime():
    components = gearbox({"distribution": "exponential", "mean": 1250}, failure_downtime_hours=48)
    parts = [(f"T{number}", "gearbox", 700 * number) for number in range(10)]
    schedule = schedule_farm(
        farm_of(parts, components=components, retires_in=2.5 * YEAR, downtime_cost_rate=500, mobilisation_cost=0)
    )
    each, failures = 152_000 + 2 * 500, stats.poisson(2.92)
    present = each * 2.92 * (1 - 1.07**-2.5) / math.log(1.07)
    assert [schedule.present_cost.mean, schedule.run_to_failure_cost, schedule.lower_bound] == pytest.approx(
        [present] * 3, rel=1e-4
    )
    assert [year.failures for year in schedule.years] == pytest.approx([2.92, 2.92, 2.92 / 2], rel=0.03)
    assert (schedule.years[0].cost.p50, schedule.years[0].cost.p90) == tuple(each * failures.ppf([0.5, 0.9]))
    assert (schedule.work_list, schedule.payback_year, schedule.warnings) == ([], None, [])


def test_a_jobs_worth_is_the_failure_that_it_avoids_less_its_own_cost():
    # In its one year, a new part of this steep life does not fail.
    farm = farm_of([("A", "gearbox", 2400)], components=gearbox(weibull(8, 2400)), retires_in=YEAR)
    (job,) = schedule_farm(farm).work_list
    life = stats.weibull_min(8, scale=2400)
    failing = integrate.quad(lambda day: life.pdf(2400 + day) / life.sf(2400) * 1.07 ** (-day / YEAR), 0, YEAR)[0]
    assert (job.action, job.due_in, job.worth) == ("replace", 0, pytest.approx(202_000 * failing - 45_000, rel=1e-3))


@pytest.mark.parametrize(("hours", "jobs"), [({}, 0), ({"failure_downtime_hours": 2400}, 1)])
def test_downtime_enters_the_choice(hours, jobs):
    components = gearbox(weibull(3, 2400), **hours)
    farm = farm_of([("A", "gearbox", 3000)], components=components, retires_in=YEAR / 2, downtime_cost_rate=2000)
    assert len(schedule_farm(farm).work_list) == jobs


@pytest.mark.usefixtures("short_search")
def test_a_part_that_has_outlived_a_defect_is_left_alone():
    life = {"distribution": "mixture", "populations": [{"share": 0.3, "life": weibull(5, 1100)}]}
    schedule = schedule_farm(farm_of([("A", "gearbox", 2000), ("B", "gearbox", 2100)], components=gearbox(life)))
    assert (schedule.work_list, schedule.present_cost.mean) == ([], pytest.approx(0, abs=1))


@pytest.mark.usefixtures("short_search")
def test_the_listed_work_keeps_to_the_limits_and_the_rest_waits():
    farm = aged_farm(8, **LIMITS)
    schedule, costs = schedule_farm(farm), {component.name: component.preventive_cost for component in farm.components}
    trips = {}
    for job in schedule.work_list:
        trips.setdefault(job.due_in if job.action == "replace" else None, []).append(job)
    assert 0 < max(map(len, trips.values())) <= 3
    climbs = sum(len({job.turbine for job in jobs}) for jobs in trips.values())
    parts = sum(costs[job.component] for job in schedule.work_list)
    assert parts + 7000 * climbs + 50_000 * len(trips.keys() - {None}) <= 250_000
    assert [job.rank for job in schedule.work_list] == list(range(1, len(schedule.work_list) + 1))
    assert np.all(np.diff([job.worth for job in schedule.work_list]) <= 0)
    assert len(schedule.backlog) > 5
    unlimited = schedule_farm(aged_farm(8))
    assert schedule.cost_of_limits == pytest.approx(schedule.present_cost.mean - unlimited.present_cost.mean, rel=0.15)
    assert "yearly budget" in schedule.summary


@pytest.mark.usefixtures("short_search")
@pytest.mark.parametrize(
    ("limits", "code"),
    [({"annual_preventive_budget": 20_000}, "budget_too_small"), ({"max_parts_per_trip": 0}, "no_room_on_trips")],
)
def test_limits_that_leave_no_room_give_an_empty_list_and_say_why(limits, code):
    schedule = schedule_farm(aged_farm(3, **limits))
    assert (schedule.work_list, codes(schedule)) == ([], [code])
    assert schedule.present_cost.mean == schedule.run_to_failure_cost


@pytest.mark.usefixtures("short_search")
def test_neither_the_order_of_a_request_nor_the_workers_change_the_result():
    farm, job = aged_farm(4, **LIMITS), InlineJob()
    reversed_farm = farm.model_copy(update={"parts": farm.parts[::-1], "components": farm.components[::-1]})
    assert schedule_farm(reversed_farm, job) == schedule_farm(farm)
    assert job.progress == sorted(job.progress)


@pytest.mark.usefixtures("short_search")
@pytest.mark.parametrize(
    "fields",
    [
        {"retires_in": 5e-324},
        {"retires_in": 1e-9, "annual_preventive_budget": 0},
        {"retires_in": 60 * YEAR, "discount_rate": 1, "mobilisation_cost": 0, "access_cost": 0},
        {"components": gearbox(weibull(1000, 2400), failure_cost=0, preventive_cost=0), "max_parts_per_trip": 1},
        {"components": gearbox(weibull(0.1, 1e9), preventive_cost=1e24), "annual_preventive_budget": 1e100},
        {"components": gearbox(weibull(1000, 100), preventive_cost=0), "annual_preventive_budget": 1e-300},
    ],
)
def test_extreme_farms_get_costs_in_order(fields):
    schedule = schedule_farm(farm_of([*APART, ("C", "gearbox", 1e100)], **fields))
    assert schedule.lower_bound <= schedule.present_cost.mean <= 1.02 * schedule.run_to_failure_cost


@pytest.mark.parametrize(
    ("parts", "fields", "code", "pointer"),
    [
        ([*ONE, ("A", "tower", 5)], {}, "unknown_component", "/parts/1/component"),
        ([*APART, *ONE], {}, "duplicate_part", "/parts/2"),
        (ONE, {"retires_in": 61 * YEAR}, "limit_exceeded", "/retires_in"),
        (ONE, {"components": gearbox(weibull(3, 0.1))}, "limit_exceeded", "/components/0/life"),
        (ONE, {"mobilisation_cost": 1e30}, "limit_exceeded", "/components"),
        ([(f"T{n}", "gearbox", 0) for n in range(12_000)], {"retires_in": 60 * YEAR}, "limit_exceeded", "/parts"),
    ],
)
def test_refusals_name_their_field(parts, fields, code, pointer):
    with pytest.raises(WindramError) as refusal:
        problem_of(farm_of(parts, **fields))
    assert (refusal.value.code, refusal.value.pointer) == (code, pointer)
