"""Kernels that give single counts of failures, laid end to end as `compiled` describes."""

import numpy as np

from windram.methods.kernel import kernel, subroutine
from windram.methods.system.compiled import IntArray
from windram.model import FloatArray


@subroutine
def _rise(failures: int, parts: float, odds: float, repeats: bool) -> float:
    """P(failures + 1) / P(failures), for a Poisson or a binomial count."""
    return (parts if repeats else parts - failures) * odds / (failures + 1)


@kernel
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


@kernel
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


@kernel
def block_counts(probabilities: FloatArray, block: int) -> FloatArray:
    """For each `block` events in turn, the probabilities that 0, 1, … of them happen."""
    masses = np.zeros(probabilities.size + (probabilities.size + block - 1) // block)
    for event in range(probabilities.size):
        start, known = event // block * (block + 1), event % block
        if known == 0:
            masses[start] = 1.0
        happens, fewer = probabilities[event], 0.0
        for index in range(start, start + known + 2):
            masses[index], fewer = masses[index] * (1 - happens) + fewer * happens, masses[index]
    return masses
