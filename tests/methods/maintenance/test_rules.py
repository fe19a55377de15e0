"""The compiled loops against the plain-Python oracle."""

import itertools
import random

import numpy as np
import pytest

from tests.support import plain_maintenance as plain
from tests.support.maintenance import MIXED_FARM, MIXED_POLICIES, priced
from windram.methods.maintenance.long_run.parts import at_ages
from windram.methods.maintenance.strategies import STRATEGIES, policy_of
from windram.schemas.maintenance import OptimizeRequest

CASES = [(name, "virtual_age") for name in STRATEGIES]
CASES += [(name, "scaled_life") for name, strategy in STRATEGIES.items() if strategy.imperfect]


def splitmix(state):
    def uniform():
        nonlocal state
        state = mixed = (state + 0x9E3779B97F4A7C15) % 2**64
        mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EB % 2**64
        return (((mixed ^ mixed >> 31) >> 12) + 0.5) / 2**52

    return uniform


@pytest.mark.parametrize("turbines", [3, 60])
@pytest.mark.parametrize(("name", "model"), CASES)
def test_on_the_same_random_numbers_the_same_things_happen(name, model, turbines):
    body = MIXED_FARM | {"turbines": turbines, "imperfect_model": model, "imperfect_cost_exponent": 1.5}
    farm, rng, horizon = OptimizeRequest.model_validate(body), np.random.default_rng(turbines), 60_000 / turbines
    ages = rng.uniform(0, 750, (turbines, farm.parts_per_turbine))
    installed = at_ages(farm, ages, rng)
    start = installed.parts.ravel()
    twins = plain.Parts(
        body, map(splitmix, start["stream"].tolist()), ages.ravel().tolist(), start["fails_at"].tolist()
    )

    expected = plain.simulate(twins, name, MIXED_POLICIES[name], until=horizon)
    found = policy_of(name, MIXED_POLICIES[name]).rule(farm, farm).run_horizon(farm, installed, horizon)

    assert expected.failures > 40
    assert (found.failures.sum(), found.preventive_actions.sum()) == (expected.failures, expected.actions)
    assert (found.trips, found.turbines_entered) == (expected.trips, expected.entered)
    assert found.cost(farm) == pytest.approx(expected.cost, rel=1e-5)


@pytest.mark.parametrize(("name", "model"), CASES)
def test_long_run_rates_match_plain_counting(name, model):
    """Covers what a replay cannot: the formulas, the control variate, and trips pooled as a Poisson process."""
    body, runs, start, length = MIXED_FARM | {"imperfect_model": model}, 16, 8000, 56_000
    uniforms = itertools.repeat(random.Random(1).random)
    counted = [
        plain.simulate(
            plain.Parts(body, uniforms), name, MIXED_POLICIES[name], start=start + 1, until=start + 1 + length
        )
        for _ in range(runs)
    ]
    row, years = priced(body, name, MIXED_POLICIES[name]), length / 365
    for field, found in {
        "cost": row.annual_cost,
        "failures": row.failures_per_year,
        "actions": row.preventive_actions_per_year,
        "trips": row.trips_per_year,
        "entered": row.cost_split.access / body["access_cost"] * body["turbines"] * 365,
    }.items():
        rates = np.array([getattr(run, field) for run in counted]) / years
        assert found == pytest.approx(rates.mean(), abs=4 * rates.std(ddof=1) / runs**0.5 + 1e-9), field
