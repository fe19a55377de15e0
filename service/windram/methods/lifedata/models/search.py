"""Finds the highest proper peak of a likelihood that has several, and corners in which it grows without end."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from windram.methods.lifedata.models.hazards import PARAMETERS
from windram.methods.lifedata.models.likelihood import Likelihood
from windram.model import FloatArray

_DIFFERENCE_STEP = 1e-5
_SETTLED_STEP = 1e-5
_MAX_NEWTON_STEPS = 12
# A peak must fix every combination of the parameters, which are logarithms, at least to this standard error.
_GREATEST_ERROR = 30.0
_LEAST_RELATIVE_CURVATURE = 1e-11


@dataclass(frozen=True)
class Surface:
    """One model's log-likelihood, as a function of the parameters that it uses. The others are zero."""

    likelihood: Likelihood
    form: int
    free: list[int]
    # The limits of the search, for each of the free parameters.
    lowest: FloatArray
    highest: FloatArray

    def padded(self, points: FloatArray) -> FloatArray:
        parameters = np.zeros((len(points), PARAMETERS))
        parameters[:, self.free] = points
        return parameters

    def holds(self, points: FloatArray) -> FloatArray:
        return np.asarray(((points > self.lowest) & (points < self.highest)).all(axis=-1))

    def coarse_heights(self, points: FloatArray) -> FloatArray:
        return self.likelihood.coarse.at(self.form, self.padded(points))[:, 0]

    def coarse_slopes(self, points: FloatArray) -> FloatArray:
        return self.likelihood.coarse.at(self.form, self.padded(points), with_slopes=True)[:, 1:][:, self.free]

    def height_and_slope(self, point: FloatArray, likelihood: Likelihood) -> tuple[float, FloatArray]:
        (row,) = likelihood.at(self.form, self.padded(point[None]), with_slopes=True)
        return row[0], row[1:][self.free]

    def information(self, point: FloatArray) -> FloatArray:
        """Minus the second derivatives."""
        steps = _DIFFERENCE_STEP * np.eye(point.size)
        below, above = np.split(self.coarse_slopes(np.concatenate((point - steps, point + steps))), 2)
        one_sided = (below - above) / (2 * _DIFFERENCE_STEP)
        return np.asarray((one_sided + one_sided.T) / 2)


@dataclass(frozen=True)
class Peak:
    surface: Surface
    point: FloatArray
    log_likelihood: float


def highest_peak(surface: Surface, starts: Sequence[FloatArray], accepts: Callable[[FloatArray], bool]) -> Peak | None:
    """Climbs from each start. A peak counts if it lies within the limits, curves down all round and is accepted."""
    with np.errstate(all="ignore"):
        ends = [_climb(surface, start, surface.likelihood.coarse) for start in starts]
        for _, end in sorted(ends, key=lambda end: -end[0]):
            if surface.holds(end) and accepts(end) and (peak := _settle(surface, end)) and accepts(peak.point):
                return peak
    return None


def _climb(surface: Surface, start: FloatArray, likelihood: Likelihood) -> tuple[float, FloatArray]:
    failures = likelihood.failure_count

    def depth(point: FloatArray) -> tuple[float, FloatArray]:
        height, slope = surface.height_and_slope(point, likelihood)
        if not math.isfinite(height + slope.sum()):
            return 1e15, np.zeros(point.size)
        return (likelihood.constant - height) / failures, slope / -failures

    found = optimize.minimize(
        depth,
        np.clip(start, surface.lowest, surface.highest),
        jac=True,
        method="SLSQP",
        bounds=optimize.Bounds(surface.lowest, surface.highest),
        options={"ftol": 1e-10, "maxiter": 150},
    )
    return -found.fun, found.x


def _settle(surface: Surface, point: FloatArray) -> Peak | None:
    """Newton's steps on the full data. They shrink at a peak, but not on a ridge where the climb merely stalled."""
    for _ in range(_MAX_NEWTON_STEPS):
        information = surface.information(point)
        if not np.isfinite(information).all():
            return None
        curvatures = np.linalg.eigvalsh(information)
        if curvatures[0] < max(_GREATEST_ERROR**-2, _LEAST_RELATIVE_CURVATURE * curvatures[-1]):
            return None
        height, slope = surface.height_and_slope(point, surface.likelihood)
        step = np.linalg.solve(information, slope)
        if math.isfinite(height) and np.abs(step).max() < _SETTLED_STEP:
            return Peak(surface, point, float(height))
        point = point + step / max(1.0, np.abs(step).max())
        if not surface.holds(point):
            return None
    return None
