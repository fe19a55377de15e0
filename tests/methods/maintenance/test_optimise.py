"""The search, the choice of the best, and what the result says about them."""

import itertools

import numpy as np
import pytest

from tests.support.farms import farm as thesis_farm
from tests.support.jobs import InlineJob
from tests.support.maintenance import (
    MIXED_FARM,
    codes_of,
    evaluated,
    exponential,
    farm_of,
    lognormal,
    optimised,
    part,
    priced,
    rows_of,
    weibull,
)
from windram.analyses.maintenance import run_optimisation
from windram.methods.maintenance.long_run.plots import Plots
from windram.methods.maintenance.optimise import optimise
from windram.methods.maintenance.results import CostCurve
from windram.methods.maintenance.strategies import STRATEGIES
from windram.schemas.maintenance import OptimizeRequest

THESIS = thesis_farm(50, downtime_cost_rate=800)
QUICK = {"precision": 0.02}


@pytest.fixture(scope="module")
def thesis_job():
    job = InlineJob()
    return run_optimisation(OptimizeRequest.model_validate(THESIS), job), job.progress


@pytest.fixture(scope="module")
def thesis(thesis_job):
    return thesis_job[0]


@pytest.mark.long
def test_the_grouped_rule_beats_the_thesis(thesis):
    rows = rows_of(thesis)
    assert (thesis.best, len(rows)) == ("opportunistic_grouped", 9)
    assert thesis.replacement_lower_bound == pytest.approx(134.0320531, rel=1e-6)
    assert thesis.replacement_lower_bound < rows["opportunistic_grouped"].bounds.upper < 141.6
    assert rows["block_replacement"].cost_rate == pytest.approx(147.2650211, rel=1e-6)
    assert rows["opportunistic"].cost_rate == pytest.approx(149.9, rel=0.002)
    assert rows["batched_corrective"].parameters == {"failures": 3}


def test_a_cheaper_imperfect_strategy_is_reported_but_does_not_win(thesis):
    row = rows_of(thesis)["block_imperfect"]
    assert (row.competes, row.is_best, row.cost_rate) == (False, False, pytest.approx(126.9, rel=0.003))
    assert codes_of(thesis) == ["imperfect_strategy_cheaper"]
    asked = optimised(
        THESIS, strategies=["block_replacement", "block_imperfect"], imperfect_model="virtual_age", **QUICK
    )
    assert (asked.best, codes_of(asked)) == ("block_imperfect", ["imperfect_model_assumed"])


def test_each_row_adds_up(thesis):
    for row in thesis.strategies:
        assert sum(dict(row.cost_split).values()) == pytest.approx(row.cost_rate)
        assert row.cost_split.trips == pytest.approx(row.trips_per_year * 50_000 / 50 / 365)
        assert sum(part.failures_per_year for part in row.components) == pytest.approx(row.failures_per_year)
        assert row.saving_fraction == pytest.approx(1 - row.cost_rate / 239.1145455, abs=1e-8)
        assert row.bounds.upper - row.cost_rate <= 0.005 * row.cost_rate


def test_plots_pass_through_the_optimum(thesis):
    for row in thesis.strategies[1:]:
        assert row.curves
        for curve in row.curves:
            assert curve.cost_rates[curve.values.index(curve.chosen)] == pytest.approx(row.cost_rate)
            assert curve.near_optimal.lower <= curve.chosen <= curve.near_optimal.upper
        if surface := row.surface:
            assert np.shape(surface.cost_rates) == (len(surface.y.values), len(surface.x.values))
            at_chosen = surface.cost_rates[surface.y.values.index(surface.y.chosen)]
            assert at_chosen[surface.x.values.index(surface.x.chosen)] == pytest.approx(row.cost_rate)


@pytest.mark.parametrize(
    "name", ["block_imperfect", "opportunistic", "opportunistic_imperfect", "opportunistic_two_level"]
)
def test_no_point_of_a_plot_is_better_by_the_precision_once_priced(thesis, name):
    """A point is one short run, so the lowest of them flatters until it is priced afresh."""
    row = rows_of(thesis)[name]
    lowest = [{curve.parameter: curve.values[np.argmin(curve.cost_rates)]} for curve in row.curves]
    if surface := row.surface:
        at_y, at_x = np.unravel_index(np.argmin(surface.cost_rates), np.shape(surface.cost_rates))
        lowest.append({surface.x.parameter: surface.x.values[at_x], surface.y.parameter: surface.y.values[at_y]})
    others = evaluated(THESIS, *((name, row.parameters | change) for change in lowest))
    assert min(other.cost_rate for other in others.strategies) > 0.995 * row.cost_rate


