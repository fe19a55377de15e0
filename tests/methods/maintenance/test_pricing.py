"""Simulated rates and their bounds, where the true rate is known."""

import math

import numpy as np
import pytest
from scipy import integrate

from tests.support.farms import farm as thesis_farm
from tests.support.maintenance import codes_of, evaluated, exponential, farm_of, part, priced, weibull
from windram.methods.maintenance.long_run import pricing
from windram.methods.maintenance.long_run.trials import Length
from windram.methods.maintenance.rules import opportunity

COSTS = {"mobilisation_cost": 300, "access_cost": 40, "downtime_cost_rate": 2}
WORN = part("worn", weibull(2.5, 1000), 2000, 250)


def holds(row, truth):
    return row.bounds.lower <= truth <= row.bounds.upper


def rate_with_poisson_trips(threshold_age, mean_time_between_trips):
    """Dekker and Dijkstra's opportunity-based age replacement of `WORN`, with the trips' own cost."""

    def in_service(age):
        return math.exp(-((age / 1000) ** 2.5) - max(age - threshold_age, 0) / mean_time_between_trips)

    waiting = integrate.quad(in_service, threshold_age, np.inf)[0]
    cycle, replaced = integrate.quad(in_service, 0, threshold_age)[0] + waiting, waiting / mean_time_between_trips
    return (replaced * (250 + 40) + (1 - replaced) * (2000 + 300)) / cycle + (10 + 300) / mean_time_between_trips


def test_bounds_hold_the_true_rate_as_often_as_they_say():
    farm = farm_of(WORN, part("trip", exponential(400), 10), **COSTS)
    policy = {"visit_ages": {"worn": 350}, "companion_ages": {}}
    rows = [priced(farm, "opportunistic_grouped", policy, seed=seed, confidence=0.7) for seed in range(40)]
    truth = rate_with_poisson_trips(350, 400)
    # The allowance makes the bounds somewhat safer than they say.
    assert 24 <= sum(holds(row, truth) for row in rows) <= 38
    assert np.mean([row.cost_rate for row in rows]) == pytest.approx(truth, rel=1.5e-4)


def test_a_deadline_for_a_lone_part_is_age_replacement():
    farm = farm_of(WORN, **COSTS)
    policy = {"visit_ages": {"worn": 400}, "companion_ages": {}, "longest_wait": 200}
    row = priced(farm, "opportunistic_with_deadline", policy, confidence=0.999)
    assert holds(row, priced(farm, "age_replacement", {"ages": {"worn": 600}}).cost_rate)


@pytest.mark.parametrize("model", ["virtual_age", "scaled_life"])
def test_an_almost_full_action_is_block_replacement(model):
    farm = farm_of(WORN, turbines=7, imperfect_model=model, **COSTS)
    row = priced(farm, "block_imperfect", {"interval": 900, "age_reduction": 1 - 1e-9}, confidence=0.999)
    assert row.method == "simulation"
    assert holds(row, priced(farm, "block_replacement", {"interval": 900}).cost_rate)


@pytest.mark.parametrize("failures", [2, 9])
def test_simulated_batches_of_almost_constant_hazard_follow_the_formula(failures):
    def batch(shape):
        farm = farm_of(part("a", weibull(shape, 500), 100, count=2), turbines=9, **COSTS)
        return priced(farm, "batched_corrective", {"failures": failures}, confidence=0.999)

    simulated, exact = batch(1 + 1e-9), batch(1)
    assert (simulated.method, exact.method) == ("simulation", "formula")
    assert holds(simulated, exact.cost_rate)


RARE_FAILURES = farm_of(part("a", weibull(4, 1000), 10_000, 10, count=3), turbines=30, access_cost=30)


@pytest.mark.parametrize("lengthenings", [0, pricing.MAX_LENGTHENINGS])
def test_runs_are_lengthened_or_added_until_the_precision_is_met(monkeypatch, lengthenings):
    monkeypatch.setattr(pricing, "MAX_LENGTHENINGS", lengthenings)
    row = priced(RARE_FAILURES, "opportunistic", {"threshold": 0.05}, precision=0.0015)
    assert (row.replications > 3 * pricing.FIRST_REPLICATIONS) == (lengthenings == 0)
    assert row.bounds.upper - row.cost_rate <= 0.0015 * row.cost_rate


def test_a_precision_out_of_reach_is_reported(monkeypatch):
    monkeypatch.setattr(pricing, "MAX_LENGTHENINGS", 0)
    monkeypatch.setattr(pricing, "MAX_REPLICATIONS", pricing.FIRST_REPLICATIONS)
    result = evaluated(RARE_FAILURES, ("opportunistic", {"threshold": 0.05}), precision=0.0015)
    assert "precision_not_met" in codes_of(result)


def test_parts_that_seldom_fail_get_the_long_warm_up_that_they_need():
    """They take a hundred cycles to fall into step. Forty runs of 1,950 cycles give 0.7592 ± 0.0010 after the first
    500; a warm-up of 30 cycles gives 0.7645."""
    farm = farm_of(part("blade", weibull(4, 1000), 1000, 50, count=3), turbines=200, access_cost=40)
    rates = [priced(farm, "opportunistic", {"threshold": 0.4}, seed=seed).cost_rate for seed in range(3)]
    assert np.mean(rates) == pytest.approx(0.7592, abs=0.003)


def test_a_start_that_is_not_forgotten_lengthens_the_runs(monkeypatch):
    """Three blades that start new share their access, until failures part them."""
    farm = farm_of(part("blade", weibull(3, 1000), 1000, 50, count=3), turbines=300, access_cost=100)
    truth = priced(farm, "opportunistic", {"threshold": 0.45})
    spread = opportunity.in_service
    monkeypatch.setattr(opportunity, "in_service", lambda farm, size, ages, rng: spread(farm, size, 0 * ages, rng))
    monkeypatch.setattr(pricing, "REPLICATION", Length(renewals=0, cycles=12))
    assert priced(farm, "opportunistic", {"threshold": 0.45}).cost_rate == pytest.approx(truth.cost_rate, rel=0.002)

    monkeypatch.setattr(pricing, "MAX_LENGTHENINGS", 0)
    hasty = evaluated(farm, ("opportunistic", {"threshold": 0.45}))
    assert hasty.strategies[0].cost_rate < 0.98 * truth.cost_rate
    assert "not_settled" in codes_of(hasty)


@pytest.mark.parametrize(
    ("name", "parameters", "recomputed"),
    [
        ("batched_corrective", {"failures": 3}, 202.1),
        ("block_replacement", {"interval": 1500}, 148.8),
        ("block_imperfect", {"interval": 1000, "age_reduction": 0.8}, 145.9),
        ("opportunistic", {"threshold": 0.6}, 150.3),
    ],
)
def test_the_thesis_farm_as_recomputed_independently(name, parameters, recomputed):
    farm = thesis_farm(50, downtime_cost_rate=800, imperfect_model="scaled_life")
    assert priced(farm, name, parameters).cost_rate == pytest.approx(recomputed, rel=0.0015)
