"""Tables, the renewal function and the best age, against independent mathematics."""

import math

import mpmath
import numpy as np
import pytest
from numba import njit
from scipy import integrate, stats

from tests.support.maintenance import exponential, farm_of, lognormal, optimised, part, priced, rows_of, weibull
from windram.methods.lives import Exponential, Lognormal, Weibull
from windram.methods.maintenance.analytic.renewal import expected_failures
from windram.methods.maintenance.analytic.replacement_age import age_replacement_cost_rate, best_replacement_age
from windram.methods.maintenance.long_run.kernels import _look_up
from windram.methods.maintenance.long_run.tables import tabulate


@njit
def look_up(table, at):
    return _look_up(table, at)


@pytest.mark.parametrize(
    "life",
    [
        Weibull(shape=0.5, scale=1e-15),
        Weibull(shape=3, scale=3000),
        Weibull(shape=1000, scale=1e19),
        Exponential(mean=7),
        Lognormal(median=1, sigma=0.001),
        Lognormal(median=5, sigma=1.5),
    ],
)
def test_tables_hold_any_life_to_a_few_parts_in_100_000(life):
    tables = tabulate((life,)).tables[0]
    hazards = np.geomspace(1e-11, 36, 500)
    ages = life.age_at_cumulative_hazard(hazards)
    errors = abs(np.array([look_up(tables["age_at_hazard"], at) for at in hazards]) / ages - 1)
    # A heavy tail curves more, but only one life in 20,000 gets that far.
    np.testing.assert_array_less(errors, np.where(hazards < 10, 2e-5, 1e-4))
    np.testing.assert_allclose([look_up(tables["hazard_at_age"], at) for at in ages], hazards, rtol=5e-5)


def weibull_renewals(shape, time, terms=90):
    """Smith and Leadbetter's series, for scale 1."""
    with mpmath.workdps(60):
        shape, weights = mpmath.mpf(shape), [None]
        moments = [mpmath.gamma(k * shape + 1) / mpmath.factorial(k) for k in range(terms)]
        for k in range(1, terms):
            weights.append(moments[k] - sum(moments[j] * weights[k - j] for j in range(1, k)))
        signed = (-((-(time**shape)) ** k) * weights[k] / mpmath.gamma(k * shape + 1) for k in range(1, terms))
        return float(sum(signed))


@pytest.mark.parametrize(
    ("shape", "time", "tolerance"),
    [(0.5, 2, 2e-5), (0.8, 1, 1e-6), (1.5, 3, 1e-6), (2, 0.01, 1e-6), (3, 1e-4, 1e-6), (3, 0.5, 1e-6), (3, 2, 1e-6)],
)
def test_renewal_function_matches_the_series(shape, time, tolerance):
    found = expected_failures(Weibull(shape=shape, scale=100), 100 * time)
    assert found == pytest.approx(weibull_renewals(shape, time), rel=tolerance)


@pytest.mark.parametrize("mean_lives", [40, 1e4, 1e9])
def test_renewal_function_reaches_its_asymptote(mean_lives):
    life, variation_squared = Lognormal(median=3, sigma=0.5), math.expm1(0.25)
    found = expected_failures(life, mean_lives * life.mean_life)
    assert found == pytest.approx(mean_lives + (variation_squared - 1) / 2, rel=2e-5)


def test_a_nearly_fixed_life_is_renewed_in_steps():
    assert expected_failures(Weibull(shape=500, scale=1), 3.5) == pytest.approx(3, rel=1e-6)


@pytest.mark.parametrize(
    ("life", "distribution", "preventive_cost"),
    [
        (Weibull(shape=3.6879548, scale=7830.450138), stats.weibull_min(3.6879548, scale=7830.450138), 1100 / 2330),
        (Weibull(shape=1.3, scale=1e-9), stats.weibull_min(1.3, scale=1e-9), 0.3),
        (Weibull(shape=2, scale=1e12), stats.weibull_min(2, scale=1e12), 1e-8),
        (Weibull(shape=80, scale=5), stats.weibull_min(80, scale=5), 0.9),
        (Lognormal(median=900, sigma=0.6), stats.lognorm(0.6, scale=900), 0.1),
    ],
)
def test_no_other_age_is_cheaper(life, distribution, preventive_cost):
    def cost_rate(age):
        in_service = age * integrate.quad(lambda share: distribution.sf(share * age), 0, 1, epsabs=1e-13)[0]
        return (preventive_cost * distribution.sf(age) + distribution.cdf(age)) / in_service

    best = best_replacement_age(life, preventive_cost=preventive_cost, failure_cost=1)
    found = age_replacement_cost_rate(life, best, preventive_cost=preventive_cost, failure_cost=1)
    assert found == pytest.approx(cost_rate(best), rel=1e-9)
    assert all(cost_rate(best * factor) > found for factor in (0.3, 0.999, 1.001, 1.1))
    assert found < 1 / distribution.mean()


@pytest.mark.parametrize(
    ("life", "preventive_cost"),
    [
        (Exponential(mean=5), 0),
        (Weibull(shape=1, scale=5), 0),
        (Weibull(shape=0.7, scale=5), 0.01),
        (Weibull(shape=5, scale=5), 1),
        # Its cost rate has a local minimum, which lies above running to failure.
        (Lognormal(median=5, sigma=1), 0.09),
    ],
)
def test_where_nothing_is_gained_the_age_is_never(life, preventive_cost):
    assert best_replacement_age(life, preventive_cost=preventive_cost, failure_cost=1) == math.inf


def test_the_thesis_batch_of_two():
    turbine = part("turbine", exponential(365 / 0.1384), 119_300)
    farm = farm_of(turbine, turbines=50, mobilisation_cost=50_000, downtime_cost_rate=800)
    row = rows_of(optimised(farm))["batched_corrective"]
    assert (row.parameters, row.method, round(row.cost_rate, 2)) == ({"failures": 2}, "formula", 62.24)


def test_block_replacement_takes_the_best_interval_and_subset():
    parts = [
        part("short", weibull(3, 400), 1000, 100, count=2),
        part("middling", lognormal(600, 0.3), 1000, 150),
        part("long", weibull(3, 20_000), 1000, 300),
    ]
    farm = farm_of(*parts, turbines=6, mobilisation_cost=300, access_cost=20)
    best = optimised(farm, strategies=["block_replacement"]).strategies[0]
    assert best.parameters["excluded_components"] == ["long"]
    for excluded in ([], ["long"], ["middling", "long"], ["short"], ["short", "middling"]):
        for interval in (*np.geomspace(50, 30_000, 8), *(best.parameters["interval"] * np.array([0.995, 1.005]))):
            other = priced(farm, "block_replacement", {"interval": float(interval), "excluded_components": excluded})
            assert other.cost_rate > best.cost_rate
