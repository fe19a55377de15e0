"""Draws a model's parameters in proportion to how well the data support them, for the bounds.

By adaptive importance sampling, after Cornuet, Marin, Mira and Robert: the first draws come from the curvature at the
peak, and each later round from the spread of all draws so far, so that skewed and bent peaks are covered too.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from windram.methods.lifedata.models.families import Fitted, Sample
from windram.methods.lifedata.models.hazards import EXTRA, SCALE, SECOND_SCALE, SECOND_SHAPE, SHAPE, hazards
from windram.methods.lifedata.models.likelihood import relative_log_ages
from windram.model import FloatArray

_ROUNDS = 4
_DRAWS_A_ROUND = 500
_STUDENT_FREEDOM = 5
# The prior is nearly flat. It only keeps the draws from running off along a ridge: this far, in logarithms.
_PRIOR_SPREAD = 3.0
# The earlier proposal counts as this many draws, which steadies the next one where few draws carry the weight.
_STEADYING_DRAWS = 8.0
_LIVES = ((SHAPE, SCALE), (SECOND_SHAPE, SECOND_SCALE))


@dataclass(frozen=True)
class Draws:
    sample: Sample
    form: int
    # A row of all five parameters for each draw, and its share of the model's support.
    parameters: FloatArray
    weights: FloatArray

    def thinned(self, count: float, rng: np.random.Generator) -> "Draws":
        """At most about so many. Light draws, which make the tails, are kept beyond their weight."""
        roots = np.sqrt(self.weights)
        chances = np.minimum(max(count, 2.0) * roots / roots.sum(), 1.0)
        kept = np.diff(np.floor(rng.random() + np.append(0, chances.cumsum()))) > 0
        weights = self.weights[kept] / chances[kept]
        return replace(self, parameters=self.parameters[kept], weights=weights / weights.sum())

    def cumulative_hazards(self, ages: FloatArray) -> FloatArray:
        """A row for each draw."""
        likelihood = self.sample.likelihood
        log_ages = relative_log_ages(ages, likelihood.oldest)
        return hazards(self.form, self.parameters, log_ages, likelihood.first_failure, False)[:, 0, 0]


def draw_parameters(fitted: Fitted, sample: Sample, rng: np.random.Generator) -> Draws:
    family, data = fitted.family, sample.data
    surface, free = family.surface(sample), family.free
    (peak,) = surface.padded(fitted.point[None])
    failed_share = data.failure_count / (data.failure_count + data.suspension_count)

    def parameters_at(offsets: FloatArray) -> FloatArray:
        """A scale moves by the logarithm of the cumulative hazard at an observed age, in which peaks are rounder."""
        steps = surface.padded(offsets)
        parameters: FloatArray = peak + steps
        for shape, scale in _LIVES:
            anchor = min(peak[scale], 0.0)
            level = np.exp(peak[shape]) * (anchor - peak[scale]) + steps[:, scale]
            parameters[:, scale] = anchor - level * np.exp(-parameters[:, shape])
        return parameters

    def log_posterior(offsets: FloatArray) -> FloatArray:
        parameters = parameters_at(offsets)
        heights = surface.coarse_heights(parameters[:, free]) - (offsets**2).sum(axis=1) / (2 * _PRIOR_SPREAD**2)
        # As in `small_sample`, this power of the shape gives exact bounds where all units failed, and where few did.
        heights -= failed_share * (parameters[:, SHAPE] + parameters[:, SECOND_SHAPE])
        heights += family.log_prior_of_extra(parameters[:, EXTRA])
        return np.where(surface.holds(parameters[:, free]) & np.isfinite(heights), heights, -np.inf)

    with np.errstate(all="ignore"):
        nudges = 1e-6 * np.eye(len(free))
        jacobian = (parameters_at(nudges) - parameters_at(-nudges))[:, free] / 2e-6
        information = np.nan_to_num(jacobian @ surface.information(fitted.point) @ jacobian.T, posinf=0, neginf=0)
        curvatures, axes = np.linalg.eigh(information)
        proposals = [_Student(np.zeros(len(free)), axes / (np.maximum(curvatures, 0) + _PRIOR_SPREAD**-2) @ axes.T)]
        # The peak itself is among the draws, so some draw always has weight.
        offsets = np.zeros((1, len(free)))
        heights = np.maximum(log_posterior(offsets), -1e300)
        for _ in range(_ROUNDS):
            fresh = proposals[-1].draw(rng)
            offsets, heights = np.concatenate((offsets, fresh)), np.concatenate((heights, log_posterior(fresh)))
            weights = special.softmax(heights - np.logaddexp.reduce([one.log_density(offsets) for one in proposals]))
            proposals.append(proposals[-1].moved_to(offsets, weights))
        kept = weights > 1e-9
        return Draws(sample, family.form, parameters_at(offsets[kept]), weights[kept])


class _Student:
    """A multivariate t distribution, whose heavy tails reach past those of the posterior."""

    def __init__(self, centre: FloatArray, spread: FloatArray) -> None:
        self._centre, self._spread = centre, spread
        self._root = np.linalg.cholesky(spread + 1e-12 * np.trace(spread) * np.eye(centre.size))

    def draw(self, rng: np.random.Generator) -> FloatArray:
        stretch = np.sqrt(_STUDENT_FREEDOM / rng.chisquare(_STUDENT_FREEDOM, (_DRAWS_A_ROUND // 2, 1)))
        steps = stretch * rng.standard_normal((_DRAWS_A_ROUND // 2, self._centre.size)) @ self._root.T
        return np.asarray(self._centre + np.concatenate((steps, -steps)))

    def log_density(self, points: FloatArray) -> FloatArray:
        """But for a constant."""
        distances = (((points - self._centre) @ np.linalg.inv(self._root).T) ** 2).sum(axis=1)
        falling = (_STUDENT_FREEDOM + self._centre.size) / 2 * np.log1p(distances / _STUDENT_FREEDOM)
        return np.asarray(-falling - np.log(self._root.diagonal()).sum())

    def moved_to(self, points: FloatArray, weights: FloatArray) -> "_Student":
        trust = 1 / (1 + _STEADYING_DRAWS * (weights @ weights))
        mean = weights @ points
        spread = (points - mean).T * weights @ (points - mean)
        return _Student(trust * mean + (1 - trust) * self._centre, trust * spread + (1 - trust) * self._spread)
