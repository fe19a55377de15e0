"""Totals on evenly spaced cells: exact on the amounts' common step, and bracketed on any other grid."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

import numpy as np

from windram.methods.system import compiled
from windram.methods.system.compiled import DOWN, SPLIT, UP
from windram.methods.system.tables import NEARLY, Bracket, Table
from windram.methods.system.weighted_sum import WeightedSum
from windram.model import FloatArray

MAX_CELLS = 4_000_000
# A step that is finer still, such as a cent on a gearbox, costs much and gains little over a grid.
_MOST_CELLS_PER_FAILURE = 500_000
_FEWEST_GRID_CELLS = 512
_MOST_GRID_CELLS = 2**18
_ROUND_OFF = 1e-14
# Partial sums are kept, so each needs memory of its own.
_NO_ROOM = np.empty(0)

# The first cell, the probabilities from there on, and the probability of passing the last cell.
Partial = tuple[int, FloatArray, float]


def common_step(amounts: FloatArray, cap: float) -> float:
    """The largest step of which the rising amounts below the cap are all multiples; 0 if there is none of use.

    Ratios are read as the simplest fractions within round-off, so tenths, sixtieths and any unit are found alike.
    """
    amounts = amounts[amounts < cap * NEARLY]
    if amounts.size == 0:
        return cap
    ratios, divisions = amounts / amounts[0], 1
    while divisions <= MAX_CELLS:
        multiples = ratios * divisions
        uneven = multiples[np.abs(multiples - np.rint(multiples)) > _ROUND_OFF * multiples]
        if uneven.size == 0:
            return float(amounts[0]) / divisions
        fraction = Fraction(uneven[0]).limit_denominator(MAX_CELLS)
        if fraction.denominator == 1 or abs(float(fraction) - uneven[0]) > _ROUND_OFF * uneven[0]:
            break
        divisions *= fraction.denominator
    return 0.0


@dataclass(frozen=True)
class Lattice:
    """The cells 0, `width`, 2 × `width` and so on."""

    total: WeightedSum
    width: float
    cells: int
    # What one failure of each row adds, in cells.
    units: FloatArray

    @classmethod
    def on_common_step(cls, total: WeightedSum, cap: float) -> Self | None:
        step = common_step(total.amounts, cap)
        too_fine = min(cap, float(total.amounts.mean())) > step * _MOST_CELLS_PER_FAILURE
        if too_fine or cap * NEARLY > step * MAX_CELLS:
            return None
        cells = math.ceil(cap * NEARLY / step)
        return cls(total, step, cells, np.where(total.amounts < cap * NEARLY, np.rint(total.amounts / step), cells))

    @classmethod
    def grid(cls, total: WeightedSum, cap: float, work: float) -> Self:
        """The finest grid that takes about that much work. The cap is the upper edge of its last cell."""
        cells = _MOST_GRID_CELLS
        while True:
            width = cap / (cells - 0.5)
            grid = cls(total, width, cells, total.amounts / width)
            excess = grid.work() / work
            if excess <= 1 or cells == _FEWEST_GRID_CELLS:
                return grid
            cells = max(_FEWEST_GRID_CELLS, int(cells / max(1.3, math.sqrt(excess))))

    def work(self) -> float:
        """About how many multiplications one table takes."""
        counts = self.total.counts
        spans = np.minimum((counts.sizes - 1) * self.units, self.cells)
        shifts = np.minimum(self.total.terms_below(self.cells * self.width), spans + 1)
        deviations = np.sqrt(np.cumsum(counts.moments[1] * self.units**2, axis=1))
        likely = math.sqrt(-8 * math.log(counts.floor)) * deviations + 3 * np.maximum.accumulate(spans, axis=1)
        windows = np.minimum(np.minimum(np.cumsum(spans, axis=1), likely), self.cells)
        return float(((shifts + 2) * windows).sum())

    def table(self, rounding: int = DOWN) -> Table:
        counts, rows = self.total.counts, self.units.size
        masses, beyond, mean = np.zeros(self.cells), 0.0, 0.0
        for scenario, weight in enumerate(counts.weights.tolist()):
            first, window, passed, mean_cells = compiled.add_rows(
                counts.starts[scenario * rows :],
                counts.least[scenario * rows :],
                counts.masses,
                self.units,
                rounding,
                self.cells,
                counts.floor / weight,
            )
            masses[first : first + window.size] += weight * window
            beyond += weight * passed
            mean += weight * mean_cells * self.width
        values = np.arange(self.cells, dtype=np.float64) * self.width
        return Table.of(values, masses, beyond=beyond, cap=self.cells * self.width, mean=mean)

    def bracket(self, cap: float) -> Bracket:
        """Each row's whole sum is rounded, not each failure, so the error is under one cell a row."""
        lower, estimate, upper = (self.table(rounding) for rounding in (DOWN, SPLIT, UP))
        step = common_step(self.total.amounts, cap * 2)
        return Bracket(lower, estimate, upper, cap, self.width, self.width * self.units.size, step * (step < cap))

    def nothing(self) -> Partial:
        return 0, np.ones(1), 0.0

    def add(self, partial: Partial, scenario: int, row: int) -> Partial:
        counts = self.total.counts
        first, masses, beyond = partial
        first, masses, passed, _ = compiled.add_row(
            first, masses, *counts.row(scenario, row), self.units[row], SPLIT, self.cells, counts.floor, _NO_ROOM
        )
        return first, masses, beyond + passed

    def reach(self, one: Partial, other: Partial) -> float:
        """The probability that two independent partial sums together pass the last cell."""
        jointly: float = compiled.reach_together(one[1], other[1], self.cells - one[0] - other[0])
        return one[2] + (1 - one[2]) * other[2] + jointly
