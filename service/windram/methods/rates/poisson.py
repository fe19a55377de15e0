"""Bounds and tests for counts of independent events."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from windram.model import FloatArray

# How unlikely a spread of counts must be before it is called real.
SPREAD_P_VALUE = 0.01


def poisson_bounds(counts: ArrayLike, *, confidence: float = 0.95) -> tuple[FloatArray, FloatArray]:
    """Garwood's exact bounds on the mean of each count."""
    return weighted_sum_bounds(counts, counts, 1.0, confidence=confidence)


def weighted_sum_bounds(
    sums: ArrayLike, variances: ArrayLike, greatest_weight: float, *, confidence: float = 0.95
) -> tuple[FloatArray, FloatArray]:
    """Fay and Feuer's bounds on the mean of Σ weight × count, given Σ weight² × count; exact for equal weights."""
    mean, variance = np.asarray(sums, dtype=np.float64), np.asarray(variances, dtype=np.float64)
    tail = (1 - confidence) / 2
    unit = np.divide(variance, mean, out=np.ones_like(mean), where=mean > 0)
    lower = np.where(mean > 0, unit * special.gammaincinv(np.where(mean > 0, mean / unit, 1.0), tail), 0.0)
    # As if one more event had fallen where it weighs most.
    mean = mean + greatest_weight
    unit = (variance + greatest_weight**2) / mean
    return lower, unit * special.gammainccinv(mean / unit, tail)


def spread_p_value(counts: FloatArray, exposures: FloatArray) -> float:
    """The probability of counts that stray this far from their exposures, if all have one rate.

    Pearson's statistic is set against a chi-square with its exact mean and variance, which holds for small counts too.
    """
    total, groups = counts.sum(), counts.size
    if groups < 2 or total < 2:
        return 1.0
    shares = np.maximum(exposures / exposures.sum(), 1e-30)
    statistic = ((counts - total * shares) ** 2 / (total * shares)).sum()
    variance = 2 * (groups - 1) + ((1 / shares).sum() - groups**2 - 2 * groups + 2) / total
    stretch = variance / (2 * (groups - 1))
    return float(special.chdtrc((groups - 1) / stretch, statistic / stretch))