def test_a_noisy_point_does_not_cut_the_near_optimal_range_short():
    curve = CostCurve(parameter="x", values=[1, 2, 3, 4, 5], chosen=1, cost_rates=[100, 101.2, 100.2, 100.9, 109])
    near_optimal = Plots([curve]).through(100, 0.01).curves[0].near_optimal
    assert near_optimal.lower == 1
    assert 4 < near_optimal.upper < 4.1


@pytest.mark.parametrize(("name", "tolerance"), [("block_replacement", 1e-4), ("opportunistic", 2e-3)])
def test_the_near_optimal_range_ends_where_the_cost_is_one_percent_higher(thesis, name, tolerance):
    row = rows_of(thesis)[name]
    (curve,) = row.curves
    for end in dict(curve.near_optimal).values():
        assert priced(THESIS, name, {curve.parameter: end}).cost_rate == pytest.approx(
            1.01 * row.cost_rate, rel=tolerance
        )


def test_a_returned_policy_evaluates_to_the_same_rate(thesis):
    again = evaluated(THESIS, *((row.name, row.parameters) for row in thesis.strategies))
    assert [row.cost_rate for row in again.strategies] == [row.cost_rate for row in thesis.strategies]


def test_progress_rises_in_many_steps(thesis_job):
    steps = np.diff([0, *thesis_job[1], 1])
    assert steps.size >= 10
    assert steps.min() > 0
    assert steps[-1] < 0.15


def test_the_result_depends_on_the_seed_and_not_on_how_chunks_travel():
    body = MIXED_FARM | QUICK | {"strategies": ["batched_corrective", "opportunistic"]}
    request = OptimizeRequest.model_validate(body)
    assert optimise(request, request) == optimised(body) != optimised(body, seed=1)


def test_a_search_in_two_parameters_matches_a_full_grid():
    found = optimised(MIXED_FARM, strategies=["opportunistic_imperfect"]).strategies[0]
    grid = itertools.product((0.1, 0.2, 0.3, 0.45), (0.4, 0.6, 0.8, 1.0))
    policies = [(found.name, {"threshold": threshold, "age_reduction": depth}) for threshold, depth in grid]
    assert found.cost_rate < 1.002 * min(row.cost_rate for row in evaluated(MIXED_FARM, *policies).strategies)


def test_the_deeper_of_two_valleys_is_found(thesis):
    """A grid of 64 policies finds replacement from 0.56 at 149.9, and light actions on almost every trip at 149."""
    for name in ("opportunistic_imperfect", "opportunistic_two_level"):
        row = rows_of(thesis)[name]
        assert row.cost_rate == pytest.approx(149, rel=0.005)
        assert row.parameters["age_reduction"] == pytest.approx(0.2, abs=0.04)


def test_a_given_policy_is_priced_as_it_stands_with_warnings():
    farm = farm_of(part("worn", weibull(3, 100), 50, 5), part("random", exponential(100), 50, 5))
    result = evaluated(
        farm,
        ("age_replacement", {"ages": {"random": 10, "absent": None}}),
        ("block_replacement", {"interval": 10, "excluded_components": ["worn", "missing"]}),
    )
    assert result.strategies[1].cost_rate - result.run_to_failure_cost_rate == pytest.approx(5 / 10)
    assert codes_of(result) == [
        "no_preventive_benefit",
        "unknown_component_ignored",
        *["dearer_than_run_to_failure"] * 2,
    ]
    assert "'absent' and 'missing'" in result.warnings[1].message


def test_units_and_currency_change_nothing():
    def best(time, money):
        parts = [
            part("a", weibull(3, 9 * time), 8 * money, money),
            part("b", lognormal(7 * time, 0.4), 5 * money, money),
        ]
        farm = farm_of(
            *parts, turbines=8, mobilisation_cost=money, access_cost=money / 3, downtime_cost_rate=9 * money / time
        )
        return [row.cost_rate * time / money for row in optimised(farm, **QUICK).strategies]

    np.testing.assert_allclose(best(1e-12, 1e60), best(1e15, 1e-60), rtol=0.01)


