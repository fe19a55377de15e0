"""The trend of repairable units against Crow's closed forms and plain loops."""

import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from windram.methods.rates.histories import RepairableUnit
from windram.methods.rates.trend import analyse_trend

AGES = [33, 76, 145, 347, 555, 811, 1212, 1499]


def fleet(seed, count, shape=1.5, frailty=0.0):
    rng = np.random.default_rng(seed)
    units = []
    for _ in range(count):
        entry = float(rng.integers(0, 20) * rng.integers(0, 2))
        end = entry + float(rng.integers(10, 40))
        low, high = (entry / 15) ** shape, (end / 15) ** shape
        hazards = rng.uniform(low, high, rng.poisson((high - low) * rng.lognormal(sigma=frailty)))
        units.append(
            RepairableUnit(failures=np.ceil(15 * hazards ** (1 / shape)).tolist(), entry_age=entry, end_age=end)
        )
    return units


@pytest.mark.parametrize(("end_age", "free"), [(1600, 8), (None, 7)])
def test_one_unit_has_crows_closed_forms(end_age, free):
    analysis, end = analyse_trend([RepairableUnit(failures=AGES, end_age=end_age)]), end_age or AGES[-1]
    distance = np.log(end / np.array(AGES)).sum()
    law = analysis.power_law
    assert (law.shape, law.scale) == pytest.approx((8 / distance, end / 8 ** (distance / 8)))
    exact = stats.chi2.ppf([0.025, 0.975], 2 * free) / (2 * distance)
    assert [law.bounds.shape.lower, law.bounds.shape.upper] == pytest.approx(exact, rel=0.01)
    assert analysis.laplace.statistic == pytest.approx((np.mean(AGES[:free]) / end - 0.5) * math.sqrt(12 * free))


def test_power_law_of_late_entrants_is_the_peak_that_scipy_finds():
    units = fleet(1, 12)

    def misfit(logs):
        shape, scale = np.exp(logs)
        expected = sum((unit.end_age / scale) ** shape - (unit.entry_age / scale) ** shape for unit in units)
        return expected - sum(math.log(shape / age * (age / scale) ** shape) for unit in units for age in unit.failures)

    found = optimize.minimize(misfit, [0.0, 3.0])
    law = analyse_trend(units).power_law
    assert (law.shape, law.scale, law.log_likelihood) == pytest.approx((*np.exp(found.x), -found.fun), rel=1e-5)


def test_mean_cumulative_function_and_its_variance_agree_with_plain_loops():
    units = fleet(2, 60, frailty=0.8)
    analysis = analyse_trend(units, at_times=[25, 0.5, 1000])
    mean, residuals = 0.0, np.zeros(len(units))
    for age in range(1, 26):
        at_risk = np.array([unit.entry_age < age <= unit.end_age for unit in units])
        counts = np.array([unit.failures.count(age) for unit in units])
        mean += counts.sum() / at_risk.sum()
        residuals += at_risk * (counts - counts.sum() / at_risk.sum()) / at_risk.sum()
    spread = math.exp(stats.norm.ppf(0.975) * np.linalg.norm(residuals) / mean)
    middle, early, late = analysis.points
    assert middle.mean_cumulative_failures == pytest.approx(mean)
    assert (middle.bounds.lower, middle.bounds.upper) == pytest.approx((mean / spread, mean * spread))
    assert (early.mean_cumulative_failures, late.mean_cumulative_failures) == (0, None)
    assert late.expected_failures == pytest.approx((1000 / analysis.power_law.scale) ** analysis.power_law.shape)
    assert [warning.code for warning in analysis.warnings] == ["units_differ"]


@pytest.mark.parametrize(("shape", "trend"), [(2, "increasing"), (1, "not_shown"), (0.5, "decreasing")])
def test_names_the_trend(shape, trend):
    assert analyse_trend(fleet(3, 80, shape)).trend == trend


def test_a_power_law_that_cannot_be_fitted_sinks_nothing():
    analysis = analyse_trend([RepairableUnit(failures=[10.1, 10.2, 10.3], entry_age=10, end_age=100)])
    assert (analysis.power_law, analysis.trend) == (None, "decreasing")
    assert analysis.mean_cumulative_function.failures == [1, 2, 3]
    assert [warning.code for warning in analysis.warnings] == ["few_failures", "no_finite_fit", "unobserved_ages"]


any_age = st.integers(1, 5).map(float) | st.floats(0, 1e100, exclude_min=True)


@settings(max_examples=150)
@given(
    st.lists(st.tuples(st.lists(any_age, min_size=2, max_size=5), st.booleans(), st.booleans()), min_size=1, max_size=4)
)
def test_any_histories_get_a_finite_answer(histories):
    units = [
        RepairableUnit(
            failures=ages[1:],
            entry_age=min(ages) if late and min(ages) < max(ages[1:]) else 0,
            end_age=max(ages) if timed else None,
        )
        for ages, late, timed in histories
    ]
    analysis = analyse_trend(units, at_times=[0, 3, 1e100])
    json.dumps(analysis.model_dump(), allow_nan=False)
    assert analysis.mean_cumulative_function.failures == sorted(analysis.mean_cumulative_function.failures)


@pytest.mark.parametrize(("end_age", "free"), [(1600, 8), (None, 7)])
def test_the_power_law_test_is_the_handbooks(end_age, free):
    test = analyse_trend([RepairableUnit(failures=AGES, end_age=end_age)]).power_law_test
    statistic = 2 * np.log((end_age or AGES[-1]) / np.array(AGES)).sum()
    assert (test.statistic, test.p_value) == pytest.approx((statistic, 2 * stats.chi2.sf(statistic, 2 * free)))


def test_a_trend_that_laplace_misses_is_shown():
    analysis = analyse_trend([RepairableUnit(failures=[1, 5, 30, 200, 600, 900, 1200, 1400], end_age=1500)])
    assert analysis.laplace.p_value > 0.05 and analysis.power_law.bounds.shape.upper < 1
    assert analysis.trend == "decreasing"


@pytest.mark.parametrize("entry_age", [5, 300, 1480])
def test_with_late_entry_the_p_value_is_that_of_uniform_ages(entry_age):
    ages = entry_age + (1500 - entry_age) * np.array([0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.8])
    test = analyse_trend([RepairableUnit(failures=ages.tolist(), entry_age=entry_age, end_age=1500)]).power_law_test
    by_chance = 2 * np.log(1500 / np.random.default_rng(0).uniform(entry_age, 1500, (200_000, 8))).sum(axis=1)
    assert test.p_value == pytest.approx(2 * (by_chance > test.statistic).mean(), rel=0.08)


def test_a_trend_that_shows_only_between_units_is_explained():
    units = [
        RepairableUnit(failures=np.linspace(age, age + 10, count + 2)[1:-1].tolist(), entry_age=age, end_age=age + 10)
        for age, count in ((100, 3), (1000, 30))
    ]
    analysis = analyse_trend(units)
    assert analysis.trend == "not_shown" and analysis.power_law.bounds.shape.lower > 1
    assert "trend_if_units_alike" in [warning.code for warning in analysis.warnings]
