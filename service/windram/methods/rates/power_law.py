"""The power-law (Crow-AMSAA) process: a unit expects (age / scale)^shape failures by each age.

Its likelihood is that of a Weibull life in which each unit survives its span of observation, and each failure enters
at the age at which it fails. So the life-data fit and its bounds serve unchanged.
"""

import numpy as np

from windram.methods.lifedata.data import LifeData
from windram.methods.lifedata.weibull import WeibullFit
from windram.methods.rates.histories import Histories
from windram.model import FloatArray


def as_life_data(histories: Histories) -> LifeData:
    ages = histories.failure_ages
    return LifeData.from_observations(
        np.concatenate((histories.end_ages, ages)),
        np.concatenate((np.full(histories.end_ages.size, np.inf), ages)),
        entry_age=np.concatenate((histories.entry_ages, ages)),
    )


def relative_exposures(histories: Histories, fit: WeibullFit) -> FloatArray:
    """In proportion to the failures that the process expects of each unit."""
    end, entry = ((ages / fit.ages.oldest) ** fit.life.shape for ages in (histories.end_ages, histories.entry_ages))
    return np.asarray(end - entry)
