"""The lognormal life of greatest likelihood, to set beside the Weibull one.

With z = slope × ln(age / oldest) + offset as the normal score of an age, the log-likelihood is concave unless the data
are truncated. Newton's method with step halving finds its peak.
"""

import math

import numpy as np

from windram.methods.kernel import kernel, subroutine
from windram.methods.lifedata.compiled import log_ratio
from windram.methods.lifedata.data import LifeData, LogAges
from windram.methods.lifedata.weibull import WeibullFit, representable_age
from windram.methods.lives import Lognormal
from windram.model import FloatArray

LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2
_MAX_EVALUATIONS = 150
# In normal scores. An interval narrower than this counts as its width times the density at its middle.
_NARROW = 1e-3
# Places in the sums: the log-likelihood, its gradient by (offset, slope), and its second derivatives.
_VALUE, _BY_OFFSET, _BY_SLOPE, _BY_OFFSET_TWICE, _BY_BOTH, _BY_SLOPE_TWICE = range(6)


def fit_lognormal(data: LifeData, start: WeibullFit) -> tuple[Lognormal, float] | None:
    """The life and its log-likelihood, or None where there is no finite maximum."""
    ages, rows = data.log_ages, data.fewest_rows
    if ages.oldest <= ages.first_failed_by and (ages.exact_count > 0 or not ages.truncated):
        return None
    # About the score of the oldest age, and the spread, that the Weibull life has.
    level = start.peak.level
    offset = 0.4 + 0.9 * level if level > -1 else 1 - math.sqrt(0.5 - 1.8 * level)
    slope = start.life.shape * 0.7 / math.sqrt(max(1.0, -level))
    survivals = _survivals(rows.entry_age, rows.last_working, rows.failed_by, rows.count, ages.oldest)
    offset, slope, log_likelihood = _climb(ages, survivals, offset, slope)
    if math.isnan(log_likelihood) or (median := representable_age(math.log(ages.oldest) - offset / slope)) is None:
        return None
    return Lognormal(median=median, sigma=1 / slope), log_likelihood


@kernel
def _survivals(
    entry_age: FloatArray, last_working: FloatArray, failed_by: FloatArray, count: FloatArray, oldest: float
) -> FloatArray:
    """Rows of (log age, power) for the factors R(age)^power of the likelihood: a late entry divides by its R."""
    rows = np.empty((2 * count.size, 2))
    used = 0
    for row in range(count.size):
        running = failed_by[row] == math.inf
        if running and last_working[row] == entry_age[row]:
            continue
        if running:
            rows[used, 0], rows[used, 1] = log_ratio(last_working[row], oldest), count[row]
            used += 1
        if entry_age[row] > 0:
            rows[used, 0], rows[used, 1] = log_ratio(entry_age[row], oldest), -count[row]
            used += 1
    return rows[:used]


@subroutine
def log_normal_tail(z: float) -> float:
    """ln P(Z > z). scipy's log_ndtr cannot be called from cached compiled code."""
    if z < 0:
        return math.log1p(-math.erfc(-z / math.sqrt(2)) / 2)
    if z < 35:
        return math.log(math.erfc(z / math.sqrt(2)) / 2)
    small = 1 / (z * z)
    return -z * z / 2 - math.log(z) - LOG_ROOT_TWO_PI + math.log1p(small * (-1 + small * (3 - 15 * small)))


@subroutine
def _add(sums: FloatArray, units: float, age: float, value: float, first: float, second: float) -> None:
    """Add a term of one score, given its derivatives by that score."""
    sums[_VALUE] += units * value
    sums[_BY_OFFSET] += units * first
    sums[_BY_SLOPE] += units * first * age
    sums[_BY_OFFSET_TWICE] += units * second
    sums[_BY_BOTH] += units * second * age
    sums[_BY_SLOPE_TWICE] += units * second * age * age


@subroutine
def _add_survival(sums: FloatArray, units: float, age: float, offset: float, slope: float) -> None:
    z = slope * age + offset
    log_tail = log_normal_tail(z)
    hazard = math.exp(-z * z / 2 - LOG_ROOT_TWO_PI - log_tail)
    _add(sums, units, age, log_tail, -hazard, hazard * (z - hazard))


