"""Maximum likelihood against mpmath, closed forms and a brute-force search."""

import math

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize

from tests.support.life_data import (
    KINDS,
    RUNNING,
    data_of,
    exact_weibull_log_likelihood,
    sample_rows,
    samples,
    weibull_log_likelihood,
)
from windram.errors import InvalidInputError
from windram.methods.lifedata.analysis import FitOptions, analyse_life
from windram.methods.lifedata.data import LifeData
from windram.methods.lifedata.weibull import fit_weibull

HARD = {
    "huge shape": [(1e9 + step, 1e9 + step, 0, 1) for step in (0, 1, 3, 4)] + [(1e9 + 5, RUNNING, 0, 2)],
    "tiny shape": [(age, age, 0, 1) for age in (1e-9, 1e-3, 10, 1e7, 1e12)],
    "heavy censoring": [(310, 310, 0, 1), (1450, 1450, 0, 1), (3900, 3900, 0, 1), (8760, RUNNING, 0, 10**12)],
    "huge counts": [(0, 1, 0, 10**11), (1, 2, 0, 3 * 10**11), (2, RUNNING, 0, 10**11)],
    "ties": [(5, 5, 0, 40), (6, 6, 0, 1)],
    "one failure, outlived": [(5, 5, 0, 1), (6, RUNNING, 0, 1)],
    "zero ages": [(0, RUNNING, 0, 9), (0, 3, 0, 1), (4, 4, 0, 1), (7, 7, 0, 1), (2, RUNNING, 2, 4)],
    "narrow intervals": [(age, age * (1 + 1e-13), 0, 1) for age in (3.0, 4.0, 9.0)],
    "short looks at old parts": [(100 + k, 100 + k, 99.999 + k, 1 + k) for k in range(4)] + [(100, RUNNING, 99.9, 2)],
    "failure on entry": [(3, 3, 3, 1), (5, 5, 0, 1), (8, RUNNING, 1, 2)],
    "one look at each unit": [(0, 1, 0, 1), (1, RUNNING, 0, 9), (0, 2, 0, 5), (2, RUNNING, 0, 5)],
}


@pytest.mark.parametrize("rows", [*HARD.values(), *(sample_rows(kind, 1) for kind in KINDS)], ids=[*HARD, *KINDS])
def test_peak_and_standard_errors_agree_with_mpmath(rows):
    fit = fit_weibull(data_of(rows))
    shape, scale = fit.life.shape, fit.life.scale

    def in_standard_errors(x, y):
        return exact_weibull_log_likelihood(rows, shape + x * fit.shape_error, scale + y * fit.scale_error)

    with mpmath.workdps(60):
        gradient = np.array([mpmath.diff(in_standard_errors, (0, 0), order) for order in ((1, 0), (0, 1))], float)
        second = [mpmath.diff(in_standard_errors, (0, 0), order) for order in ((2, 0), (1, 1), (1, 1), (0, 2))]
        assert fit.log_likelihood == pytest.approx(float(in_standard_errors(0, 0)), rel=1e-10)
    covariance = np.linalg.inv(-np.array(second, float).reshape(2, 2))
    assert covariance @ gradient == pytest.approx([0, 0], abs=1e-4)
    assert np.diag(covariance) == pytest.approx([1, 1], rel=1e-5)


@settings(max_examples=40)
@given(samples, st.sampled_from([1e-9, 1 / 24, 1e12]), st.randoms())
def test_unit_order_and_grouping_change_nothing(rows, unit, random):
    singles = [(last * unit, failed * unit, entry * unit, 1) for last, failed, entry, n in rows for _ in range(n)]
    random.shuffle(singles)
    fit, other = fit_weibull(data_of(rows)), fit_weibull(data_of(singles))
    assert (other.life.shape, other.shape_error) == pytest.approx((fit.life.shape, fit.shape_error), rel=1e-8)
    assert other.life.scale / unit == pytest.approx(fit.life.scale, rel=1e-8)


@settings(max_examples=25)
@given(samples)
def test_nelder_mead_finds_nothing_higher(rows):
    found = optimize.minimize(lambda x: -weibull_log_likelihood(rows, *np.exp(x)), [0.1, 0.1], method="Nelder-Mead")
    assert -1e-9 < fit_weibull(data_of(rows)).log_likelihood + found.fun < 1e-4


def test_fixed_shape_has_the_weibayes_closed_form():
    fit = fit_weibull(LifeData.of([9.0], [2.0, 5.0]), fixed_shape=3)
    scale = (9**3 + 2**3 + 5**3) ** (1 / 3)
    assert (fit.life.shape, fit.life.scale, fit.scale_error) == pytest.approx((3, scale, scale / 3))


def test_fixed_shape_with_one_inspection_matches_the_failed_share():
    life = fit_weibull(data_of([(0, 10, 0, 3), (10, RUNNING, 0, 7)]), fixed_shape=2.5).life
    assert life.reliability(10) == pytest.approx(0.7)


