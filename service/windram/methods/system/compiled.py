"""Convolution kernels. They only add and multiply probabilities, so a tail keeps its digits however small it is.

A distribution on whole cells is its first cell and the probabilities from there on. Many of them lie end to end in
one array, the n-th from `starts[n]` to `starts[n + 1]`. Ends that fall below `floor` are dropped.
"""

import math

import numpy as np
from numba import njit
from numpy.typing import NDArray

from windram.model import FloatArray

IntArray = NDArray[np.int64]

# How an amount between two cells is placed. SPLIT shares it between both, so that the mean is kept.
DOWN, UP, SPLIT = 0, 1, 2
DEEPEST = 1e-305

# Products are formed this much too large, because subnormal numbers are slow on many processors.
_LIFT = 2.0**1020
# Cells of a sum that are finished together, while they are in the first-level cache.
_TILE = 2048

_kernel = njit(cache=True, nogil=True, error_model="numpy", fastmath={"contract"})


@_kernel
def _rise(failures: int, parts: float, odds: float, repeats: bool) -> float:
    """P(failures + 1) / P(failures), for a Poisson or a binomial count."""
    return (parts if repeats else parts - failures) * odds / (failures + 1)


@_kernel
def count_ranges(parts: FloatArray, odds: FloatArray, repeats: bool, floors: FloatArray) -> tuple[IntArray, IntArray]:
    """The least and the most failures of each count whose probability, beside the mode's, is above its floor."""
    least, most = np.empty(odds.size, np.int64), np.empty(odds.size, np.int64)
    for row in range(odds.size):
        n, x = parts[row], odds[row]
        low = high = int(n * x if repeats else min(n, (n + 1) * (1 - 1 / (1 + x))))
        height = 1.0
        while low > 0 and height > floors[row] * _rise(low - 1, n, x, repeats):
            low -= 1
            height /= _rise(low, n, x, repeats)
        height = 1.0
        while (repeats or high < n) and height * _rise(high, n, x, repeats) > floors[row]:
            height *= _rise(high, n, x, repeats)
            high += 1
        least[row], most[row] = low, high
    return least, most


@_kernel
def count_masses(parts: FloatArray, odds: FloatArray, repeats: bool, least: IntArray, starts: IntArray) -> FloatArray:
    masses = np.empty(starts[-1])
    for row in range(odds.size):
        # The mode may be up to 1 / DEEPEST times higher than the first count, and the last as much lower again.
        height = total = masses[starts[row]] = 0.01
        for index in range(starts[row] + 1, starts[row + 1]):
            height *= _rise(least[row] + index - starts[row] - 1, parts[row], odds[row], repeats)
            masses[index] = height
            total += height
        for index in range(starts[row], starts[row + 1]):
            masses[index] /= total
    return masses


@_kernel
def _add_multiple(target: FloatArray, source: FloatArray, factor: float) -> None:
    for index in range(source.size):
        target[index] += factor * source[index]


@njit(cache=True, nogil=True, fastmath={"reassoc"})
def _sum(masses: FloatArray) -> float:
    total = 0.0
    for index in range(masses.size):
        total += masses[index]
    return total


@_kernel
def _convolve(
    first: int, masses: FloatArray, shifts: IntArray, weights: FloatArray, cells: int, floor: float
) -> tuple[int, FloatArray, float]:
    """Add a term that is each of the rising `shifts` with its weight. Also gives the mass that passes the cells."""
    beyond, passing, edge = 0.0, 0.0, masses.size
    end = first + shifts[0]
    for term in range(shifts.size):
        kept = max(0, min(edge, cells - first - shifts[term]))
        passing += _sum(masses[kept:edge])
        beyond += weights[term] * passing
        edge = kept
        if kept:
            end = first + shifts[term] + kept
    total = np.empty(end - first - shifts[0])
    for start in range(0, total.size, _TILE):
        tile = total[start : start + _TILE]
        for index in range(tile.size):
            tile[index] = 0.0
        for term in range(shifts.size):
            offset = shifts[term] - shifts[0] - start
            low, high = max(0, offset), min(tile.size, offset + masses.size)
            if low < high:
                _add_multiple(tile[low:high], masses[low - offset : high - offset], weights[term] * _LIFT)
        for index in range(tile.size):
            tile[index] = (tile[index] if tile[index] > DEEPEST * _LIFT else 0.0) * (1 / _LIFT)
    low, high = 0, total.size
    while high > 0 and total[high - 1] < floor:
        high -= 1
    while low < high and total[low] < floor:
        low += 1
    return first + shifts[0] + low, total[low:high], beyond


@_kernel
def add_counts(
    starts: IntArray, least: IntArray, masses: FloatArray, rows: IntArray, groups: IntArray, floors: FloatArray
) -> tuple[IntArray, IntArray, FloatArray]:
    """The sum of each group of counts. The n-th group is `rows[groups[n] : groups[n + 1]]`."""
    sum_starts, sum_least = np.zeros(groups.size, np.int64), np.empty(groups.size - 1, np.int64)
    room = groups.size
    for row in rows:
        room += starts[row + 1] - starts[row] - 1
    sums = np.empty(room)
    unbounded = np.int64(2**62)
    shifts = np.arange(min(masses.size, 2**22))
    for group in range(groups.size - 1):
        first, total = np.int64(0), np.ones(1)
        batch_first, batch = np.int64(0), np.ones(1)
        for index in range(groups[group], groups[group + 1]):
            row = rows[index]
            weights = masses[starts[row] : starts[row + 1]]
            batch_first, batch, _ = _convolve(
                batch_first + least[row], batch, shifts[: weights.size], weights, unbounded, floors[group]
            )
            # Short counts are summed among themselves first, where their tails fall away sooner.
            if batch.size > 32 + total.size // 8 or index == groups[group + 1] - 1:
                first, total, _ = _convolve(
                    first + batch_first, total, shifts[: batch.size], batch, unbounded, floors[group]
                )
                batch_first, batch = np.int64(0), np.ones(1)
        sum_least[group], sum_starts[group + 1] = first, sum_starts[group] + total.size
        for index in range(total.size):
            sums[sum_starts[group] + index] = total[index]
    return sum_starts, sum_least, sums[: sum_starts[-1]]


@_kernel
def add_row(
    first: int, masses: FloatArray, least: int, counts: FloatArray, unit: float, rounding: int, cells: int, floor: float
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
    first, masses, beyond = _convolve(first, masses, shifts[:terms], weights[:terms], cells, floor)
    return first, masses, beyond, mean


@_kernel
def add_rows(
    starts: IntArray, least: IntArray, counts: FloatArray, units: FloatArray, rounding: int, cells: int, floor: float
) -> tuple[int, FloatArray, float, float]:
    """`add_row` for every row in turn, from a total of zero."""
    first, masses, beyond, mean = np.int64(0), np.ones(1), 0.0, 0.0
    for row in range(units.size):
        first, masses, passed, added = add_row(
            first, masses, least[row], counts[starts[row] : starts[row + 1]], units[row], rounding, cells, floor
        )
        beyond += passed
        mean += added
    return first, masses, beyond, mean


@_kernel
def reach_together(one: FloatArray, other: FloatArray, needed: int) -> float:
    """The probability that an index drawn from each adds up to at least `needed`."""
    edge = max(0, min(other.size, needed))
    tail, total = _sum(other[edge:]), 0.0
    for index in range(max(0, needed - other.size), one.size):
        if 0 <= needed - index < edge:
            tail += other[needed - index]
        total += one[index] * tail
    return total
