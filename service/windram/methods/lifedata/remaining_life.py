"""What lies ahead of a working unit, for many Weibull lives at once, in logarithms so that nothing overflows.

A life is a shape and a level, and `log_age` is ln(age / oldest), as in `weibull_likelihood`.
"""

import math

import numpy as np
from scipy import special

from windram.methods.kernel import kernel
from windram.model import FloatArray


@kernel
def log_added_hazard(
    shapes: FloatArray, levels: FloatArray, log_oldest: float, age: float, times: FloatArray
) -> FloatArray:
    """ln(H(age + time) − H(age)), with a row per time and a column per life."""
    values = np.empty((times.size, shapes.size))
    for row in range(times.size):
        end = math.log(age + times[row]) - log_oldest
        width = math.log1p(times[row] / age)
        for life in range(shapes.size):
            log_share = math.log(-math.expm1(-shapes[life] * width)) if age > 0 else 0.0
            values[row, life] = levels[life] + shapes[life] * end + log_share
    return values


def log_mean_remaining(shapes: FloatArray, levels: FloatArray, log_age: float) -> FloatArray:
    """The mean is scale × Γ(1 + 1/shape) × e^H × Q(1/shape, H), with H the cumulative hazard so far."""
    order, log_hazard = 1 / shapes, levels + shapes * log_age
    log_mean = special.gammaln(1 + order) - levels / shapes
    with np.errstate(all="ignore"):
        hazard = np.exp(log_hazard)
        tail = special.gammaincc(order, hazard)
        exact = log_mean + hazard + np.log(tail)
        # Where H underflows no unit has failed yet; where Q does, its continued fraction has converged.
        young = log_mean + np.log1p(-np.exp(log_age - log_mean))
        excess = (1 - order) * (1 - 1 / (hazard + 3 - order)) / hazard
        old = log_age - np.log(shapes) - log_hazard - np.log1p(excess)
    return np.asarray(np.where(log_hazard < -600, young, np.where(tail < 1e-280, old, exact)))


def log_median_remaining(shapes: FloatArray, levels: FloatArray, log_age: float) -> FloatArray:
    """The further time over which the cumulative hazard grows by ln 2."""
    log_step, log_hazard = math.log(math.log(2)), levels + shapes * log_age
    log_end = (np.logaddexp(log_hazard, log_step) - levels) / shapes
    with np.errstate(divide="ignore"):
        return np.asarray(log_end + np.log(-np.expm1(-np.logaddexp(0, log_step - log_hazard) / shapes)))