@pytest.mark.parametrize(
    "component",
    [
        part("a", exponential(100), 50, 1),
        part("a", weibull(0.6, 100), 50, 1),
        part("a", weibull(4, 100), 50, 70),
        part("a", weibull(4, 100), 50),
    ],
)
def test_where_no_preventive_work_pays_every_strategy_runs_to_failure(component):
    result = optimised(farm_of(component, turbines=3, mobilisation_cost=20), strategies=list(STRATEGIES)[2:])
    assert result.best == "age_replacement"
    assert codes_of(result) == ["no_preventive_benefit" if "preventive_cost" in component else "no_preventive_cost"]
    for row in result.strategies:
        assert (row.parameters["excluded_components"], row.saving_fraction, row.method) == (["a"], 0, "formula")


def test_a_part_that_gains_alone_but_not_under_a_shared_threshold_is_left_out():
    parts = [part("cheap", weibull(3, 1000), 1000, 30), part("dear", weibull(3, 1000), 1000, 600)]
    rows = rows_of(
        optimised(farm_of(*parts, turbines=40), strategies=["opportunistic", "opportunistic_grouped"], **QUICK)
    )
    assert rows["opportunistic"].parameters["excluded_components"] == ["dear"]
    assert rows["opportunistic_grouped"].parameters["excluded_components"] == []
    assert rows["opportunistic_grouped"].bounds.upper < rows["opportunistic"].bounds.lower


def test_a_count_is_that_many_parts():
    def rates(*parts):
        farm = farm_of(*parts, turbines=5, mobilisation_cost=100, access_cost=40)
        names = ["age_replacement", "block_replacement", "opportunistic"]
        return [row.cost_rate for row in optimised(farm, strategies=names, **QUICK).strategies]

    separate = [part(name, weibull(3, 100), 900, 100) for name in "abc"]
    np.testing.assert_allclose(rates(part("a", weibull(3, 100), 900, 100, count=3)), rates(*separate), rtol=0.005)


def test_a_tie_goes_to_the_simpler_strategy():
    """With one part in each turbine, the two rules are the same."""
    farm = farm_of(part("a", weibull(3, 100), 900, 100), turbines=30, mobilisation_cost=100)
    result = optimised(farm, strategies=["opportunistic_grouped", "opportunistic"])
    assert (result.best, codes_of(result)) == ("opportunistic", ["best_not_distinct"])
    assert [(row.is_best, row.tied_with_best) for row in result.strategies] == [(False, True), (True, False)]


def test_a_deadline_beats_block_and_grouped_where_failures_bring_few_trips():
    names = ["block_replacement", "opportunistic_grouped", "opportunistic_with_deadline"]
    result = optimised(thesis_farm(1), strategies=names)
    assert (result.best, codes_of(result)) == ("opportunistic_with_deadline", [])


def test_lives_far_apart_need_no_long_run():
    parts = [
        part("gearbox", weibull(3, 5000), 1e5, 1e4),
        part("reset", exponential(0.01), 0.01),
        part("tower", weibull(3, 1e9), 1e5, 1e3),
    ]
    row = optimised(farm_of(*parts, turbines=20), strategies=["opportunistic"]).strategies[0]
    # Trips come all the time and are free, so the lower bound can be reached.
    assert row.cost_rate == pytest.approx(
        optimised(farm_of(*parts), strategies=["age_replacement"]).replacement_lower_bound, rel=1e-3
    )
    assert row.parameters["excluded_components"] == ["reset", "tower"]


def test_free_work_and_free_downtime_end_on_an_edge_and_say_so():
    farm = farm_of(part("a", weibull(3, 100), 50, 0), turbines=4, downtime_cost_rate=0)
    result = optimised(farm, strategies=["batched_corrective", "age_replacement", "block_replacement"])
    assert result.replacement_lower_bound == 0
    assert codes_of(result).count("optimum_on_edge") == 3
    assert "downtime_cheaper_than_running" in codes_of(result)


def test_a_farm_that_costs_nothing():
    result = optimised(farm_of(part("a", weibull(3, 100), 0, 0), turbines=4, downtime_cost_rate=0), **QUICK)
    assert result.best == "run_to_failure"
    assert {(row.cost_rate, row.saving_fraction) for row in result.strategies} == {(0, 0)}