@subroutine
def _add_density(sums: FloatArray, units: float, age: float, offset: float, slope: float) -> None:
    z = slope * age + offset
    _add(sums, units, age, -z * z / 2 - LOG_ROOT_TWO_PI, -z, -1.0)


@subroutine
def _add_interval(sums: FloatArray, units: float, start: float, end: float, offset: float, slope: float) -> None:
    low, high = slope * start + offset, slope * end + offset
    near, far = (
        (log_normal_tail(low), log_normal_tail(high)) if low > 0 else (log_normal_tail(-high), log_normal_tail(-low))
    )
    value = near + math.log(-math.expm1(far - near))
    at_end = math.exp(-high * high / 2 - LOG_ROOT_TWO_PI - value)
    _add(sums, units, end, value, at_end, -at_end * (high + at_end))
    if start > -math.inf:
        at_start = math.exp(-low * low / 2 - LOG_ROOT_TWO_PI - value)
        _add(sums, units, start, 0.0, -at_start, at_start * (low - at_start))
        mixed = units * at_start * at_end
        sums[_BY_OFFSET_TWICE] += 2 * mixed
        sums[_BY_BOTH] += mixed * (start + end)
        sums[_BY_SLOPE_TWICE] += 2 * mixed * start * end


@subroutine
def _sums(ages: LogAges, survivals: FloatArray, offset: float, slope: float) -> FloatArray:
    sums = np.zeros(6)
    densities = ages.exact_count
    for row in range(len(survivals)):
        _add_survival(sums, survivals[row, 1], survivals[row, 0], offset, slope)
    for row in range(len(ages.exact)):
        _add_density(sums, ages.exact[row, 1], ages.exact[row, 0], offset, slope)
    for row in range(len(ages.intervals)):
        end, width, units = ages.intervals[row, 0], ages.intervals[row, 1], ages.intervals[row, 2]
        if slope * width < _NARROW:
            _add_density(sums, units, end - width / 2, offset, slope)
            sums[_VALUE] += units * math.log(width)
            densities += units
        else:
            _add_interval(sums, units, end - width, end, offset, slope)
    sums[_VALUE] += densities * math.log(slope) - ages.exact_count * math.log(ages.oldest) - ages.exact_log_sum
    sums[_BY_SLOPE] += densities / slope
    sums[_BY_SLOPE_TWICE] -= densities / slope**2
    return sums


@kernel
def _climb(ages: LogAges, survivals: FloatArray, offset: float, slope: float) -> tuple[float, float, float]:
    """The offset, slope and log-likelihood at the peak; the last is NaN if none is reached."""
    height, by_offset, by_slope = -math.inf, 0.0, 0.0
    for _ in range(_MAX_EVALUATIONS):
        sums = _sums(ages, survivals, offset + by_offset, slope + by_slope)
        round_off = 1e-13 * (abs(sums[_VALUE]) + ages.failure_count)
        if not (math.isfinite(sums[_VALUE]) and sums[_VALUE] >= height - round_off):
            by_offset, by_slope = by_offset / 2, by_slope / 2
            continue
        offset, slope, height = offset + by_offset, slope + by_slope, sums[_VALUE]
        first, mixed, second = -sums[_BY_OFFSET_TWICE], -sums[_BY_BOTH], -sums[_BY_SLOPE_TWICE]
        concave = first > 0 and first * second > mixed * mixed
        if not concave:
            # Any positive definite matrix gives a step uphill.
            first = abs(first)
            second = mixed * mixed / first + abs(second - mixed * mixed / first)
        determinant = first * second - mixed * mixed
        by_offset = (second * sums[_BY_OFFSET] - mixed * sums[_BY_SLOPE]) / determinant
        by_slope = (first * sums[_BY_SLOPE] - mixed * sums[_BY_OFFSET]) / determinant
        if concave and abs(by_offset) < 1e-6 * (1 + abs(offset)) and abs(by_slope) < 1e-6 * slope:
            return offset + by_offset, slope + by_slope, height
    return offset, slope, math.nan
