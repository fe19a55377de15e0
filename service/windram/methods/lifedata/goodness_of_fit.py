"""Tests whether failures fall over the ages as a fitted Weibull life expects: Neyman's smooth test, on the hazard.

After Peña, "Smooth goodness-of-fit tests for composite hypothesis in hazard based models". The ages are cut into
narrow cells, each with the failures seen and those expected of the units then at risk, so censoring and late entry
need no allowance. The statistic adds up how far the differences follow a bend, an S and a double bend, after taking
out all that refitting the shape and the scale could explain.
"""

import math

import numpy as np
from scipy import special

from windram.methods.kernel import kernel, subroutine
from windram.methods.lifedata.data import LogAges
from windram.methods.lifedata.results import GoodnessOfFit
from windram.methods.lifedata.weibull import WeibullFit
from windram.model import FloatArray

LEAST_FAILURES = 5
# Fewer failures could not show a double bend, and looking for one would only weaken the test.
_FAILURES_FOR_DOUBLE_BEND = 25
_CELLS = 96
# The first cell reaches down to age zero, and holds at most about this share of the expected failures.
_FIRST_CELL_SHARE = 0.01
# Rows of the table of cells. Each sum has a part within the cell, and a count of stretches that span it whole.
_EXCESS, _EXCESS_SPANNING, _VARIANCE, _VARIANCE_SPANNING, _LOWER_EDGE = range(5)


def goodness_of_fit(fit: WeibullFit) -> GoodnessOfFit | None:
    """None with too few failures. A fixed shape is tested too, since it was not fitted."""
    failures = fit.ages.failure_count
    if failures < LEAST_FAILURES:
        return None
    fitted, patterns = 1 if fit.shape_is_fixed else 2, 5 if failures >= _FAILURES_FOR_DOUBLE_BEND else 4
    statistic, freedom = _statistic(_cells(fit.ages, fit.life.shape, fit.peak.level), fitted, patterns)
    if not (freedom and math.isfinite(statistic)):
        return None
    # With few failures it runs above its χ² distribution, the more so as more units failed. Found by simulation.
    statistic /= 1 + (0.75 + 2 * failures / (failures + fit.ages.suspension_count)) * freedom / failures
    return GoodnessOfFit(statistic=statistic, degrees_of_freedom=freedom, p_value=special.chdtrc(freedom, statistic))


@kernel
def _cells(ages: LogAges, shape: float, level: float) -> FloatArray:
    """The cells are even in ln(age). In the end `_EXCESS` is the failures seen less those expected."""
    spans, intervals = ages.spans, ages.intervals
    earliest = 0.0
    for row in range(len(spans)):
        earliest = min(earliest, spans[row, 0] - spans[row, 1])
    failed_share = ages.failure_count / (ages.failure_count + ages.suspension_count)
    lowest = max(earliest, min(math.log(_FIRST_CELL_SHARE * failed_share) - level, -1.0) / shape)
    per_log_age = _CELLS / -lowest
    table = np.zeros((5, _CELLS))
    for cell in range(1, _CELLS):
        table[_LOWER_EDGE, cell] = math.exp(level + shape * (lowest + cell / per_log_age))
    for row in range(len(ages.exact)):
        table[_EXCESS, _cell_at((ages.exact[row, 0] - lowest) * per_log_age)] += ages.exact[row, 1]
    for row in range(len(spans) + len(intervals)):
        stretches, index = (spans, row) if row < len(spans) else (intervals, row - len(spans))
        end, width, units = stretches[index, 0], stretches[index, 1], stretches[index, 2]
        at_end = math.exp(level + shape * end)
        within = at_end if width == math.inf else -at_end * math.expm1(-shape * width)
        excess, variance = -units, units
        if row >= len(spans):
            if not 1e-200 < within < 300:
                continue
            # The variance is an upper bound, so wide intervals make the test cautious, never rash.
            excess = units / math.expm1(within)
            variance = excess * (within / -math.expm1(-within) - 1)
        first, last = _cell_at((end - width - lowest) * per_log_age), _cell_at((end - lowest) * per_log_age)
        in_first, in_last = 0.0, within
        if first < last:
            in_first, in_last = table[_LOWER_EDGE, first + 1] - (at_end - within), at_end - table[_LOWER_EDGE, last]
        for sum_row, weight in ((_EXCESS, excess), (_VARIANCE, variance)):
            table[sum_row, first] += weight * in_first
            table[sum_row, last] += weight * in_last
            if first + 1 < last:
                table[sum_row + 1, first + 1] += weight
                table[sum_row + 1, last] -= weight
    for sum_row in (_EXCESS, _VARIANCE):
        spanning = 0.0
        for cell in range(_CELLS - 1):
            spanning += table[sum_row + 1, cell]
            table[sum_row, cell] += spanning * (table[_LOWER_EDGE, cell + 1] - table[_LOWER_EDGE, cell])
    return table


@subroutine
def _cell_at(position: float) -> int:
    return int(min(position, _CELLS - 1.0)) if position > 0 else 0


@kernel
def _statistic(table: FloatArray, fitted: int, patterns: int) -> tuple[float, int]:
    """The statistic and its degrees of freedom.

    The patterns are the scale's, the shape's, and Legendre's polynomials of degree 2 to 4. Those run over the share of
    the expected failures, so that they bend where the data are.
    """
    total = passed = 0.0
    for cell in range(_CELLS):
        total += table[_VARIANCE, cell]
    basis = np.empty((5, _CELLS))
    for cell in range(_CELLS):
        x = (2 * passed + table[_VARIANCE, cell]) / total - 1
        passed += table[_VARIANCE, cell]
        basis[0, cell], basis[1, cell] = 1.0, cell / _CELLS
        basis[2, cell], basis[3, cell], basis[4, cell] = x * x, x * (x * x - 0.6), x * x * (x * x - 6 / 7)
    statistic, freedom = 0.0, 0
    for pattern in range(patterns):
        score = variance = 0.0
        for cell in range(_CELLS):
            score += basis[pattern, cell] * table[_EXCESS, cell]
            variance += basis[pattern, cell] * basis[pattern, cell] * table[_VARIANCE, cell]
        if not variance > 1e-9 * total:
            continue
        if pattern >= fitted:
            statistic, freedom = statistic + score * score / variance, freedom + 1
        # Gram and Schmidt: the later patterns keep only what this one does not explain.
        for later in range(pattern + 1, patterns):
            shared = 0.0
            for cell in range(_CELLS):
                shared += basis[later, cell] * basis[pattern, cell] * table[_VARIANCE, cell]
            for cell in range(_CELLS):
                basis[later, cell] -= shared / variance * basis[pattern, cell]
    return statistic, freedom
