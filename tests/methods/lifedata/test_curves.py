"""The curves and rank regressions against scipy, plain loops and the paper."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from tests.support.life_data import FANS, RUNNING, data_of, sample_rows
from windram.errors import InvalidInputError
from windram.methods.lifedata.curves import MAX_CURVE_POINTS, observed_curves
from windram.methods.lifedata.data import LifeData
from windram.methods.lifedata.product_limit import risk_table
from windram.methods.lifedata.regression import regress_ranks
from windram.methods.lifedata.turnbull import turnbull
from windram.methods.lives import Weibull

LIFE = Weibull(shape=2, scale=1)
ages = st.lists(st.integers(1, 12).map(float), min_size=2, max_size=25)


def johnson_fractions(failures, suspensions):
    units = sorted([(age, False) for age in failures] + [(age, True) for age in suspensions])
    rank, fractions = 0, []
    for place, (_, suspended) in enumerate(units):
        if not suspended:
            reverse = len(units) - place
            rank = (reverse * rank + len(units) + 1) / (reverse + 1)
            fractions.append((rank - 0.3) / (len(units) + 0.4))
    return np.array(fractions)


def test_kaplan_meier_agrees_with_scipy():
    failures, suspensions = [1, 2, 2, 4, 7, 7], [2, 3, 7, 9]
    curve, _ = observed_curves(LifeData.of(failures, suspensions), LIFE, 0.9)
    expected = stats.ecdf(stats.CensoredData(failures, right=suspensions)).sf
    band = expected.confidence_interval(0.9, method="log-log")
    assert curve.times == [1, 2, 4, 7]
    for found, wanted in ((curve.reliability, expected), (curve.lower, band.low), (curve.upper, band.high)):
        assert found == pytest.approx(wanted.evaluate(curve.times))


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 4), st.booleans(), st.integers(1, 3)), min_size=1))
def test_risk_sets_under_late_entry_agree_with_counting(units):
    rows = [
        (entry + span, entry + span if failed and entry + span else RUNNING, entry, n)
        for entry, span, failed, n in units
    ]
    expected = [
        [
            age,
            sum(n for _, failed, _, n in rows if failed == age),
            sum(n for last, failed, entry, n in rows if entry < age <= last or entry == failed == age),
        ]
        for age in sorted({failed for _, failed, _, _ in rows} - {RUNNING})
    ]
    assert risk_table(data_of(rows)).tolist() == expected


@settings(max_examples=50)
@given(ages.filter(lambda failures: len(set(failures)) > 1), ages)
def test_plot_and_regressions_agree_with_johnsons_rule_and_scipy(failures, suspensions):
    data, fractions = LifeData.of(failures, suspensions), johnson_fractions(failures, suspensions)
    _, plot = observed_curves(data, LIFE, 0.95)
    assert (plot.times, plot.failed_fractions) == (sorted(failures), pytest.approx(fractions))
    x, y = np.log(np.sort(failures) / max(failures + suspensions)), np.log(-np.log(1 - fractions))
    on_y, on_x = stats.linregress(x, y), stats.linregress(y, x)
    assert regress_ranks(data) == pytest.approx((on_y.slope, on_y.intercept, on_y.rvalue**2))
    assert regress_ranks(data, on_ages=True)[:2] == pytest.approx((1 / on_x.slope, -on_x.intercept / on_x.slope))
    assert regress_ranks(data, fixed_shape=2)[:2] == pytest.approx((2, np.mean(y - 2 * x)))


def test_a_suspension_at_age_zero_ranks_like_one_just_after():
    failures = [2, 3, 9, 11]
    at_zero, just_after = (LifeData.of(failures, [age, age, 6]) for age in (0, 1e-9))
    _, plot = observed_curves(at_zero, LIFE, 0.95)
    assert plot.failed_fractions == pytest.approx(johnson_fractions(failures, [0, 0, 6]))
    assert regress_ranks(at_zero) == pytest.approx(regress_ranks(just_after))


def test_the_fans_plot_as_in_figure_1_of_the_paper():
    _, plot = observed_curves(LifeData.of(FANS), LIFE, 0.95)
    assert plot.failed_fractions[:3] == pytest.approx([0.067307692, 0.163461538, 0.259615385])


@pytest.mark.parametrize("kind", ["inspected", "late"])
def test_rank_regression_refuses_data_without_ranks(kind):
    with pytest.raises(InvalidInputError, match="mle"):
        regress_ranks(data_of(sample_rows(kind, 1)))


def test_the_plot_of_late_entrants_follows_their_true_life():
    rng = np.random.default_rng(1)
    entries = rng.uniform(0.5, 0.8, 20_000)
    lives = np.sqrt(entries**2 + rng.exponential(size=entries.size))
    _, plot = observed_curves(LifeData.from_observations(lives, lives, entry_age=entries), LIFE, 0.95)
    assert plot.failed_fractions == pytest.approx(LIFE.failure_probability(plot.times), abs=0.02)


def test_long_curves_are_thinned_but_keep_their_ends():
    lives = np.random.default_rng(2).weibull(2, 5000)
    for curve in observed_curves(LifeData.of(lives), LIFE, 0.95):
        assert 250 < len(curve.times) <= MAX_CURVE_POINTS
        assert (curve.times[0], curve.times[-1]) == (lives.min(), lives.max())


def test_turnbull_is_the_isotonic_regression_of_single_looks():
    looks = {1: (1, 9), 2: (5, 5), 3: (3, 7), 4: (8, 2)}
    rows = [row for age, (failed, fine) in looks.items() for row in ((0, age, 0, failed), (age, RUNNING, 0, fine))]
    times, fractions = turnbull(data_of(rows))
    assert times.tolist() == [1, 2, 3, 4]
    assert fractions == pytest.approx([0.1, 0.4, 0.4, 0.8], abs=1e-3)


def test_turnbull_is_kaplan_meier_for_exact_ages():
    data = data_of(sample_rows("suspended", 3))
    curve, _ = observed_curves(data, LIFE, 0.95)
    assert 1 - turnbull(data)[1] == pytest.approx(curve.reliability, abs=1e-4)
