"""Constant rates against the Poisson distribution itself, and simulation."""

import numpy as np
import pytest
from scipy import stats

from windram.methods.rates.estimate import RatePeriod, estimate_rates
from windram.methods.rates.poisson import poisson_bounds, spread_p_value, weighted_sum_bounds


def codes(estimate):
    return [warning.code for warning in estimate.warnings]


@pytest.mark.parametrize("count", [1, 7, 10**6])
def test_exact_bounds_leave_the_count_in_each_tail(count):
    lower, upper = poisson_bounds(count, confidence=0.9)
    assert (stats.poisson.sf(count - 1, lower), stats.poisson.cdf(count, upper)) == pytest.approx((0.05, 0.05))


def test_no_failures_give_an_upper_bound():
    estimate = estimate_rates([RatePeriod(turbines=10, years=2, failures={})])
    assert vars(estimate.total.bounds) == {"lower": 0, "upper": pytest.approx(-np.log(0.025) / 20)}
    assert estimate.total.mean_years_between_failures is None
    assert codes(estimate) == ["no_failures"]


def test_the_estimators_weigh_periods_as_they_say():
    periods = [
        RatePeriod(turbines=10, years=1, failures={"fan": 2, "pump": 1}),
        RatePeriod(turbines=45, years=2, failures={"fan": 9}),
    ]
    pooled, mean = (estimate_rates(periods, estimator=name) for name in ("pooled", "period_mean"))
    assert [rate.failures_per_year for rate in (*pooled.components, pooled.total)] == pytest.approx([0.11, 0.01, 0.12])
    assert [rate.failures_per_year for rate in (*mean.components, mean.total)] == pytest.approx([0.15, 0.05, 0.2])
    assert (codes(pooled), codes(mean)) == ([], ["unequal_periods"])


def test_bounds_of_the_period_mean_cover_the_rate():
    exposures = np.array([5.0, 20, 100])
    counts, weights = np.random.default_rng(1).poisson(0.5 * exposures, (5000, 3)), 1 / (3 * exposures)
    lower, upper = weighted_sum_bounds(counts @ weights, counts @ weights**2, weights.max())
    assert 0.95 < np.mean((lower <= 0.5) & (upper >= 0.5)) < 0.995


@pytest.mark.parametrize("rate", [0.05, 20])
def test_the_spread_test_seldom_cries_wolf_and_finds_a_real_difference(rate):
    rng = np.random.default_rng(2)
    exposures = rng.uniform(0.1, 3, 60)
    alike = [spread_p_value(rng.poisson(rate * exposures).astype(float), exposures) < 0.01 for _ in range(2000)]
    assert np.mean(alike) < 0.035
    assert spread_p_value(np.round(rate * exposures) + 100 * (np.arange(60) == 7), exposures) < 1e-6
