"""Samples a posterior, and finds its evidence, by tempered sequential Monte Carlo.

After Del Moral, Doucet and Jasra, "Sequential Monte Carlo samplers". A cloud of points starts as the prior and takes in
the likelihood a little at a time, so it finds every peak that matters, where a search would climb only one.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import optimize

from windram.model import FloatArray

# From a row of parameters for each point.
LogLikelihood = Callable[[FloatArray], FloatArray]

# Each step takes in as much of the likelihood as leaves this share of the points effective.
_EFFECTIVE_SHARE = 0.5
_LEAST_LOG_LIKELIHOOD = -1e30


@dataclass(frozen=True)
class Sample:
    points: FloatArray
    # The logarithm of the likelihood's mean under the prior.
    log_evidence: float


def sample_posterior(log_likelihood: LogLikelihood, dimensions: int, count: int, rng: np.random.Generator) -> Sample:
    """The prior is standard normal in every dimension."""

    def heights_at(points: FloatArray) -> FloatArray:
        with np.errstate(all="ignore"):
            heights = log_likelihood(points)
        return np.where(np.isfinite(heights), np.maximum(heights, _LEAST_LOG_LIKELIHOOD), _LEAST_LOG_LIKELIHOOD)

    points = rng.standard_normal((count, dimensions))
    heights, left, log_evidence = heights_at(points), 1.0, 0.0
    while left > 0:
        step = _next_step(heights - heights.max(), left)
        weights = np.exp(step * (heights - heights.max()))
        log_evidence += step * heights.max() + math.log(weights.mean())
        kept, left = resample(weights, count, rng), left - step
        points, heights = points[kept], heights[kept]
        for move in range(2 + dimensions):
            proposed, log_odds = (_redrawn if move % 2 == 0 else _nudged)(points, rng)
            proposed_heights = heights_at(proposed)
            log_odds += (1 - left) * (proposed_heights - heights) + (_squared(points) - _squared(proposed)) / 2
            taken = -rng.standard_exponential(count) < log_odds
            points[taken], heights[taken] = proposed[taken], proposed_heights[taken]
    return Sample(rng.permutation(points), log_evidence)


def resample(weights: FloatArray, count: int, rng: np.random.Generator) -> NDArray[np.intp]:
    """Indices in proportion to the weights, evenly spaced."""
    reached = np.cumsum(weights)
    return np.asarray(np.searchsorted(reached, (np.arange(count) + rng.random()) / count * reached[-1]))


def _next_step(drops: FloatArray, left: float) -> float:
    def spare_share(log_step: float) -> float:
        weights = np.exp(math.exp(log_step) * drops)
        return float(weights.mean() ** 2 / (weights**2).mean()) - _EFFECTIVE_SHARE

    if spare_share(math.log(left)) >= 0:
        return left
    return min(left, math.exp(optimize.brentq(spare_share, -100, math.log(left), xtol=0.01)))


def _redrawn(points: FloatArray, rng: np.random.Generator) -> tuple[FloatArray, FloatArray]:
    """Fresh points from a normal like the cloud, with the log odds that undo its bias."""
    centre, dimensions = points.mean(axis=0), points.shape[1]
    spread = 1.1 * np.linalg.cholesky(np.atleast_2d(np.cov(points.T)) + 1e-14 * np.eye(dimensions))
    fresh, present = rng.standard_normal(points.shape), (points - centre) @ np.linalg.inv(spread).T
    return centre + fresh @ spread.T, (_squared(fresh) - _squared(present)) / 2


def _nudged(points: FloatArray, rng: np.random.Generator) -> tuple[FloatArray, FloatArray]:
    """Steps along the difference of two other points, which follow a ridge, and at full length hop between peaks."""
    count = len(points)
    lengths = rng.choice([0.15, 0.5, 1.0], (count, 1))
    return points + lengths * (rng.permutation(points) - rng.permutation(points)), np.zeros(count)


def _squared(points: FloatArray) -> FloatArray:
    return np.asarray((points * points).sum(axis=1))
