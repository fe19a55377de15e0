"""The search of a simulated strategy: a grid over the whole range, then response surfaces around the best point.

Every round asks for many points at once, so that it spreads over the workers, and a search needs only about ten.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from scipy import optimize

from windram.methods.maintenance.long_run.parts import Mask
from windram.methods.maintenance.long_run.study import FINE, ROUGH, HasRule, Study
from windram.methods.maintenance.long_run.trials import Steps, together
from windram.model import FloatArray

REFINEMENTS = 3
SHRINK = 0.6
FINALISTS = 4
# A grid point with no cheaper one within this factor is a valley of its own, refined if it is not much dearer.
VALLEY_WIDTH = 2.6
VALLEY_MARGIN = 1.06
MAX_OTHER_VALLEYS = 2
PILOT_RUNS = 8
# The standard deviation of one run that a search can bear, as a share of `precision`.
NOISE_SHARE = 1 / 3
MAX_EFFORT = 8.0
# The most to which one strategy's refinements are lengthened, at the default precision.
MAX_LENGTHENED_SECONDS = 0.9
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


class _Seen(NamedTuple):
    # The logarithms of the parameters.
    point: FloatArray
    included: Mask
    cost: float


def _with_costs(starts: Sequence[tuple[FloatArray, Mask]], costs: FloatArray) -> list[_Seen]:
    return [_Seen(point, included, cost) for (point, included), cost in zip(starts, costs, strict=True)]


def _cost(seen: _Seen) -> float:
    return seen.cost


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
        ranked = sorted(_with_costs(starts, costs), key=_cost)
        leader = self._policy(ranked[0].point, ranked[0].included)
        study = yield from self._lengthened_for_noise(study, leader)
        after_grid(study, leader)

        finalists, rivals = ranked[: round(FINALISTS * math.sqrt(study.effort))], _other_valleys(ranked)
        seen = yield from self._try(study, [(start.point, start.included) for start in finalists + rivals])
        valleys = [min(seen[: len(finalists)], key=_cost), *seen[len(finalists) :]]
        steps = np.log([dimension.step for dimension in self.dimensions])
        moves = yield from together([self._refine(study, start, steps) for start in valleys])
        best, steps = min(moves, key=lambda move: move[0].cost)
        best, steps = yield from self._refine(study, best, steps)
        other_parts = yield from self._reconsider_parts(study, best)
        if other_parts is not best:
            best, steps = yield from self._refine(study, other_parts, steps)
        (point, included, _), _ = yield from self._refine(study, best, steps)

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
        affordable = MAX_LENGTHENED_SECONDS * study.options.thoroughness / self.refining_seconds(study, policy)
        return study.lengthened(max(1.0, min(wanted, MAX_EFFORT, affordable)))

    def _try(self, study: Study, starts: Sequence[tuple[FloatArray, Mask]]) -> Steps[list[_Seen]]:
        costs = yield from study.costs(itertools.starmap(self._policy, starts), FINE)
        return _with_costs(starts, costs)

    def _refine(self, study: Study, start: _Seen, steps: FloatArray) -> Steps[tuple[_Seen, FloatArray]]:
        """Fits a quadratic around `start` and tries the way to its lowest. Gives the best seen, and the next steps."""
        lowest, highest = self._box
        steps = np.minimum(steps, (highest - lowest) / 2)
        centre, stencil = np.clip(start.point, lowest + steps, highest - steps), _stencil(steps.size)
        around = yield from self._try(study, [(point, start.included) for point in centre + stencil * steps])
        reach = np.clip([(lowest - centre) / steps, (highest - centre) / steps], -1.5, 1.5)
        target = centre + steps * _lowest_of_surface(stencil, np.array([seen.cost for seen in around]), reach)
        strides = np.clip(start.point + np.outer(STRIDES, target - start.point), lowest, highest)
        along = yield from self._try(study, [(point, start.included) for point in strides])
        best = min(start, *along, *around, key=_cost)
        return best, np.where(abs(best.point - start.point) > steps, steps, SHRINK * steps)

    def _reconsider_parts(self, study: Study, start: _Seen) -> Steps[_Seen]:
        """Tries taking each component out, or putting it back, and then the changes that paid, the best first."""
        changes = np.eye(start.included.size, dtype=bool)[study.worth_simulating]
        singly = yield from self._try(study, [(start.point, start.included ^ change) for change in changes])
        paying = [seen.included ^ start.included for seen in sorted(singly, key=_cost) if seen.cost < start.cost]
        subsets = [start.included ^ change for change in itertools.accumulate(paying, np.logical_or)]
        jointly = yield from self._try(study, [(start.point, subset) for subset in subsets if subset.any()])
        return min([start, *jointly], key=_cost)


def rounded(value: float) -> float:
    """To the digits that a search can stand behind, and a few more."""
    return float(f"{value:.5g}")


def distinct_subsets(*subsets: Mask) -> list[Mask]:
    return list({subset.tobytes(): subset for subset in subsets if subset.any()}.values())


def _other_valleys(ranked: list[_Seen]) -> list[_Seen]:
    """Frequent light actions and rare deep ones, for one, can both be best among their neighbours."""
    points = np.array([seen.point for seen in ranked])
    return [
        seen
        for index, seen in enumerate(ranked[1:], start=1)
        if seen.cost < VALLEY_MARGIN * ranked[0].cost
        and abs(points[:index] - seen.point).max(axis=1).min() > math.log(VALLEY_WIDTH)
    ][:MAX_OTHER_VALLEYS]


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
