"""The exponential and lognormal fits against closed forms and scipy's optimiser."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import optimize, special

from tests.support.life_data import FANS, RUNNING, data_of, log_likelihood, samples
from windram.methods.lifedata.alternatives import compare_distributions
from windram.methods.lifedata.data import LifeData
from windram.methods.lifedata.weibull import fit_weibull


def fits_of(data, **options):
    return {fit.name: fit for fit in compare_distributions(data, fit_weibull(data, **options))}


def lognormal_log_likelihood(rows, median, sigma):
    def reliability(age):
        return special.ndtr(-math.log(age / median) / sigma) if age else 1.0

    def density(age):
        return math.exp(-((math.log(age / median) / sigma) ** 2) / 2) / (age * sigma * math.sqrt(2 * math.pi))

    return log_likelihood(rows, reliability, density)


@pytest.mark.parametrize("ages", [FANS, [1e-9, 1e-3, 10, 1e12], [50_010, 50_090, 50_160, 50_275]])
def test_complete_data_have_closed_forms(ages):
    fits, logs = fits_of(LifeData.of(ages)), np.log(ages)
    assert fits["exponential"].life.mean == pytest.approx(np.mean(ages))
    assert fits["lognormal"].life.median == pytest.approx(math.exp(logs.mean()))
    assert fits["lognormal"].life.sigma == pytest.approx(logs.std())


def test_ranks_by_aicc():
    fits = fits_of(LifeData.of(FANS))
    assert list(fits) == ["weibull", "lognormal", "exponential"]
    assert fits["exponential"].aicc == pytest.approx(2 * 10 * (math.log(7056) + 1) + 2 + 4 / 8)
    assert fits["weibull"].aicc == pytest.approx(-2 * fits["weibull"].log_likelihood + 4 + 12 / 7)


@settings(max_examples=30)
@given(samples)
def test_lognormal_is_the_peak_that_nelder_mead_finds(rows):
    fit = fits_of(data_of(rows))["lognormal"]
    found = optimize.minimize(lambda x: -lognormal_log_likelihood(rows, *np.exp(x)), [-0.1, -0.1], method="Nelder-Mead")
    assert fit.log_likelihood == pytest.approx(lognormal_log_likelihood(rows, fit.life.median, fit.life.sigma))
    assert -1e-8 < fit.log_likelihood + found.fun < 1e-4


def test_narrow_intervals_fit_like_exact_ages():
    life = fits_of(data_of([(age, age + 1e-7, 0, 1) for age in FANS]))["lognormal"].life
    assert life.sigma == pytest.approx(np.log(FANS).std())


@pytest.mark.parametrize(
    "rows", [[(9, 9, 0, 1), (8, RUNNING, 0, 5)], [(10.1, 10.1, 10, 1), (10.2, 10.2, 10, 1), (50, RUNNING, 10, 5)]]
)
def test_one_that_cannot_be_fitted_comes_last_and_sinks_nothing(rows):
    fits = fits_of(data_of(rows), fixed_shape=2)
    assert list(fits)[-1] == "lognormal"
    assert fits["lognormal"].life is None
    assert fits["exponential"].aicc > 0
