"""The tests of fit and of groups, against their definitions and their false alarms."""

import numpy as np
import pytest
from scipy import stats

from tests.support.life_data import KINDS, RUNNING, data_of, sample_rows
from windram.methods.lifedata.analysis import FitOptions, analyse_life
from windram.methods.lifedata.data import LifeData
from windram.methods.lifedata.goodness_of_fit import goodness_of_fit
from windram.methods.lifedata.groups import compare_groups
from windram.methods.lifedata.weibull import fit_weibull


def single_rows(kind, seed, units):
    """With counts, the rows would not be independent units."""
    return [(*row[:3], 1) for row in sample_rows(kind, seed, units)]


def test_the_statistic_is_the_score_test_of_a_poisson_regression():
    rng = np.random.default_rng(0)
    lives, entries = rng.lognormal(0, 0.6, 3000), rng.uniform(0, 0.4, 3000)
    lives, entries = lives[lives > entries], entries[lives > entries]
    ends = np.minimum(lives, rng.uniform(1, 3, lives.size))
    fit = fit_weibull(LifeData.from_observations(ends, np.where(ends == lives, lives, RUNNING), entry_age=entries))
    edges = np.geomspace(entries.min(), ends.max() * 1.00001, 1000)
    expected = np.diff(fit.life.cumulative_hazard(np.clip(edges, entries[:, None], ends[:, None]))).sum(axis=0)
    seen, share = np.histogram(lives[ends == lives], edges)[0], (expected.cumsum() - expected / 2) / expected.sum()
    design = np.column_stack([np.log(edges[1:]), np.polynomial.legendre.legvander(2 * share - 1, 4)[:, [0, 2, 3, 4]]])
    score = design.T @ (seen - expected)
    test = goodness_of_fit(fit)
    assert test.statistic == pytest.approx(score @ np.linalg.solve(design.T * expected @ design, score), rel=0.05)
    assert test.p_value == pytest.approx(stats.chi2.sf(test.statistic, 3))


@pytest.mark.long
@pytest.mark.parametrize("kind", KINDS)
def test_true_weibull_samples_seldom_raise_an_alarm(kind):
    tests = [goodness_of_fit(fit_weibull(data_of(single_rows(kind, seed, 40)))) for seed in range(400)]
    alarms = sum(test.p_value < 0.05 for test in tests)
    assert (0 if "inspected" in kind else 8) <= alarms <= 30


def test_counts_and_narrow_intervals_change_nothing():
    rows = sample_rows("late", 1, 60)
    spelt_out = [(*row[:3], 1) for row in rows for _ in range(row[3])]
    narrow = [(last, failed * (1 + 1e-9), entry, count) for last, failed, entry, count in rows]
    first, *others = (goodness_of_fit(fit_weibull(data_of(each))).statistic for each in (rows, spelt_out, narrow))
    assert others == pytest.approx([first] * 2, rel=1e-3)


def test_a_wrong_fixed_shape_is_a_poor_fit():
    data = data_of(single_rows("suspended", 1, 80))
    for shape, warned in ((2, False), (1, True)):
        warnings = analyse_life(data, FitOptions(fixed_shape=shape)).warnings
        assert ("poor_fit" in [warning.code for warning in warnings]) == warned


def test_large_groups_are_compared_by_the_ratio_of_their_own_fits():
    rng = np.random.default_rng(4)
    ages = {"a": rng.weibull(2, 3000), "b": 1.03 * rng.weibull(2.1, 3000)}
    both = np.concatenate(list(ages.values()))
    a, b, pooled = (
        stats.weibull_min.logpdf(own, *stats.weibull_min.fit(own, floc=0)).sum() for own in (*ages.values(), both)
    )
    test = compare_groups({name: LifeData.of(own) for name, own in ages.items()}, fit_weibull(LifeData.of(both)))
    assert (test.statistic, test.degrees_of_freedom) == (pytest.approx(2 * (a + b - pooled), rel=0.002), 2)


@pytest.mark.parametrize(("age", "differs"), [(2.0, True), (0.1, False)])
def test_a_group_without_failures_differs_once_it_is_old_enough(age, differs):
    groups = {"a": data_of(single_rows("suspended", 2, 30)), "b": LifeData.of([], [age] * 10)}
    assert (compare_groups(groups, fit_weibull(groups["a"].joined(groups["b"]))).p_value < 0.05) == differs
