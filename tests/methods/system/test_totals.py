"""Downtime and cost, against full enumeration, plain convolution and Monte Carlo."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from tests.support.system import (
    assess,
    codes,
    decimal,
    enumerated,
    on_whole_numbers,
    priced,
    quantile_and_shortfall,
    reaching,
)
from windram.methods.system import importance, tabulation

LEVELS = [0.1, 0.5, 0.9, 0.99, 0.999999]
CHANCES = st.integers(0, 1000).map(lambda n: n / 1000) | st.sampled_from([1e-9, 1e-4, 0.1, 0.5])
AMOUNTS = st.builds(lambda digits, power: float(f"{digits}e{power}"), st.integers(0, 9999), st.integers(-3, 3))
PARTS = st.lists(st.tuples(CHANCES, AMOUNTS), min_size=1, max_size=7)


def close(expected, rel=1e-9):
    return pytest.approx(expected, rel=rel, abs=1e-295)


def holds(bounds, truth):
    return bounds.lower * (1 - 1e-7) <= truth <= bounds.upper * (1 + 1e-7)


def thresholds_on_and_between(outcomes):
    totals = [float(total) for total in (*list(outcomes)[:: len(outcomes) // 6 + 1], max(outcomes))]
    return totals + [round(total * 1.3 + 0.0005, 4) for total in totals]


@pytest.fixture
def only_grids(monkeypatch):
    for module in (tabulation, importance):
        monkeypatch.setattr(module, "EXACT_WORK", -1)
        monkeypatch.setattr(module, "SUMS_WORK", -1)


@given(PARTS)
@settings(max_examples=80)
@pytest.mark.long
def test_agrees_with_full_enumeration(parts):
    outcomes = enumerated(*zip(*parts, strict=True))
    thresholds = thresholds_on_and_between(outcomes)
    cost = assess(priced(*zip(*parts, strict=True)), cost_thresholds=thresholds, quantile_levels=LEVELS).cost
    assert cost.exact
    assert [row.probability for row in cost.exceedance] == close([reaching(outcomes, at) for at in thresholds])
    for row in cost.quantiles:
        quantile, shortfall = quantile_and_shortfall(outcomes, row.level)
        # Fractions can see a level missed by 1e-18, and floats cannot: within a part in 10¹² it counts as met.
        if_met, _ = quantile_and_shortfall(outcomes, decimal(row.level) - (1 - decimal(row.level)) * decimal(1.01e-12))
        assert if_met * (1 - 1e-7) <= row.value <= quantile * (1 + 1e-7)
        assert row.expected_shortfall == close(shortfall, 1e-7)
    assert cost.mean == close(sum(p * amount for p, amount in parts))
    assert all(holds(point.bounds, reaching(outcomes, point.threshold)) for point in cost.curve[::10])


@pytest.mark.parametrize(("probability", "quantile"), [(1e-6, 0), (1.0000000005e-6, 345)])
def test_a_far_level_is_met_exactly_or_narrowly_missed(probability, quantile):
    assert assess(priced([probability], [345]), quantile_levels=[0.999999]).cost.quantiles[0].value == quantile


@pytest.mark.parametrize("seed", range(12))
def test_a_grid_brackets_the_enumeration(only_grids, seed):
    rng = np.random.default_rng(seed)
    probabilities, amounts = np.round(rng.random(8) ** 3, 6), np.round(10 ** rng.uniform(0, 1 + seed / 2, 8), 3)
    outcomes = enumerated(probabilities, amounts)
    thresholds = thresholds_on_and_between(outcomes)
    cost = assess(priced(probabilities, amounts), cost_thresholds=thresholds, quantile_levels=LEVELS).cost
    assert not cost.exact
    for row in cost.exceedance + cost.curve[::10]:
        assert holds(row.bounds, reaching(outcomes, row.threshold))
        assert holds(row.bounds, row.probability)
    for row in cost.quantiles:
        quantile, shortfall = quantile_and_shortfall(outcomes, row.level)
        assert holds(row.bounds, quantile) and holds(row.bounds, row.value)
        assert holds(row.expected_shortfall_bounds, shortfall)


@pytest.mark.parametrize(
    ("amounts", "threshold"),
    [
        ((0.1, 0.2), 0.3),
        ((0.1, 0.7), 0.8),
        ((0.1, 0.2), 0.1 + 0.2),
        ((1 / 3, 2 / 3), 1),
        ((7 / 60, 53 / 60), 1),
        ((math.pi, math.e), math.pi + math.e),
    ],
)
def test_a_total_that_equals_the_threshold_reaches_it(amounts, threshold):
    cost = assess(priced([0.5, 0.4], amounts), cost_thresholds=[threshold, threshold * (1 + 1e-9)]).cost
    assert [row.probability for row in cost.exceedance] == close([0.2, 0])


@pytest.mark.parametrize("unit", [0.1, 0.01, 1 / 60, math.pi * 1e-7, 1.1e9])
@pytest.mark.parametrize("repeats", [False, True])
def test_a_common_step_is_exact_in_any_unit_and_far_into_the_tail(unit, repeats):
    rng = np.random.default_rng(3)
    rates, amounts = rng.uniform(0.001, 0.1, 45), rng.integers(2, 200, 45)
    counts = [stats.binom.pmf(range(3), 2, -np.expm1(-rate)) for rate in rates]
    pmf = panjer(2 * rates, amounts, 15_000) if repeats else on_whole_numbers(counts, amounts)
    steps = [1, 37, 300, 1001, 4000, 2 * int(amounts.sum())]
    rows = [{"failures_per_year": rate, "cost": amount * unit} for rate, amount in zip(rates, amounts, strict=True)]
    cost = assess(rows, turbines=2, repeat_failures=repeats, cost_thresholds=[step * unit for step in steps]).cost
    assert cost.exact
    assert [row.probability for row in cost.exceedance] == close([pmf[step:].sum() for step in steps])
    assert 0 < cost.exceedance[-1].probability < 1e-50
    assert cost.quantiles[-1].value == close(np.searchsorted(pmf.cumsum(), 0.99) * unit)


def panjer(rates, amounts, size):
    """The compound Poisson distribution by its recursion."""
    pmf = np.zeros(size + amounts.max())
    pmf[0] = math.exp(-rates.sum())
    for total in range(1, size):
        pmf[total] = rates * amounts @ pmf[total - amounts] / total
    return pmf


def test_a_farm_on_a_grid_is_close_and_bracketed(only_grids):
    rng = np.random.default_rng(4)
    probabilities, amounts = rng.uniform(0.01, 0.2, 12), rng.integers(50, 900, 12)
    pmf = on_whole_numbers([stats.binom.pmf(range(61), 60, p) for p in probabilities], amounts)
    mean = int(60 * probabilities @ amounts)
    thresholds = [mean // 2, mean, mean * 3 // 2, mean * 4]
    cost = assess(priced(probabilities, amounts), turbines=60, cost_thresholds=thresholds).cost
    assert cost.exceedance[-1].probability < 1e-60
    for row in cost.exceedance:
        truth = pmf[int(row.threshold) :].sum()
        assert holds(row.bounds, truth)
        assert row.probability == close(truth, 1e-4 if truth > 1e-9 else 1e-2)


def test_the_failure_of_everything_is_exact_without_a_common_step():
    rng = np.random.default_rng(5)
    probabilities, amounts = rng.uniform(0.01, 0.1, 45), rng.uniform(1e3, 1e5, 45)
    (row,) = assess(priced(probabilities, amounts), cost_thresholds=[amounts.sum()]).cost.exceedance
    assert (row.bounds.lower, row.probability, row.bounds.upper) == close((probabilities.prod(),) * 3)


def test_a_rare_catastrophe_does_not_blur_the_everyday():
    rng = np.random.default_rng(6)
    rows = priced(rng.uniform(0.05, 0.3, 40), rng.uniform(100, 900, 40))
    alone = assess(rows, cost_thresholds=[3000]).cost
    beside = assess([*rows, {"probability": 1e-7, "cost": 1e12}], cost_thresholds=[3000, 1e12]).cost
    assert beside.exceedance[0].probability == close(alone.exceedance[0].probability, 1e-4)
    assert beside.exceedance[1].probability == close(1e-7)
    assert beside.quantiles[0].value == close(alone.quantiles[0].value, 1e-3)
    assert beside.quantiles[0].expected_shortfall == close(alone.quantiles[0].expected_shortfall + 2e5, 1e-5)


@pytest.mark.parametrize("repeats", [False, True])
def test_a_large_farm_agrees_with_monte_carlo(repeats):
    rng, runs = np.random.default_rng(7), 100_000
    rates, amounts = rng.uniform(0.002, 0.1, 45), rng.lognormal(10, 1, 45)
    counts = rng.poisson(100 * rates, (runs, 45)) if repeats else rng.binomial(100, -np.expm1(-rates), (runs, 45))
    totals = np.sort(counts @ amounts)
    rows = [{"failures_per_year": rate, "cost": amount} for rate, amount in zip(rates, amounts, strict=True)]
    thresholds = np.quantile(totals, [0.1, 0.5, 0.99]).tolist()
    risk = assess(rows, turbines=100, repeat_failures=repeats, cost_thresholds=thresholds, quantile_levels=[0.95])
    for row, share in zip(risk.cost.exceedance, [0.9, 0.5, 0.01], strict=True):
        assert row.probability == pytest.approx(share, abs=4 * math.sqrt(share * (1 - share) / runs))
    assert risk.cost.standard_deviation == close(totals.std(), 0.01)
    assert risk.cost.quantiles[0].value == close(totals[95_000], 0.003)
    assert risk.cost.quantiles[0].expected_shortfall == close(totals[95_000:].mean(), 0.003)
    assert "wide_bounds" not in codes(risk)


@given(PARTS, st.randoms(), st.sampled_from([1e-6, 1 / 24, 0.37, 1e9]))
@settings(max_examples=40)
def test_order_and_unit_change_nothing(parts, random, unit):
    threshold = sum(amount for _, amount in parts[::2])
    before = assess(priced(*zip(*parts, strict=True)), cost_thresholds=[threshold])
    shuffled = [(p, amount * unit) for p, amount in random.sample(parts, len(parts))]
    after = assess(priced(*zip(*shuffled, strict=True)), cost_thresholds=[threshold * unit])
    assert after.cost.exceedance[0].probability == close(before.cost.exceedance[0].probability)
    assert [row.value for row in after.cost.quantiles] == close([row.value * unit for row in before.cost.quantiles])
    assert sum(after.failures.pmf) == close(1)
    curve = [point.probability for point in after.cost.curve]
    assert curve[0] == 1 and curve == sorted(curve, reverse=True)


def test_a_missing_amount_is_said():
    risk = assess([{"probability": 0.5, "cost": 10}, {"probability": 0.5}])
    assert (risk.cost.mean, risk.downtime_hours, codes(risk)) == (5, None, ["amount_missing"])


def test_the_least_and_the_greatest_thresholds_are_answered():
    question = {"cost_thresholds": [0, 5e-324, 1e100], "importance_thresholds": {"cost": 5e-324}}
    risk = assess(priced([0.5, 0.5], [1e-12, 1e18]), **question)
    assert [row.probability for row in risk.cost.exceedance] == close([1, 0.75, 0])
    assert [row.cost_ratio for row in risk.importance] == close([1.5, 1.5])
