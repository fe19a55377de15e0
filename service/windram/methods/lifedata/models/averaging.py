"""The reliability averaged over the ranked models, with bounds that hold the doubt about the model too."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windram.methods.lifedata.data import LifeData
from windram.methods.lifedata.models.posterior import Draws, draw_parameters
from windram.methods.lifedata.models.ranking import Ranking
from windram.methods.lifedata.results import ReliabilityPoint
from windram.model import Bounds, FloatArray

# A model with less than this share of a tail's probability cannot move a bound.
_NEGLIGIBLE_SHARE = 0.04
_DRAWS_KEPT = 3000
_TIMES_AT_ONCE = 100


@dataclass(frozen=True)
class ModelAverage:
    ranking: Ranking
    confidence: float
    seed: int

    def points(self, times: list[float], *, age: float = 0.0) -> list[ReliabilityPoint]:
        """Of lasting each further time, for a part that works at `age`."""
        if not self.ranking.ranked:
            return [_without_a_model(self.ranking.sample.data, time, age, self.confidence) for time in times]
        return [
            ReliabilityPoint(time=time, reliability=estimate, bounds=Bounds(lower=lower, upper=upper))
            for time, (estimate, lower, upper) in zip(times, self.reliability(np.array(times), age).T, strict=True)
        ]

    def reliability(self, times: FloatArray, age: float = 0.0) -> FloatArray:
        """Three rows: the average, and its lower and upper bound."""
        figures = np.empty((3, times.size))
        if not times.size:
            return figures
        failing = sum(one.weight * one.fit.life.failure_probability(times, age=age) for one in self.ranking.ranked)
        figures[0] = np.clip(1 - failing, 0, 1)
        weights = np.concatenate([share * draws.weights for share, draws in self._draws])
        for start in range(0, times.size, _TIMES_AT_ONCE):
            ages = np.append(age, age + times[start : start + _TIMES_AT_ONCE])
            spent = np.concatenate([draws.cumulative_hazards(ages) for _, draws in self._draws])
            added = np.where(spent[:, :1] > 1e100, np.inf, np.maximum(spent[:, 1:] - spent[:, :1], 0))
            levels = [(1 + self.confidence) / 2, (1 - self.confidence) / 2]
            most_and_least = np.quantile(added, levels, axis=0, weights=weights, method="inverted_cdf")
            figures[1:, start : start + _TIMES_AT_ONCE] = np.exp(-most_and_least)
        figures[1], figures[2] = figures[:2].min(axis=0), figures[::2].max(axis=0)
        return np.where(times > 0, figures, 1.0)

    @cached_property
    def _draws(self) -> list[tuple[float, Draws]]:
        rng, least = np.random.default_rng(self.seed), _NEGLIGIBLE_SHARE * (1 - self.confidence) / 2
        ranked = [one for one in self.ranking.ranked if one.weight > least]
        drawn = [draw_parameters(one.fit, self.ranking.sample, rng) for one in ranked]
        shares = np.sqrt([one.weight for one in ranked])
        return [
            (one.weight, draws.thinned(_DRAWS_KEPT * share / shares.sum(), rng))
            for one, draws, share in zip(ranked, drawn, shares, strict=True)
        ]


def _without_a_model(data: LifeData, time: float, age: float, confidence: float) -> ReliabilityPoint:
    """Where none failed, n units that lasted the whole time show R ≥ (1 − confidence)^(1/n), whatever the life."""
    bounds = Bounds(lower=None, upper=None)
    if data.failure_count == 0:
        lasted = data.count[(data.entry_age <= age) & (data.last_working >= age + time)].sum()
        bounds = Bounds(lower=(1 - confidence) ** (1 / lasted) if lasted else 0.0, upper=1.0)
    return ReliabilityPoint(time=time, reliability=None, bounds=bounds)