NO_MAXIMUM = {
    "no failures": [(5, RUNNING, 0, 3)],
    "one failure": [(5, 5, 0, 1)],
    "all at one age": [(5, 5, 0, 4)],
    "the failure comes last": [(9, 9, 0, 1), (8, RUNNING, 0, 5)],
    "suspensions end with the failures": [(9, 9, 0, 2), (9, RUNNING, 0, 5)],
    "intervals share an age": [(1, 5, 0, 1), (3, 8, 0, 1), (2, RUNNING, 0, 1)],
    "intervals touch": [(1, 3, 0, 2), (3, 8, 0, 1)],
    "an exact failure within every interval": [(4, 4, 0, 1), (3, 8, 0, 1), (0, 5, 0, 1)],
    "one inspection": [(0, 5, 0, 3), (5, RUNNING, 0, 7)],
    "one inspection after late entry": [(0, 5, 2, 3), (5, RUNNING, 2, 7)],
    "all left-censored": [(0, 5, 0, 1), (0, 9, 0, 1)],
    "all failed by the first look after entry": [(0, 5, 2, 1), (0, 9, 7, 1)],
    "fewer failed at the later inspection": [(0, 1, 0, 5), (1, RUNNING, 0, 5), (0, 2, 0, 2), (2, RUNNING, 0, 8)],
    "as many failed at the later inspection": [(0, 1, 0, 5), (1, RUNNING, 0, 5), (0, 2, 0, 5), (2, RUNNING, 0, 5)],
    "failures just after late entry": [(10.1, 10.1, 10, 1), (10.2, 10.2, 10, 1), (50, RUNNING, 10, 5)],
    "intervals just after late entry": [(10, 10.5, 10, 3), (50, RUNNING, 10, 5), (20, RUNNING, 10, 1)],
    "the late entrant's survival adds nothing": [(5, 5, 0, 1), (9, RUNNING, 9, 1)],
    "a late entrant fails at once": [(5, 5, 0, 1), (6, RUNNING, 0, 1), (50, 50, 50, 1)],
    "the scale overflows": [(1e-90, 1e-90, 0, 1), (1e90, RUNNING, 0, 1000)],
}


@pytest.mark.parametrize("rows", NO_MAXIMUM.values(), ids=NO_MAXIMUM)
def test_refuses_where_no_maximum_exists(rows):
    with pytest.raises(InvalidInputError, match="fixed_shape") as refusal:
        fit_weibull(data_of(rows))
    assert refusal.value.code == "no_finite_fit"


def best_on_a_grid(rows, shapes):
    """The profile by brute force, over the hazard at age 1."""
    last, failed, entry, count = np.array(rows, float).T[:, :, None]
    rates = np.exp(np.linspace(-90, 12, 20_000))
    heights = []
    for shape in shapes:
        with np.errstate(over="ignore"):
            within = np.log(-np.expm1(-rates * (failed**shape - last**shape)))
        heights.append((count * (within - rates * (last**shape - entry**shape))).sum(axis=0).max())
    return np.array(heights)


def test_late_entry_can_give_a_peak_although_no_unit_outlived_the_first_failure():
    rows = [(0, 5, 0, 1), (5, RUNNING, 0, 1), (5, RUNNING, 4.5, 9), (5, 9, 5, 4)]
    shapes = np.geomspace(0.1, 30, 60)
    heights = best_on_a_grid(rows, shapes)
    fit = fit_weibull(data_of(rows))
    assert heights.max() > max(heights[0], heights[-1]) + 0.1
    assert fit.log_likelihood == pytest.approx(heights.max(), abs=0.01)


def test_of_two_peaks_the_higher_is_fitted_and_the_bounds_span_both():
    rows = [(3, 95, 3, 1), (3, RUNNING, 2, 9), (1, 90, 1, 9), (95, 95, 50, 1)]

    def peak_within(shapes):
        def misfit(point):
            return -weibull_log_likelihood(rows, *point)

        found = optimize.minimize(misfit, [np.mean(shapes), 70], method="Nelder-Mead", bounds=[shapes, (10, 100)])
        return found.x[0], -found.fun

    higher, lower = peak_within((1, 3)), peak_within((5, 9))
    assert lower[0] > 4 * higher[0] and lower[1] < higher[1]
    analysis = analyse_life(data_of(rows), FitOptions(confidence=0.5, bounds_method="likelihood_ratio"))
    assert (analysis.life.shape, analysis.log_likelihood) == pytest.approx(higher, rel=1e-4)
    assert analysis.bounds.shape.upper > lower[0]
    assert "several_maxima" in [warning.code for warning in analysis.warnings]


@pytest.mark.parametrize("row", [(5, 4, 0, 1), (-1, 4, -1, 1), (0, 0, 0, 1), (math.nan, 4, 0, 1), (1, 2, 0, 0)])
def test_refuses_impossible_rows(row):
    with pytest.raises(InvalidInputError, match="Each row needs"):
        data_of([row])
