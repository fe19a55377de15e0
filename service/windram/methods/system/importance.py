"""How much likelier a bad outcome is with each component than without it (Mensah and Dueñas-Osorio, Eq. 6 and 7).

Leaving out row i joins the sum of the rows before it to the sum of those after it. One sweep each way gives all of
them, with no division, so the work is that of about three runs for any number of rows.
"""

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Protocol, TypeVar

import numpy as np

from windram.methods.system.counts import RESOLVED, Counts
from windram.methods.system.distinct_sums import DistinctSums, TooManySumsError
from windram.methods.system.lattice import Lattice, common_step
from windram.methods.system.system import System
from windram.methods.system.tables import NEARLY, midway
from windram.methods.system.tabulation import EXACT_WORK, SUMS_WORK, grid_work, sums_may_be_quicker
from windram.methods.system.weighted_sum import WeightedSum, rising_rows
from windram.model import FloatArray

_MOST_CELLS_HELD = 30_000_000
_SMALLEST_DIVISOR = 1e-295
# Scores that agree this closely share a rank.
_TIE = 1e-11

Partial = TypeVar("Partial")


class _Sums(Protocol[Partial]):
    def nothing(self) -> Partial: ...
    def add(self, partial: Partial, scenario: int, row: int) -> Partial: ...
    def reach(self, one: Partial, other: Partial) -> float: ...


@dataclass(frozen=True)
class Importance:
    """One measure, for every row."""

    ratios: list[float | None]
    ranks: list[int | None]
    # Of the bad outcome, with every row; None where no outcome was named.
    probability: float | None = None
    exact: bool = True


def failures_importance(system: System) -> Importance:
    """For at least one failure, which has a closed form."""
    scenarios = system.scenarios
    hazards = scenarios.hazards * scenarios.parts
    others = _sum_of_others(hazards)
    with_all = float(scenarios.weights @ -np.expm1(-hazards.sum(axis=1)))
    without = scenarios.weights @ -np.expm1(-others)
    # In a farm every ratio rounds to 1. The logarithm of what each row adds to the probability still tells them apart.
    with np.errstate(divide="ignore"):
        added = np.log(scenarios.weights)[:, np.newaxis] + np.log(-np.expm1(-hazards)) - others
    scores = np.logaddexp.reduce(added, axis=0) if system.correlation else hazards[0]
    return _importance(with_all, without, scores, exact=True)


def total_importance(system: System, amounts: FloatArray | None, threshold: float | None) -> Importance:
    """For a total of `amounts` that is at least the threshold."""
    rows = system.hazards.size
    if amounts is None or threshold is None:
        return Importance([None] * rows, [None] * rows)
    largest = system.largest(amounts)
    if threshold == 0 or largest.sum() < threshold * NEARLY:
        certain = np.full(rows, float(threshold == 0))
        return _importance(float(threshold == 0), certain, certain, exact=True)
    within_reach = _sum_of_others(largest) >= threshold * NEARLY
    with_all, without, exact = _reaching(system.shallow, amounts, threshold)
    if without[within_reach].min(initial=with_all) < RESOLVED:
        with_all, without, exact = _reaching(system.deep, amounts, threshold)
    without = np.where(within_reach, without, 0.0)
    return _importance(with_all, without, -without, exact=exact)


def _reaching(counts: Counts, amounts: FloatArray, threshold: float) -> tuple[float, FloatArray, bool]:
    """P(total ≥ threshold), the same without each row, and whether they are exact."""
    total = WeightedSum.by_row(counts, amounts)
    threshold = max(threshold, float(total.amounts[0]))
    lattice = Lattice.on_common_step(total, threshold)
    work = lattice.work() if lattice and _cells_held(lattice) <= _MOST_CELLS_HELD else math.inf
    found, exact = None, True
    if sums_may_be_quicker(total, threshold, work):
        with suppress(TooManySumsError):
            found = _leave_each_out(DistinctSums(total, threshold, 2 * SUMS_WORK), total.counts)
    if found is None and lattice and work <= EXACT_WORK / 2:
        found = _leave_each_out(lattice, total.counts)
    if found is None:
        step = common_step(total.amounts, 2 * threshold)
        edge = float(midway(np.array(threshold), step * (step < threshold)))
        found, exact = _leave_each_out(Lattice.grid(total, edge, grid_work(total) / 2), total.counts), False
    with_all, without_rising = found
    without = np.full(amounts.size, with_all)
    without[rising_rows(amounts)] = without_rising
    return with_all, without, exact


def _cells_held(lattice: Lattice) -> float:
    return 2 * math.sqrt(lattice.units.size) * lattice.cells


def _leave_each_out(sums: _Sums[Partial], counts: Counts) -> tuple[float, FloatArray]:
    rows = counts.rows
    # Only the sum before each block of rows is kept, and the rest made again, so memory grows with √rows.
    block = math.isqrt(rows)
    with_all, without = 0.0, np.zeros(rows)
    for scenario, weight in enumerate(counts.weights.tolist()):
        before_block = [partial := sums.nothing()]
        for row in range((rows - 1) // block * block):
            partial = sums.add(partial, scenario, row)
            if (row + 1) % block == 0:
                before_block.append(partial)
        after = sums.nothing()
        for start in reversed(range(0, rows, block)):
            in_block = range(start, min(start + block, rows))
            before = [before_block.pop()]
            for row in in_block[:-1]:
                before.append(sums.add(before[-1], scenario, row))
            for row in reversed(in_block):
                without[row] += weight * sums.reach(before.pop(), after)
                after = sums.add(after, scenario, row)
        with_all += weight * sums.reach(sums.nothing(), after)
    return with_all, without


def _sum_of_others(terms: FloatArray) -> FloatArray:
    """Along the last axis. Subtracting each term from the sum would lose the small ones, and fail on infinities."""
    others = np.zeros_like(terms)
    others[..., 1:] += np.cumsum(terms[..., :-1], axis=-1)
    others[..., :-1] += np.cumsum(terms[..., :0:-1], axis=-1)[..., ::-1]
    return others


def _importance(with_all: float, without: FloatArray, scores: FloatArray, *, exact: bool) -> Importance:
    if with_all < _SMALLEST_DIVISOR:
        return Importance([None] * without.size, [None] * without.size, 0.0, exact)
    ratios = [max(1.0, with_all / rest) if rest >= _SMALLEST_DIVISOR else None for rest in without.tolist()]
    order = np.argsort(-scores)
    ordered = scores[order]
    tiers = np.empty(scores.size)
    tiers[order] = np.cumsum(np.append(0, ~np.isclose(ordered[1:], ordered[:-1], rtol=_TIE, atol=0)))
    return Importance(ratios, (np.searchsorted(np.sort(tiers), tiers) + 1).tolist(), with_all, exact)
