"""The power-law (Crow-AMSAA) process: a unit expects (age / scale)^shape failures by each age.

Its likelihood is that of a Weibull life in which each unit survives its span of observation, and each failure enters
at the age at which it fails. So the life-data fit and its bounds serve unchanged.
"""

import math

import numpy as np
from scipy import special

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


def trend_tails(histories: Histories) -> tuple[float, float, float] | None:
    """2 Σ ln(end / age), and the probabilities of one as small and as large if each unit has a constant rate.

    From age zero, each term is χ² with 2 degrees of freedom (MIL-HDBK-189). Late entry cuts that distribution off, so
    the sum is given the gamma distribution with its first three cumulants, which is exact without late entry.
    A failure that ended the observation is no evidence, since it had to come last.
    """
    counts = histories.failures_by_unit - histories.stopped_at_failure
    log_ends = np.log(histories.end_ages)
    with np.errstate(divide="ignore"):
        mean, variance, third = _cut_exponential_cumulants(log_ends - np.log(histories.entry_ages)) @ counts
    if not variance > 0:
        return None
    total = float((log_ends[histories.failed_units] - np.log(histories.failure_ages)).sum())
    order = (2 / max(third / variance**1.5, 1e-5)) ** 2
    reached = max(order + (total - mean) * math.sqrt(order / variance), 0.0)
    return 2 * total, float(special.gammainc(order, reached)), float(special.gammaincc(order, reached))


def _cut_exponential_cumulants(cut_at: FloatArray) -> FloatArray:
    """A row for each of the first three."""
    half = np.clip(cut_at, 0.05, 100) / 2
    ratio, cotangent = (half / np.sinh(half)) ** 2, half / np.tanh(half)
    series = [cut_at / 2 - np.minimum(cut_at, 1) ** 2 / 12, cut_at**2 / 12, cut_at**4 / 120]
    return np.where(cut_at < 0.05, series, [1 + half - cotangent, 1 - ratio, 2 - 2 * ratio * cotangent])
