"""Convolution kernels. They only add and multiply probabilities, so a tail keeps its digits however small it is.

A distribution on whole cells is its first cell and the probabilities from there on. Many of them lie end to end in
one array, the n-th from `starts[n]` to `starts[n + 1]`. Ends that fall below `floor` are dropped.
"""

import math
from functools import partial
from typing import cast

import numpy as np
from numba import uint64
from numpy.typing import NDArray

from windram.methods.kernel import kernel, subroutine
from windram.model import FloatArray

IntArray = NDArray[np.int64]

# How an amount between two cells is placed. SPLIT shares it between both, so that the mean is kept.
DOWN, UP, SPLIT = 0, 1, 2
DEEPEST = 1e-305

# Products are formed this much too large, because subnormal numbers are slow on many processors.
_LIFT = 2.0**1020
# Cells of a sum that are finished together, while they are in the first-level cache.
_TILE = 2048
# For a plain constant, numba would compile each callee once more.
_ORIGIN, _UNBOUNDED = cast(int, np.int64(0)), cast(int, np.int64(2**62))

# A product and a sum may be fused into one step, which rounds once.
_FUSED = {"contract"}


@partial(subroutine, fastmath=_FUSED)
def _add_terms(tile: FloatArray, start: int, masses: FloatArray, shifts: IntArray, weights: FloatArray) -> None:
    """Add each shifted and weighted copy of `masses` to the cells of a sum from `start` on.

    Four copies are added at once where they overlap, which saves most stores. Unsigned indices let the loops vectorise.
    """
    for term in range(0, shifts.size, 4):
        shared_low = shared_high = tile.size
        if term + 3 < shifts.size:
            low, high = max(0, shifts[term + 3] - start), min(tile.size, shifts[term] - start + masses.size)
            if low < high:
                shared_low, shared_high = low, high
                a, b = weights[term] * _LIFT, weights[term + 1] * _LIFT
                c, d = weights[term + 2] * _LIFT, weights[term + 3] * _LIFT
                i, j = start - shifts[term], start - shifts[term + 1]
                k, m = start - shifts[term + 2], start - shifts[term + 3]
                for cell in range(low, high):
                    tile[uint64(cell)] += (
                        a * masses[uint64(cell + i)]
                        + b * masses[uint64(cell + j)]
                        + c * masses[uint64(cell + k)]
                        + d * masses[uint64(cell + m)]
                    )
        for single in range(term, min(term + 4, shifts.size)):
            offset, weight = shifts[single] - start, weights[single] * _LIFT
            low, high = max(0, offset), min(tile.size, offset + masses.size)
            for cell in range(low, min(high, shared_low)):
                tile[uint64(cell)] += weight * masses[uint64(cell - offset)]
            for cell in range(max(low, shared_high), high):
                tile[uint64(cell)] += weight * masses[uint64(cell - offset)]


@partial(subroutine, fastmath={"reassoc"})
def _sum(masses: FloatArray) -> float:
    total = 0.0
    for index in range(masses.size):
        total += masses[index]
    return total


@partial(subroutine, fastmath=_FUSED)
def _convolve(
    first: int, masses: FloatArray, shifts: IntArray, weights: FloatArray, cells: int, floor: float, room: FloatArray
) -> tuple[int, FloatArray, float]:
    """Add a term that is each of the rising `shifts` with its weight. Also gives the mass that passes the cells.

    The sum is written to `room` if it fits, since fresh memory costs more than the arithmetic.
    """
    beyond, passing, edge = 0.0, 0.0, masses.size
    end = first + shifts[0]
    for term in range(shifts.size):
        kept = max(0, min(edge, cells - first - shifts[term]))
        passing += _sum(masses[kept:edge])
        beyond += weights[term] * passing
        edge = kept
        if kept:
            end = first + shifts[term] + kept
    size = end - first - shifts[0]
    total = room[:size] if size <= room.size else np.empty(size)
    for start in range(0, total.size, _TILE):
        tile = total[start : start + _TILE]
        for index in range(tile.size):
            tile[index] = 0.0
        _add_terms(tile, shifts[0] + start, masses, shifts, weights)
        for index in range(tile.size):
            tile[index] = (tile[index] if tile[index] > DEEPEST * _LIFT else 0.0) * (1 / _LIFT)
    low, high = 0, total.size
    while high > 0 and total[high - 1] < floor:
        high -= 1
    while low < high and total[low] < floor:
        low += 1
    return first + shifts[0] + low, total[low:high], beyond


