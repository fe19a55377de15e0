"""Very many ages are merged for speed, which must change no figure."""

import numpy as np
import pytest

from windram.errors import InvalidInputError
from windram.methods.lifedata.analysis import analyse_life
from windram.methods.lifedata.data import LifeData


@pytest.mark.parametrize(("shape", "decimals"), [(2, 12), (0.5, 12), (5000, 12), (3, 0)])
def test_the_analysis_is_that_of_every_single_age(shape, decimals):
    lives, ends = (1 + 1000 * np.random.default_rng(1).weibull(shape, (2, 200_000))).round(decimals)
    ages, failed = np.minimum(lives, ends), lives <= ends
    data = LifeData.of(ages[failed], ages[~failed])
    merged, single = analyse_life(data), analyse_life(LifeData.from_observations(ages, np.where(failed, ages, np.inf)))
    assert data.merged.count.size < 0.9 * ages.size
    assert (merged.life.shape, merged.life.scale) == pytest.approx((single.life.shape, single.life.scale), rel=1e-9)
    assert [row.aicc for row in merged.alternatives] == pytest.approx(
        [row.aicc for row in single.alternatives], abs=1e-4
    )
    assert (merged.failure_count, merged.kaplan_meier) == (single.failure_count, single.kaplan_meier)
    assert merged.probability_plot == single.probability_plot
    assert merged.goodness_of_fit.statistic == pytest.approx(single.goodness_of_fit.statistic, rel=1e-3, abs=0.2)


@pytest.mark.parametrize("bad", [-1.0, 0.0, np.nan, np.inf])
def test_one_bad_age_among_many_is_still_refused(bad):
    with pytest.raises(InvalidInputError):
        LifeData.of(np.insert(np.linspace(1, 2, 60_000), 30_000, bad))
