"""Rules applied to the parts installed today."""

import math

import numpy as np
import pytest

from tests.support.horizon import simulate_horizon
from tests.support.maintenance import MIXED_FARM, MIXED_POLICIES, farm_of, part, priced, weibull
from windram.methods.maintenance.long_run.horizon import quick_cost_rate
from windram.methods.maintenance.strategies import policy_of
from windram.schemas.maintenance import OptimizeRequest

FARM = OptimizeRequest.model_validate(MIXED_FARM | {"turbines": 2})
# Two blades, a gearbox, a sensor and a cable.
AGES = np.array([[650, 260, 100, 9000, 9000], [590, 300, 450, 0, 0]], dtype=float)


def rule_of(name, farm=FARM):
    return policy_of(name, MIXED_POLICIES[name]).rule(farm, farm)


def test_failures_within_the_horizon_follow_the_present_ages():
    farm = OptimizeRequest.model_validate(farm_of(part("a", weibull(4, 1000), 10), turbines=2, mobilisation_cost=3))
    runs = simulate_horizon(farm, rule_of("run_to_failure", farm), [[100], [1200]], 50, replications=4000, seed=1)
    chances = [1 - math.exp((age / 1000) ** 4 - ((age + 50) / 1000) ** 4) for age in (100, 1200)]
    assert runs.failures.mean() == pytest.approx(sum(chances), abs=0.025)
    np.testing.assert_array_equal(runs.cost, 13 * runs.trips)


def test_a_part_far_older_than_its_life_allows_fails_at_once():
    farm = OptimizeRequest.model_validate(farm_of(part("a", weibull(900, 1000), 10)))
    runs = simulate_horizon(farm, rule_of("run_to_failure", farm), [[1e6]], 1, replications=5, seed=1)
    assert runs.failures.tolist() == [[1]] * 5


@pytest.mark.parametrize("name", MIXED_POLICIES)
def test_a_long_horizon_and_the_quick_rate_tend_to_the_long_run_rate(name):
    rate = priced(MIXED_FARM, name, MIXED_POLICIES[name]).cost_rate
    farm = OptimizeRequest.model_validate(MIXED_FARM)
    runs = simulate_horizon(farm, rule_of(name), np.tile(AGES, (2, 1)), 1e6, replications=8, seed=2)
    assert runs.cost.mean() / 4e6 == pytest.approx(rate, rel=0.012)
    assert quick_cost_rate(farm, rule_of(name), seed=2) == pytest.approx(rate, rel=0.01)


@pytest.mark.parametrize(
    ("name", "first_turbine_due_in", "today"),
    [
        ("run_to_failure", [math.inf] * 3, [[0, 0, 0], [0, 0, 0]]),
        ("age_replacement", [50, 440, 450], [[0, 0, 0], [0, 0, 0]]),
        ("block_replacement", [150] * 3, [[0, 0, 0], [0, 0, 0]]),
        ("block_imperfect", [0] * 3, [[1, 1, 1], [1, 1, 1]]),
        ("opportunistic_two_level", [0, 7.894, 127.490], [[2, 0, 0], [2, 1, 2]]),
        ("opportunistic_grouped", [0, 340, math.inf], [[2, 2, 0], [0, 0, 0]]),
    ],
)
def test_what_is_due_and_what_a_crew_would_do_today(name, first_turbine_due_in, today):
    due = rule_of(name).due(FARM, AGES)
    assert due.due_in[0].tolist() == pytest.approx([*first_turbine_due_in, math.inf, math.inf], abs=1e-3)
    assert due.today.tolist() == [[*row, 0, 0] for row in today]
    assert due.waits_for_failure == name.startswith("opportunistic")
