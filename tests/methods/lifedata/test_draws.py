"""Drawn lives against the bounds of the same fit, and against the exact gamma distribution."""

import numpy as np
import pytest
from scipy import stats

from tests.support.life_data import FANS, data_of, sample_rows
from windram.methods.lifedata.data import LifeData
from windram.methods.lifedata.draws import draw_fitted_lives
from windram.methods.lifedata.region import plausible_region
from windram.methods.lifedata.weibull import fit_weibull


@pytest.mark.parametrize("data", [LifeData.of(FANS), LifeData.of(FANS, [10_200] * 50), data_of(sample_rows("late", 1))])
def test_draws_span_the_corrected_bounds(data):
    fit = fit_weibull(data)
    lives = draw_fitted_lives(data, fit, count=4000, rng=np.random.default_rng(1))
    region = plausible_region(data, fit, confidence=0.9)
    assert np.quantile([life.shape for life in lives], [0.05, 0.95]) == pytest.approx(region.shape_bounds, rel=0.02)
    b10_lives = [life.age_at_cumulative_hazard(0.1) for life in lives]
    assert np.quantile(b10_lives, [0.05, 0.95]) == pytest.approx(region.age_at([0.1])[0, 1:], rel=0.04)


def test_with_a_fixed_shape_the_rate_is_gamma_distributed():
    data = LifeData.of(FANS)
    lives = draw_fitted_lives(data, fit_weibull(data, fixed_shape=1), count=200, rng=np.random.default_rng(2))
    assert stats.kstest([sum(FANS) / life.scale for life in lives], stats.gamma(10).cdf).statistic < 0.005
