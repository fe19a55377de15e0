"""The log-likelihood of any model, with every kind of censoring, counts and late entry.

With H the cumulative hazard, a unit adds H(entry) − H(last working). An exact failure adds ln(hazard) too, and one
between two inspections ln(1 − exp(H(start) − H(end))). So the data reduce to weights on their distinct ages.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from windram.methods.lifedata.data import LifeData
from windram.methods.lifedata.models.hazards import hazards
from windram.model import FloatArray

# An interval narrower than this share of its end counts as its width times the hazard there.
_NARROW = 1e-7
# Stands for ln(0): under any shape searched, no hazard has accumulated by then.
LOG_AGE_ZERO = -1e5
# Where the cumulative hazard is this large, differences of it have no digits left.
_ABSURD_HAZARD = 1e12
_MOST_EXACT_AGES = 300
_GRID_AGES = 64


@dataclass(frozen=True)
class Likelihood:
    """Ages are ln(age / oldest), ascending."""

    oldest: float
    # The least age by which a unit had failed, over the oldest age.
    first_failure: float
    log_ages: FloatArray
    # Two rows, which multiply the cumulative hazard and ln(hazard) at each age.
    weights: FloatArray
    # Two rows: the places in `log_ages` at which each interval starts and ends.
    intervals: NDArray[np.intp]
    interval_counts: FloatArray
    constant: float

    @classmethod
    def of(cls, data: LifeData) -> Self:
        # Ages that are in order are looked up several times faster.
        order = data.last_working.argsort()
        entry, last, failed_by, count = (
            row[order] for row in (data.entry_age, data.last_working, data.failed_by, data.count)
        )
        oldest, failed, survived = data.log_ages.oldest, np.isfinite(failed_by), last > entry
        exact = last >= failed_by * (1 - _NARROW)
        late, between, narrow = survived & (entry > 0), failed & ~exact, exact & (last < failed_by)
        columns = [last[survived], entry[late], last[exact], last[between], failed_by[between]]
        ages = np.unique(np.concatenate([last[survived | failed], columns[1], columns[4]]))
        left, entered, died, starts, ends = (np.searchsorted(ages, column) for column in columns)
        weights = np.array(
            [
                np.bincount(entered, count[late], ages.size) - np.bincount(left, count[survived], ages.size),
                np.bincount(died, count[exact], ages.size),
            ],
            dtype=np.float64,
        )
        keys, alike = np.unique(ends * ages.size + starts, return_inverse=True)
        constant = count[narrow] @ np.log(failed_by[narrow] - last[narrow]) - count[exact].sum() * math.log(oldest)
        log_ages = relative_log_ages(ages, oldest)
        return cls(
            oldest,
            max(math.exp(min(math.log(data.log_ages.first_failed_by) - math.log(oldest), 600)), 1e-300),
            log_ages,
            weights,
            np.array([keys % ages.size, keys // ages.size]),
            np.bincount(alike, count[between]).astype(np.float64),
            float(constant),
        )

    @cached_property
    def failure_count(self) -> float:
        return float(self.weights[1].sum() + self.interval_counts.sum())

    @cached_property
    def failures(self) -> tuple[FloatArray, FloatArray]:
        """The log ages at failure in ascending order, with the middle for an interval, and the count at each."""
        exact = self.weights[1] > 0
        middles = np.logaddexp(*self.log_ages[self.intervals]) - math.log(2)
        ages = np.concatenate((self.log_ages[exact], middles))
        order = ages.argsort(kind="stable")
        return ages[order], np.concatenate((self.weights[1, exact], self.interval_counts))[order]

    def at(self, form: int, parameters: FloatArray, *, with_slopes: bool = False) -> FloatArray:
        """A row for each vector of parameters: the log-likelihood, and then its derivatives if they are asked for."""
        table = hazards(form, parameters, self.log_ages, self.first_failure, with_slopes)
        sums = np.einsum("vfqa,qa->vf", table, self.weights)
        if self.interval_counts.size:
            within = table[:, :, 0, self.intervals[1]] - table[:, :, 0, self.intervals[0]]
            added = np.clip(within[:, :1], 1e-200, 700)
            sums[:, :1] += np.log(-np.expm1(-added)) @ self.interval_counts
            sums[:, 1:] += (within[:, 1:] / np.expm1(added)) @ self.interval_counts
        sums[:, 0] = np.where(table[:, 0, 0, self._oldest_place] < _ABSURD_HAZARD, sums[:, 0] + self.constant, -np.inf)
        return np.asarray(sums)

    @cached_property
    def _oldest_place(self) -> int:
        return min(int(np.searchsorted(self.log_ages, 0.0)), self.log_ages.size - 1)

    @cached_property
    def coarse(self) -> Self:
        """Nearly the same function on a few hundred ages, for searching and drawing; itself if the data are small.

        Each age shares its weights between the two nearest ages of a grid, which keeps the youngest failures exact.
        """
        if self.log_ages.size <= _MOST_EXACT_AGES:
            return self
        intervals, counts = self._fewer_intervals()
        seen = np.flatnonzero(self.log_ages > LOG_AGE_ZERO)
        even = np.searchsorted(self.log_ages, np.linspace(self.log_ages[seen[0]], self.log_ages[-1], _GRID_AGES))
        failed = np.flatnonzero(self.weights[1])
        places = [[0, self.log_ages.size - 1], even, seen[_spread(seen.size)], failed[_spread(failed.size)]]
        kept = np.unique(np.concatenate([*places, intervals.ravel()]))
        grid = self.log_ages[kept]
        position = np.interp(self.log_ages, grid, np.arange(grid.size))
        below = np.minimum(position.astype(np.intp), grid.size - 2)
        above = position - below
        weights = [
            np.bincount(below, row * (1 - above), grid.size) + np.bincount(below + 1, row * above, grid.size)
            for row in self.weights
        ]
        return replace(
            self,
            log_ages=grid,
            weights=np.array(weights),
            intervals=np.searchsorted(kept, intervals),
            interval_counts=counts,
        )

    def _fewer_intervals(self) -> tuple[NDArray[np.intp], FloatArray]:
        """Of intervals that are alike in their middle and their width, one stands for all."""
        if self.interval_counts.size <= _MOST_EXACT_AGES:
            return self.intervals, self.interval_counts
        start, end = self.log_ages[self.intervals]
        middle = np.logaddexp(start, end)
        order = middle.argsort()
        stratum = np.searchsorted(middle[order[_spread(order.size)]], middle)
        kind = (stratum * 4 + np.searchsorted([0.3, 1.0, 3.0], end - start))[order]
        _, first, sizes = np.unique(np.sort(kind), return_index=True, return_counts=True)
        order = order[kind.argsort(kind="stable")]
        return self.intervals[:, order[first + sizes // 2]], np.add.reduceat(self.interval_counts[order], first)


def relative_log_ages(ages: FloatArray, oldest: float) -> FloatArray:
    with np.errstate(divide="ignore"):
        return np.maximum(np.log(ages) - math.log(oldest), LOG_AGE_ZERO)


_EVEN_STEPS = np.linspace(0, 1, _GRID_AGES)


def _spread(count: int) -> NDArray[np.intp]:
    """Ascending places among `count`, spread evenly and also densely at the start."""
    if count == 0:
        return np.empty(0, np.intp)
    return np.unique(np.concatenate((_EVEN_STEPS * (count - 1), count ** _EVEN_STEPS[::2] - 1)).round().astype(np.intp))
