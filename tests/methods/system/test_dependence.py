"""The one-factor correlation, against closed forms, adaptive quadrature and Monte Carlo."""

import math

import numpy as np
import pytest
from scipy import special, stats

from tests.support.system import assess, priced


@pytest.mark.parametrize("correlation", [0.05, 0.5, 0.99])
def test_two_and_three_even_chances_have_sheppards_probabilities(correlation):
    angle = math.asin(correlation)
    two = assess(priced([0.5, 0.5], [0.1, 0.2]), correlation=correlation, cost_thresholds=[0.3])
    assert two.cost.exceedance[0].probability == pytest.approx(1 / 4 + angle / (2 * math.pi), rel=1e-8)
    three = assess([{"probability": 0.5, "count": 3}], correlation=correlation)
    assert three.failures.pmf[3] == pytest.approx(1 / 8 + 3 * angle / (4 * math.pi), rel=1e-8)


def test_a_correlation_of_a_half_makes_every_count_of_even_chances_as_likely():
    pmf = assess([{"probability": 0.5}], turbines=999, correlation=0.5).failures.pmf
    assert pmf == pytest.approx(np.full(1000, 0.001), rel=1e-7)


@pytest.mark.parametrize("correlation", [1e-4, 0.02, 0.3, 0.9])
@pytest.mark.parametrize("p", [1e-12, 0.02, 0.97])
def test_far_tails_agree_with_a_dense_quadrature(p, correlation):
    factor, failures = np.linspace(-38, 38, 15_201)[:, np.newaxis], np.arange(46)
    probit = (special.ndtri(p) + math.sqrt(correlation) * factor) / math.sqrt(1 - correlation)
    logs = failures * special.log_ndtr(probit) + (45 - failures) * special.log_ndtr(-probit) + stats.norm.logpdf(factor)
    expected = special.comb(45, failures) * np.exp(logs).sum(axis=0) * 0.005
    pmf = assess([{"probability": p, "count": 45}], correlation=correlation).failures.pmf
    assert pmf == pytest.approx(expected, rel=1e-6, abs=1e-270)


def test_totals_and_importance_agree_with_monte_carlo():
    rng, runs, correlation = np.random.default_rng(1), 200_000, 0.3
    probabilities, amounts = rng.uniform(0.02, 0.3, 6), rng.uniform(10, 100, 6)
    latent = math.sqrt(correlation) * rng.normal(size=(runs, 1, 1)) + math.sqrt(0.7) * rng.normal(size=(runs, 5, 6))
    costs = (latent < special.ndtri(probabilities)).sum(axis=1) * amounts
    totals = costs.sum(axis=1)
    question = {"cost_thresholds": [100, 600], "importance_thresholds": {"cost": 400}, "quantile_levels": [0.9]}
    risk = assess(priced(probabilities, amounts), turbines=5, correlation=correlation, **question)
    for row in risk.cost.exceedance:
        assert row.probability == pytest.approx((totals >= row.threshold).mean(), abs=0.004)
    assert risk.cost.standard_deviation == pytest.approx(totals.std(), rel=0.01)
    assert risk.cost.quantiles[0].expected_shortfall == pytest.approx(np.sort(totals)[-20_000:].mean(), rel=0.01)
    others = totals[:, np.newaxis] - costs
    for field, threshold in (("cost_ratio", 400), ("failures_ratio", 1)):
        ratios = (totals >= threshold).mean() / (others >= threshold).mean(axis=0)
        assert [getattr(row, field) for row in risk.importance] == pytest.approx(ratios, rel=0.02)


def test_repeats_agree_with_monte_carlo():
    rng, runs, rates, counts = np.random.default_rng(2), 100_000, [0.2, 1.5, 30.0], [3, 2, 1]
    latent = math.sqrt(0.4) * rng.normal(size=(runs, 1)) + math.sqrt(0.6) * rng.normal(size=(runs, 6))
    failures = [
        np.searchsorted(stats.poisson.cdf(range(99), rate), special.ndtr(column))
        for rate, column in zip(np.repeat(rates, counts), latent.T, strict=True)
    ]
    totals = np.repeat([9, 4, 1], counts) @ failures
    rows = [{"failures_per_year": r, "count": n, "cost": c} for r, n, c in zip(rates, counts, [9, 4, 1], strict=True)]
    cost = assess(rows, repeat_failures=True, correlation=0.4, cost_thresholds=[30, 50, 90]).cost
    for row in cost.exceedance:
        assert row.probability == pytest.approx((totals >= row.threshold).mean(), abs=0.005)


def test_one_part_alone_stays_poisson():
    pmf = assess([{"failures_per_year": 2.5}], repeat_failures=True, correlation=0.7).failures.pmf
    assert pmf[:20] == pytest.approx(stats.poisson.pmf(range(20), 2.5), rel=1e-6)


@pytest.mark.parametrize("repeats", [False, True])
def test_dependence_keeps_the_mean_and_widens_the_spread(repeats):
    rows = [{"failures_per_year": rate} for rate in (0, 0.01, 0.4, 2.0)]
    risks = [assess(rows, turbines=3, repeat_failures=repeats, correlation=rho) for rho in (0, 0.1, 0.5, 0.9)]
    for risk in risks:
        pmf = np.array(risk.failures.pmf)
        assert (pmf.sum(), pmf @ np.arange(pmf.size)) == pytest.approx((1, risks[0].failures.mean), rel=1e-8)
    assert np.all(np.diff([risk.failures.standard_deviation for risk in risks]) > 0)
    reliabilities = [risk.series_reliability.probability for risk in risks]
    assert np.all(np.diff(reliabilities) > 0)
    assert reliabilities[-1] <= risks[-1].series_reliability.bounds.upper
