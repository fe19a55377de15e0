"""Bounds against profile likelihoods found with scipy, the delta method, and exact intervals."""

import math

import mpmath
import numpy as np
import pytest
from scipy import integrate, optimize, stats

from tests.support.life_data import FANS, KINDS, RUNNING, data_of, sample_rows, weibull_log_likelihood
from windram.methods.lifedata.data import LifeData
from windram.methods.lifedata.region import plausible_region, region_without_failures
from windram.methods.lifedata.remaining_life import log_mean_remaining, log_median_remaining
from windram.methods.lifedata.small_sample import corrected_peak
from windram.methods.lifedata.weibull import fit_weibull

DROP = stats.chi2.ppf(0.95, 1) / 2


def region_of(data, fixed_shape=None, **options):
    return plausible_region(data, fit_weibull(data, fixed_shape=fixed_shape), **options)


def highest(function, low, high):
    return -optimize.minimize_scalar(lambda x: -function(x), bounds=(low, high), options={"xatol": 1e-9}).fun


@pytest.mark.parametrize("kind", KINDS)
def test_likelihood_ratio_bounds_lie_where_the_profile_has_dropped(kind):
    rows = sample_rows(kind, 2, units=12)
    data = data_of(rows)
    fit, region = fit_weibull(data), region_of(data, method="likelihood_ratio")
    height = pytest.approx(fit.log_likelihood - DROP, abs=1e-3)
    for shape in region.shape_bounds:
        assert highest(lambda scale, shape=shape: weibull_log_likelihood(rows, shape, scale), 0.5, 3) == height

    # Each figure, with the scale that gives it a value at a shape.
    figures = [
        (region.age_at([1.0]), lambda value, shape: value),
        (region.age_at([0.1]), lambda value, shape: value / 0.1 ** (1 / shape)),
        (region.mean_life(), lambda value, shape: value / math.gamma(1 + 1 / shape)),
        (region.reliability(np.array([0.7])), lambda value, shape: 0.7 / (-math.log(value)) ** (1 / shape)),
        (
            region.reliability(np.array([0.2]), age=0.7),
            lambda value, shape: ((0.9**shape - 0.7**shape) / -math.log(value)) ** (1 / shape),
        ),
    ]
    for ((estimate, lower, upper),), scale_for in figures:
        assert scale_for(estimate, fit.life.shape) == pytest.approx(fit.life.scale)
        assert lower < estimate < upper
        for value in (lower, upper):

            def held(shape, value=value, scale_for=scale_for):
                return weibull_log_likelihood(rows, shape, scale_for(value, shape))

            assert highest(held, *region.shape_bounds) == height


def test_wald_bounds_are_the_delta_method_on_logarithms():
    data = data_of(sample_rows("late", 3))
    fit, region, reach = fit_weibull(data), region_of(data, method="wald", confidence=0.9), stats.norm.ppf(0.95)
    sides = np.array([-reach, reach])
    assert region.shape_bounds == pytest.approx(fit.life.shape * np.exp(sides * fit.shape_error / fit.life.shape))
    assert region.age_at([1.0])[0, 1:] == pytest.approx(
        fit.life.scale * np.exp(sides * fit.scale_error / fit.life.scale)
    )


@pytest.mark.parametrize("suspended", [0, 40])
def test_corrected_bounds_are_near_the_exact_conditional_ones(suspended):
    """Lawless's conditional distribution of the shape, for samples that end at a failure."""
    failures = np.array(FANS) / max(FANS)

    def density(shape):
        return shape**8 * failures.prod() ** shape / (((failures**shape).sum() + suspended) / (10 + suspended)) ** 10

    lower, upper = region_of(LifeData.of(failures, [1.0] * suspended)).shape_bounds
    tails = [integrate.quad(density, *ends, epsabs=0)[0] for ends in ((0, lower), (upper, 40))]
    assert np.array(tails) / integrate.quad(density, 0, 40, epsabs=0)[0] == pytest.approx([0.025, 0.025], abs=0.003)


def test_under_heavy_censoring_the_corrections_are_those_of_the_gamma_distribution():
    data = data_of([*((age, age, 0, 1) for age in FANS), (11_000, RUNNING, 0, 10**8)])
    distance = np.log(11_000 / np.array(FANS)).sum()
    assert region_of(data).shape_bounds == pytest.approx(stats.gamma.ppf([0.025, 0.975], 10) / distance, rel=0.005)
    assert math.exp(corrected_peak(data, fit_weibull(data)).log_shape) == pytest.approx(9 / distance, rel=1e-5)


def test_the_corrected_shape_is_nearly_unbiased_where_the_plain_one_is_a_sixth_too_high():
    plain, corrected = [], []
    for lives in np.random.default_rng(4).weibull(3, (4000, 10)):
        fit = fit_weibull(data := LifeData.of(lives))
        plain.append(fit.life.shape)
        corrected.append(math.exp(corrected_peak(data, fit).log_shape))
    assert (np.mean(plain), np.mean(corrected)) == pytest.approx((3.5, 3), rel=0.02)


def test_fixed_shape_bounds_are_those_of_a_poisson_mean():
    (_, lower, upper), *_ = region_of(LifeData.of([1.0, 2.0], [3.0]), fixed_shape=2).age_at([1.0])
    for expected in (14 / lower**2, 14 / upper**2):
        assert stats.poisson.logpmf(2, 2) - stats.poisson.logpmf(2, expected) == pytest.approx(DROP)


def test_with_no_failures_the_lower_bound_leaves_that_outcome_five_percent():
    ((estimate, lower, upper),) = region_without_failures(LifeData.of([], [3.0, 4.0]), shape=2).age_at([1.0])
    assert math.exp(-25 / lower**2) == pytest.approx(0.05)
    assert estimate == upper == math.inf


def test_default_is_wald_only_for_many_failures_that_fix_the_shape():
    lives = np.random.default_rng(5).weibull(2, 100)
    assert region_of(LifeData.of(lives)).method == "wald"
    assert region_of(LifeData.of(lives[1:])).method == "corrected_likelihood_ratio"
    short_looks = data_of([(10, 11, 10, 60), (11, RUNNING, 10, 600), (12, 13, 12, 70), (13, RUNNING, 12, 600)])
    assert region_of(short_looks).method == "corrected_likelihood_ratio"
    assert region_of(short_looks).shape_bounds[0] == 0


@pytest.mark.parametrize("shape", [0.05, 0.5, 1, 3, 40, 5000])
@pytest.mark.parametrize("age", [1e-3, 0.5, 1, 1.002, 9, 1e4])
def test_remaining_life_agrees_with_mpmath(shape, age):
    with mpmath.workdps(60):
        hazard, order = mpmath.mpf(age) ** shape, 1 / mpmath.mpf(shape)
        mean = order * (age / hazard if hazard > 1e20 else mpmath.exp(hazard) * mpmath.gammainc(order, hazard))
        median = age * mpmath.expm1(mpmath.log1p(mpmath.log(2) / hazard) * order)
        expected = [float(mpmath.log(mean)), float(mpmath.log(median))]
    life = (np.array([float(shape)]), np.zeros(1), math.log(age))
    found = [log_mean_remaining(*life)[0], log_median_remaining(*life)[0]]
    assert np.exp(found) == pytest.approx(np.exp(expected), rel=1e-8, abs=1e-300)