@partial(kernel, fastmath=_FUSED)
def add_counts(
    starts: IntArray, least: IntArray, masses: FloatArray, rows: IntArray, groups: IntArray, floors: FloatArray
) -> tuple[IntArray, IntArray, FloatArray]:
    """The sum of each group of counts. The n-th group is `rows[groups[n] : groups[n + 1]]`."""
    sum_starts, sum_least = np.zeros(groups.size, np.int64), np.empty(groups.size - 1, np.int64)
    room = groups.size
    for row in rows:
        room += starts[row + 1] - starts[row] - 1
    sums = np.empty(room)
    no_room, shifts = np.empty(0), np.arange(min(room, 2**22))
    for group in range(groups.size - 1):
        first, total = _ORIGIN, np.ones(1)
        batch_first, batch = _ORIGIN, np.ones(1)
        for index in range(groups[group], groups[group + 1]):
            row = rows[index]
            weights = masses[starts[row] : starts[row + 1]]
            batch_first, batch, _ = _convolve(
                batch_first + least[row], batch, shifts[: weights.size], weights, _UNBOUNDED, floors[group], no_room
            )
            # Short counts are summed among themselves first, where their tails fall away sooner.
            if batch.size > 32 + total.size // 8 or index == groups[group + 1] - 1:
                first, total, _ = _convolve(
                    first + batch_first, total, shifts[: batch.size], batch, _UNBOUNDED, floors[group], no_room
                )
                batch_first, batch = _ORIGIN, np.ones(1)
        sum_least[group], sum_starts[group + 1] = first, sum_starts[group] + total.size
        for index in range(total.size):
            sums[sum_starts[group] + index] = total[index]
    return sum_starts, sum_least, sums[: sum_starts[-1]]


@partial(kernel, fastmath=_FUSED)
def add_row(
    first: int,
    masses: FloatArray,
    least: int,
    counts: FloatArray,
    unit: float,
    rounding: int,
    cells: int,
    floor: float,
    room: FloatArray,
) -> tuple[int, FloatArray, float, float]:
    """Add a count of failures of `unit` cells each. Also gives the mass that passes the cells, and the mean added."""
    shifts, weights = np.empty(2 * counts.size, np.int64), np.empty(2 * counts.size)
    terms, mean = 0, 0.0
    for index in range(counts.size):
        position = (least + index) * unit
        below = np.floor(position)
        upper_share = position - below if rounding == SPLIT else 1.0 if rounding == UP and position > below else 0.0
        mean += counts[index] * (below + upper_share)
        for above in range(2):
            weight = counts[index] * (upper_share if above else 1 - upper_share)
            shift = math.floor(min(below + above, cells))
            if weight == 0:
                continue
            if terms > 1 and shifts[terms - 2] == shift:
                weights[terms - 2] += weight
            elif terms > 0 and shifts[terms - 1] == shift:
                weights[terms - 1] += weight
            else:
                shifts[terms], weights[terms] = shift, weight
                terms += 1
    first, masses, beyond = _convolve(first, masses, shifts[:terms], weights[:terms], cells, floor, room)
    return first, masses, beyond, mean


@partial(kernel, fastmath=_FUSED)
def add_rows(
    starts: IntArray, least: IntArray, counts: FloatArray, units: FloatArray, rounding: int, cells: int, floor: float
) -> tuple[int, FloatArray, float, float]:
    """`add_row` for every row in turn, from a total of zero."""
    first, masses, beyond, mean = _ORIGIN, np.ones(1), 0.0, 0.0
    rooms = np.empty((2, cells))
    for row in range(units.size):
        row_counts = counts[starts[row] : starts[row + 1]]
        first, masses, passed, added = add_row(
            first, masses, least[row], row_counts, units[row], rounding, cells, floor, rooms[row % 2]
        )
        beyond += passed
        mean += added
    return first, masses, beyond, mean


@partial(kernel, fastmath=_FUSED)
def reach_together(one: FloatArray, other: FloatArray, needed: int) -> float:
    """The probability that an index drawn from each adds up to at least `needed`."""
    edge = max(0, min(other.size, needed))
    tail, total = _sum(other[edge:]), 0.0
    for index in range(max(0, needed - other.size), one.size):
        if 0 <= needed - index < edge:
            tail += other[needed - index]
        total += one[index] * tail
    return total
