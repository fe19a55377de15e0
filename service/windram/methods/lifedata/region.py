"""The Weibull lives that the data leave plausible, and from them the bounds on any figure of the life.

A figure's likelihood-ratio bounds are its least and greatest value on one line of equal likelihood. That line is
traced once and serves every figure. Wald bounds take the figure's gradient from four points close to the peak.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from windram.methods.kernel import kernel
from windram.methods.lifedata.contour import greatest_around, shape_limit, trace
from windram.methods.lifedata.data import LifeData
from windram.methods.lifedata.remaining_life import log_added_hazard, log_mean_remaining, log_median_remaining
from windram.methods.lifedata.small_sample import FOR_BOUNDS, penalised_peak, small_sample_penalty
from windram.methods.lifedata.weibull import WeibullFit, require_survived_time
from windram.methods.lifedata.weibull_likelihood import (
    GREATEST_LOG_SHAPE,
    LEAST_LOG_SHAPE,
    NO_PENALTY,
    profile_at,
    section_at,
)
from windram.model import FloatArray

BoundsMethod = Literal["corrected_likelihood_ratio", "likelihood_ratio", "wald"]

# From here on Wald bounds are the default, if the shape is also known as well as so many failures usually tell.
MANY_FAILURES = 100
SHARP_LOG_SHAPE_ERROR = 0.15
# Beyond this, round-off in the log-likelihood outweighs what sets the methods apart.
MOST_FAILURES_FOR_LIKELIHOOD_RATIO = 1e7
# In standard errors.
_PROBE = 1e-3


@dataclass(frozen=True)
class Region:
    """Point 0 is the estimate, and the others stand for its uncertainty.

    Each figure comes as rows of (estimate, lower bound, upper bound), with infinities where it has no limit.
    """

    method: BoundsMethod
    log_oldest: float
    shapes: FloatArray
    levels: FloatArray
    shape_bounds: tuple[float, float]
    # Wald bounds only: standard errors to either side.
    reach: float = 0.0
    smooth: bool = False

    def age_at(self, cumulative_hazards: ArrayLike) -> FloatArray:
        return self._ages((np.log(cumulative_hazards)[:, None] - self.levels) / self.shapes)

    def mean_life(self) -> FloatArray:
        return self._ages((special.gammaln(1 + 1 / self.shapes) - self.levels / self.shapes)[None])

    def log_cumulative_hazard(self, times: FloatArray, *, age: float = 0.0) -> FloatArray:
        """Over each further time, from `age`."""
        values = log_added_hazard(self.shapes, self.levels, self.log_oldest, age, times)
        return _with_bounds(values, self.reach, self.smooth)

    def reliability(self, times: FloatArray, *, age: float = 0.0) -> FloatArray:
        """Of lasting each further time, for a unit that works at `age`."""
        log_hazards = self.log_cumulative_hazard(times, age=age)[:, (0, 2, 1)]
        return np.exp(-np.exp(np.minimum(log_hazards, 10.0)))

    def remaining_life(self, age: float) -> FloatArray:
        """Two rows: the mean and the median."""
        log_age = math.log(age) - self.log_oldest if age > 0 else -math.inf
        figures = (log_mean_remaining, log_median_remaining)
        return self._ages(np.array([figure(self.shapes, self.levels, log_age) for figure in figures]))

    def _ages(self, log_ages: FloatArray) -> FloatArray:
        with np.errstate(over="ignore"):
            return np.exp(_with_bounds(log_ages, self.reach, self.smooth) + self.log_oldest)


def plausible_region(
    data: LifeData,
    fit: WeibullFit,
    *,
    confidence: float = 0.95,
    method: BoundsMethod | None = None,
    estimate: tuple[float, float] | None = None,
) -> Region:
    """`estimate` is a shape and level other than those of greatest likelihood; the bounds are widened to hold it."""
    reach = float(special.ndtri((1 + confidence) / 2))
    shape, level = estimate or (fit.life.shape, fit.peak.level)
    method = _method_for(fit, method)
    if method == "wald":
        points, smooth = _probes(fit), False
        lowest, highest = (fit.peak.log_shape + side * reach * fit.log_shape_error for side in (-1, 1))
    else:
        points, lowest, highest, smooth = _contour(data, fit, reach, corrected=method == "corrected_likelihood_ratio")
    lower = 0.0 if lowest <= LEAST_LOG_SHAPE else min(math.exp(lowest), shape)
    upper = math.inf if highest >= GREATEST_LOG_SHAPE else max(math.exp(highest), shape)
    shapes, levels = np.concatenate(((shape,), np.exp(points[0]))), np.concatenate(((level,), points[1]))
    log_oldest = math.log(fit.ages.oldest)
    return Region(method, log_oldest, shapes, levels, (lower, upper), reach if method == "wald" else 0.0, smooth)


def region_without_failures(data: LifeData, *, shape: float, confidence: float = 0.95) -> Region:
    """The lives under which no failure at all has a probability of 1 − confidence or more: a one-sided bound."""
    require_survived_time(data.log_ages)
    level = math.log(-math.log1p(-confidence)) - section_at(data.log_ages, math.log(shape)).log_exposure
    levels = np.array([-np.inf, -np.inf, level])
    return Region("likelihood_ratio", math.log(data.log_ages.oldest), np.full(3, shape), levels, (shape, shape))


def _method_for(fit: WeibullFit, wanted: BoundsMethod | None) -> BoundsMethod:
    failures = fit.ages.failure_count
    if failures > MOST_FAILURES_FOR_LIKELIHOOD_RATIO:
        return "wald"
    if wanted is None:
        has_rival = any(rival.log_likelihood > fit.log_likelihood - 15 for rival in fit.rivals)
        sharp = max(fit.log_shape_error, fit.level_error) <= SHARP_LOG_SHAPE_ERROR and not has_rival
        wanted = "wald" if failures >= MANY_FAILURES and sharp else "corrected_likelihood_ratio"
    return "likelihood_ratio" if fit.shape_is_fixed and wanted != "wald" else wanted


def _probes(fit: WeibullFit) -> FloatArray:
    log_shape, level = fit.peak.log_shape, fit.peak.level
    along, across = _PROBE * min(fit.log_shape_error, 1e4), _PROBE * fit.level_error
    drift = along * fit.peak.level_drift
    return np.array(
        [
            [log_shape + along, log_shape - along, log_shape, log_shape],
            [level + drift, level - drift, level + across, level - across],
        ]
    )


def _contour(
    data: LifeData, fit: WeibullFit, reach: float, *, corrected: bool
) -> tuple[FloatArray, float, float, bool]:
    """The points, the least and greatest ln(shape), and whether they lie on one closed and smooth line."""
    ages, drop = fit.ages, reach**2 / 2
    if fit.shape_is_fixed:
        held = fit.peak.log_shape
        return trace(ages, held, held, 1, fit.log_likelihood - drop, NO_PENALTY), held, held, False
    penalty = small_sample_penalty(data, fit, FOR_BOUNDS) if corrected else NO_PENALTY
    peak = penalised_peak(fit, penalty) if corrected else fit.peak
    height = peak.log_likelihood - drop
    # Another peak that reaches the line is just as plausible, so the bounds start from the outermost.
    starts = [peak.log_shape] + [
        rival.log_shape
        for rival in fit.rivals
        if rival.log_likelihood > fit.log_likelihood - 2 * drop
        and profile_at(ages, rival.log_shape, penalty).log_likelihood > height
    ]
    lowest = shape_limit(ages, min(starts), LEAST_LOG_SHAPE, reach * fit.log_shape_error, height, penalty)
    highest = shape_limit(ages, max(starts), GREATEST_LOG_SHAPE, reach * fit.log_shape_error, height, penalty)
    smooth = lowest > LEAST_LOG_SHAPE and highest < GREATEST_LOG_SHAPE and len(starts) == 1
    steps = 32 if smooth and highest - lowest < 1.5 else 128
    return trace(ages, lowest, highest, steps, height, penalty), lowest, highest, smooth


@kernel
def _with_bounds(values: FloatArray, reach: float, smooth: bool) -> FloatArray:
    """From each figure's values at the points of a region."""
    figures = np.empty((len(values), 3))
    for row in range(len(values)):
        estimate, around = values[row, 0], values[row, 1:]
        if reach == 0:
            lower, upper = -greatest_around(around, -1.0, smooth), greatest_around(around, 1.0, smooth)
        elif math.isfinite(estimate):
            error = math.hypot(around[0] - around[1], around[2] - around[3]) / (2 * _PROBE)
            middle = (around[2] + around[3]) / 2
            lower, upper = (middle - reach * error, middle + reach * error) if error < 1e300 else (-math.inf, math.inf)
        else:
            lower = upper = estimate
        figures[row, 0] = estimate
        figures[row, 1] = min(lower, estimate)
        figures[row, 2] = max(upper, estimate)
    return figures
