"""The number of failures, against mpmath and closed forms."""

import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from tests.support.system import assess, codes
from windram.errors import WindramError
from windram.methods.system.counts import poisson_binomial


def close(expected, rel=1e-10):
    return pytest.approx(expected, rel=rel, abs=1e-295)


def in_mpmath(probabilities):
    with mpmath.workdps(40):
        pmf = [mpmath.mpf(1)]
        for p in map(mpmath.mpf, probabilities):
            pmf = [stays * (1 - p) + rises * p for stays, rises in zip([*pmf, 0], [0, *pmf], strict=True)]
        return [float(chance) for chance in pmf]


@given(st.lists(st.floats(0, 1) | st.floats(1e-30, 1e-6), min_size=1, max_size=40))
def test_any_probabilities_agree_with_mpmath(probabilities):
    expected = in_mpmath(probabilities)
    assert poisson_binomial(probabilities) == close(expected)
    failures = assess([{"probability": p} for p in probabilities]).failures
    assert failures.pmf == close(expected)
    assert failures.at_least == close([math.fsum(expected[k:]) for k in range(len(expected))])


def test_both_tails_of_hundreds_keep_their_digits():
    probabilities = np.random.default_rng(1).random(400).tolist()
    expected = in_mpmath(probabilities)
    assert max(expected[0], expected[-1]) < 1e-150
    assert poisson_binomial(probabilities) == close(expected)


def test_twenty_thousand_like_events_are_binomial():
    assert poisson_binomial(np.full(20_000, 0.3)) == close(stats.binom.pmf(np.arange(20_001), 20_000, 0.3), 1e-9)


def test_count_and_turbines_multiply_the_parts():
    risk = assess([{"failures_per_year": 0.02, "count": 3}], turbines=500, horizon_years=2.5)
    p = -math.expm1(-0.05)
    assert risk.failures.pmf == close(stats.binom.pmf(np.arange(1501), 1500, p), 1e-9)
    assert risk.failures.standard_deviation == close(math.sqrt(1500 * p * (1 - p)))
    assert [row.value for row in risk.failures.quantiles] == list(stats.binom.ppf([0.5, 0.9, 0.95, 0.99], 1500, p))


@pytest.mark.parametrize("rate", [1e-9, 0.3, 40.0, 3000.0])
def test_repeats_are_poisson(rate):
    rows = [{"failures_per_year": rate / 4, "count": 3}, {"failures_per_year": rate / 4}]
    failures = assess(rows, repeat_failures=True).failures
    counts = np.arange(len(failures.pmf))
    assert failures.pmf == close(stats.poisson.pmf(counts, rate), 1e-8)
    assert failures.at_least == close(stats.poisson.sf(counts - 1, rate), 1e-8)
    assert failures.at_least[-1] < 1e-280


def test_survival_of_a_high_rate_keeps_its_digits():
    assert assess([{"failures_per_year": 100.0}]).failures.pmf == close([math.exp(-100), 1])


@pytest.mark.parametrize(
    ("life", "reference"),
    [
        ({"distribution": "weibull", "shape": 3, "scale": 2400}, stats.weibull_min(3, scale=2400)),
        ({"distribution": "exponential", "mean": 2400}, stats.expon(scale=2400)),
        ({"distribution": "lognormal", "median": 2400, "sigma": 0.5}, stats.lognorm(0.5, scale=2400)),
    ],
)
def test_an_aged_part_fails_given_its_survival(life, reference):
    survival = reference.sf(2000 + 730) / reference.sf(2000)
    rows, question = [{"life": life, "age": 2000}], {"time_unit": "days", "horizon_years": 2}
    assert assess(rows, **question).failures.pmf == close([survival, 1 - survival])
    assert assess(rows, **question, repeat_failures=True).failures.mean == close(-math.log(survival))


def test_a_horizon_far_shorter_than_the_age_keeps_its_digits():
    rows = [{"life": {"distribution": "weibull", "shape": 2, "scale": 10}, "age": 10}]
    assert assess(rows, time_unit="years", horizon_years=1e-14).failures.mean == close(2e-15)


def test_a_life_in_the_wrong_unit_is_noticed():
    assert "life_exhausted" in codes(assess([{"life": {"distribution": "weibull", "shape": 3, "scale": 2400}}]))


def test_series_reliability_lies_between_independence_and_the_weakest_part():
    reliability = assess([{"probability": 0.1, "count": 2}, {"probability": 0.3}]).series_reliability
    assert (reliability.probability, reliability.bounds.lower, reliability.bounds.upper) == close((0.567, 0.567, 0.7))


@pytest.mark.parametrize(
    ("rows", "question", "code", "pointer"),
    [
        ([], {}, "no_components", "/components"),
        ([{"cost": 1}], {}, "no_failure_model", "/components/0"),
        ([{"name": "a", "probability": 0.1}] * 2, {}, "duplicate_name", "/components/1/name"),
        ([{"probability": 1}], {"repeat_failures": True}, "endless_failures", "/components/0"),
        ([{"probability": 0.1}], {"cost_thresholds": [1]}, "amount_missing", "/components"),
        ([{"probability": 0.1, "count": 1001}], {"turbines": 1000}, "limit_exceeded", "/components"),
        ([{"failures_per_year": 1e100}], {"repeat_failures": True}, "limit_exceeded", "/components"),
        ([{"probability": 0.1}] * 201, {"correlation": 0.2}, "limit_exceeded", "/correlation"),
    ],
)
def test_refusals_name_the_cause(rows, question, code, pointer):
    with pytest.raises(WindramError) as refusal:
        assess(rows, **question)
    assert (refusal.value.code, refusal.value.pointer) == (code, pointer)
