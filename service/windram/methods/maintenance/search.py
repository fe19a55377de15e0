"""The search of a simulated strategy: a grid over the whole range, then response surfaces around the best point.

Every round asks for many points at once, so that it spreads over the workers, and a search needs only about ten.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np
from scipy import optimize

from windram.methods.maintenance.parts import Mask
from windram.methods.maintenance.study import FINE, ROUGH, HasRule, Study
from windram.methods.maintenance.trials import Steps, together
from windram.model import FloatArray

REFINEMENTS = 3
FINALISTS = 4
PILOT_RUNS = 8
# The standard deviation of one run that a search can bear, as a share of `precision`.
NOISE_SHARE = 1 / 3
MAX_EFFORT = 8.0
MAX_LENGTHENED_SECONDS = 12.0
# Up to here a surface has all cross terms; beyond, their number would grow too fast.
MOST_CROSSED = 3
# Tried along the way to a fitted surface's lowest point, as shares of that way.
STRIDES = (0.5, 1.0, 2.0)

Found = TypeVar("Found", bound=HasRule)


@dataclass(frozen=True)
class Dimension:
    """A positive parameter, searched by its logarithm."""

    lowest: float
    highest: float
    # The factor by which the first refinement moves it.
    step: float
    # Set where a better value could lie below the range: the name to warn of.
    open_below: str | None = None


@dataclass(frozen=True)
class Optimum(Generic[Found]):
    policy: Found
    # The parameters that ended on the edge of their range.
    on_edge: Sequence[str] = ()
    # How many times longer than usual the runs had to be.
    effort: float = 1.0


@dataclass(frozen=True)
class Space(Generic[Found]):
    """`policy_at` makes a policy from a value for each dimension and the components to include."""

    dimensions: list[Dimension]
    grid: list[Sequence[float]]
    subsets: list[Mask]
    policy_at: Callable[[list[float], Mask], Found]

    def typical_policy(self) -> Found:
        return self._policy(np.log(self.grid).mean(axis=0), self.subsets[0])

    def grid_seconds(self, study: Study) -> float:
        return (len(self.grid) * len(self.subsets) + PILOT_RUNS) * study.seconds(self.typical_policy(), ROUGH)

    def refining_seconds(self, study: Study, near: Found) -> float:
        per_refinement = len(_stencil(len(self.dimensions))) + len(STRIDES)
        trials = FINALISTS + REFINEMENTS * per_refinement + int(study.worth_simulating.sum())
        return trials * study.seconds(near, FINE)

    def search(self, study: Study, after_grid: Callable[[Study, Found], None]) -> Steps[Optimum[Found]]:
        """`after_grid` learns how long the remaining runs will be, and about which policy they will try."""
        starts = list(itertools.product(np.clip(np.log(self.grid), *self._box), self.subsets))
        costs = yield from study.costs(itertools.starmap(self._policy, starts), ROUGH)
        ranked = [starts[index] for index in np.argsort(costs, kind="stable")]
        study = yield from self._lengthened_for_noise(study, self._policy(*ranked[0]))
        after_grid(study, self._policy(*ranked[0]))
        finalists = ranked[: round(FINALISTS * math.sqrt(study.effort))]
        costs = yield from study.costs(itertools.starmap(self._policy, finalists), FINE)
        (point, included), cost = finalists[costs.argmin()], float(costs.min())

        steps = np.log([dimension.step for dimension in self.dimensions])
        remaining, subset_settled = REFINEMENTS, False
        while remaining:
            moved_to, cost = yield from self._refine(study, point, included, cost, steps)
            steps = np.where(abs(moved_to - point) > steps, steps, 0.6 * steps)
            point, remaining = moved_to, remaining - 1
            if remaining == 1 and not subset_settled:
                better, cost = yield from self._reconsider_parts(study, point, included, cost)
                remaining += int((better != included).any())
                included, subset_settled = better, True

        at_lowest = np.isclose(point, self._box[0], rtol=0, atol=1e-6)
        names = [dimension.open_below for dimension in itertools.compress(self.dimensions, at_lowest)]
        return Optimum(self._policy(point, included), list(dict.fromkeys(filter(None, names))), study.effort)

    @property
    def _box(self) -> tuple[FloatArray, FloatArray]:
        lowest, highest = np.log([(dimension.lowest, dimension.highest) for dimension in self.dimensions]).T
        return lowest, highest

    def _policy(self, point: FloatArray, included: Mask) -> Found:
        return self.policy_at([rounded(math.exp(value)) for value in point], included)

    def _lengthened_for_noise(self, study: Study, policy: Found) -> Steps[Study]:
        """Where failures are rare or few trips are shared, runs of the usual length would pick a lucky point."""
        runs = yield from together([study.costs([policy], ROUGH, stream + 1) for stream in range(PILOT_RUNS)])
        noise = float(np.std(np.divide(runs, np.mean(runs) or 1.0), ddof=1)) * math.sqrt(ROUGH.renewals / FINE.renewals)
        wanted = (noise / (NOISE_SHARE * study.options.precision)) ** 2
        affordable = MAX_LENGTHENED_SECONDS / self.refining_seconds(study, policy)
        return study.lengthened(max(1.0, min(wanted, MAX_EFFORT, affordable)))

    def _refine(
        self, study: Study, point: FloatArray, included: Mask, cost: float, steps: FloatArray
    ) -> Steps[tuple[FloatArray, float]]:
        """The best point seen, after fitting a quadratic around `point` and trying the way to its lowest."""
        lowest, highest = self._box
        steps = np.minimum(steps, (highest - lowest) / 2)
        centre, stencil = np.clip(point, lowest + steps, highest - steps), _stencil(point.size)
        points = centre + stencil * steps
        costs = yield from study.costs((self._policy(at, included) for at in points), FINE)
        reach = np.clip([(lowest - centre) / steps, (highest - centre) / steps], -1.5, 1.5)
        target = centre + steps * _lowest_of_surface(stencil, costs, reach)
        strides = np.clip(point + np.outer(STRIDES, target - point), lowest, highest)
        stride_costs = yield from study.costs((self._policy(at, included) for at in strides), FINE)
        points, costs = np.vstack([point, strides, points]), np.concatenate([[cost], stride_costs, costs])
        return points[costs.argmin()], float(costs.min())

    def _reconsider_parts(
        self, study: Study, point: FloatArray, included: Mask, cost: float
    ) -> Steps[tuple[Mask, float]]:
        """Tries taking each component out, or putting it back, and then the changes that paid, the best first."""
        changes = np.eye(included.size, dtype=bool)[study.worth_simulating]
        costs = yield from study.costs((self._policy(point, included ^ change) for change in changes), FINE)
        paying = changes[np.argsort(costs, kind="stable")[: (costs < cost).sum()]]
        subsets = [subset for subset in included ^ np.logical_or.accumulate(paying) if subset.any()]
        if not subsets:
            return included, cost
        costs = yield from study.costs((self._policy(point, subset) for subset in subsets), FINE)
        return subsets[costs.argmin()], float(costs.min())


def rounded(value: float) -> float:
    """To the digits that a search can stand behind, and a few more."""
    return float(f"{value:.5g}")


def distinct_subsets(*subsets: Mask) -> list[Mask]:
    return list({subset.tobytes(): subset for subset in subsets if subset.any()}.values())


def _stencil(size: int) -> FloatArray:
    if size > MOST_CROSSED:
        return np.vstack([np.zeros(size), np.eye(size), -np.eye(size)])
    corners_left_out = [
        offsets for offsets in itertools.product((0, -1, 1), repeat=size) if np.count_nonzero(offsets) < 3
    ]
    return np.array(corners_left_out, dtype=np.float64)


def _lowest_of_surface(stencil: FloatArray, costs: FloatArray, reach: FloatArray) -> FloatArray:
    size = stencil.shape[1]
    rows, columns = np.triu_indices(size) if size <= MOST_CROSSED else np.diag_indices(size)
    terms = np.column_stack([np.ones(len(stencil)), stencil, stencil[:, rows] * stencil[:, columns]])
    weights = np.linalg.lstsq(terms, (costs - costs.min()) / (np.ptp(costs) or 1.0))[0]
    slope, curvature = weights[1 : size + 1], np.zeros((size, size))
    curvature[rows, columns] = weights[size + 1 :]

    def height_and_slope(at: FloatArray) -> tuple[float, FloatArray]:
        return float(slope @ at + at @ curvature @ at), slope + (curvature + curvature.T) @ at

    start = stencil[costs.argmin()]
    return np.asarray(optimize.minimize(height_and_slope, start, jac=True, bounds=reach.T, method="L-BFGS-B").x)
