"""The cost of block replacement at any interval, and the interval and components with which it is least."""

from functools import cached_property

import numpy as np
from scipy import interpolate, optimize

from windram.methods.lives import Life
from windram.methods.maintenance.analytic.renewal import renewal_curve
from windram.methods.maintenance.analytic.replacement_age import paying_ages
from windram.methods.maintenance.farm import Farm
from windram.methods.maintenance.long_run.parts import Mask
from windram.model import FloatArray

# Past that many mean lives, the renewal function of a part that wears out is a straight line.
MEAN_LIVES_SOLVED = 6
CELLS = 4096


class _RenewalFunction:
    """Solved once, then read at any time. Only second and later failures are interpolated, so short times are exact."""

    def __init__(self, life: Life, free_age: float) -> None:
        self._life, self._solved_until = life, max(MEAN_LIVES_SOLVED * life.mean_life, 2 * free_age)
        times, failures = renewal_curve(life, self._solved_until, CELLS)
        self._repeats = interpolate.CubicSpline(times / self._solved_until, failures - life.failure_probability(times))

    def __call__(self, times: FloatArray) -> FloatArray:
        solved = np.minimum(times, self._solved_until)
        first = self._life.failure_probability(solved)
        most_repeats = first**2 / np.maximum(1 - first, 1e-9)
        repeats = np.clip(self._repeats(solved / self._solved_until), 0, most_repeats)
        return np.asarray(first + repeats + (times - solved) / self._life.mean_life)


class BlockCosts:
    """`free_ages` are the components' best replacement ages with free trips; those that have none are left out."""

    def __init__(self, farm: Farm, free_ages: FloatArray) -> None:
        self._farm, self._free_ages = farm, free_ages
        self._candidates = np.flatnonzero(np.isfinite(free_ages)).tolist()
        self._renewals = {
            kind: _RenewalFunction(farm.components[kind].life, free_ages[kind]) for kind in self._candidates
        }
        self._unmaintained = farm.unmaintained_failure_rates * (farm.failure_costs + farm.mobilisation_cost)

    @cached_property
    def shortest_interval(self) -> float:
        """Well below the first age at which any part pays, since a block may do best before a mixture's first hump."""
        farm = self._farm
        firsts = (
            paying_ages(
                part.life,
                preventive_cost=part.preventive_cost or 0.0,
                failure_cost=part.failure_cost + farm.mobilisation_cost,
            )[0]
            for part in (farm.components[kind] for kind in self._candidates)
        )
        return float(min(firsts)) / 4

    def cost_rates(self, intervals: FloatArray, included: Mask | None = None) -> FloatArray:
        """By default with the components that pay at each interval."""
        farm, rates = self._farm, self._component_rates(intervals)
        rates = np.where(rates < self._unmaintained if included is None else included, rates, self._unmaintained)
        return np.asarray(rates.sum(axis=1) + (farm.access_cost + farm.mobilisation_cost / farm.turbines) / intervals)

    def best(self) -> tuple[float, Mask]:
        """There must be a candidate. The answer may still cost more than running to failure."""
        farm = self._farm
        longest = 2 * float(np.maximum(farm.mean_lives, self._free_ages)[self._candidates].max())
        # A steep life has a cliff that an even grid would step over.
        cliffs = [farm.components[kind].life.landmark_ages(np.geomspace(1e-6, 0.7, 20)) for kind in self._candidates]
        grid = np.unique(np.concatenate([np.geomspace(self.shortest_interval, longest, 400), *cliffs]))
        grid = grid[(grid >= self.shortest_interval) & (grid <= longest)]
        costs = self.cost_rates(grid)
        index = int(costs.argmin())
        interval = float(grid[index])
        if index > 0:
            found = optimize.minimize_scalar(
                lambda factor: self.cost_rates(np.array([interval * factor]))[0] / costs.max(),
                bounds=grid[[index - 1, min(index + 1, grid.size - 1)]] / interval,
                options={"xatol": 1e-7},
            )
            # At the end of a failure-free time the cost has a corner, which the grid hits and the search misses.
            interval *= float(found.x) if found.fun < costs[index] / costs.max() else 1.0
        return interval, self._component_rates(np.array([interval]))[0] < self._unmaintained

    def _component_rates(self, intervals: FloatArray) -> FloatArray:
        """By interval and component, if it is included."""
        rates = np.tile(self._unmaintained, (intervals.size, 1))
        for kind, renewals in self._renewals.items():
            part = self._farm.components[kind]
            failures = (part.failure_cost + self._farm.mobilisation_cost) * renewals(intervals)
            rates[:, kind] = part.count * ((part.preventive_cost or 0.0) + failures) / intervals
        return rates
