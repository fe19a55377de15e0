"""The Weibull log-likelihood and its derivatives, compiled.

The parameters are ln(shape) and the *level*: the logarithm of the cumulative hazard at the oldest age, so that
H(age) = exp(level + shape × ln(age / oldest)). For a given shape the log-likelihood is concave in the level, with
every kind of censoring and truncation. Maximising it there leaves a *profile* in the shape alone.
"""

import math
from typing import NamedTuple

import numpy as np

from windram.methods.kernel import kernel, subroutine
from windram.methods.lifedata.compiled import MAX_ITERATIONS, TOLERANCE, newton_step
from windram.methods.lifedata.data import LogAges
from windram.model import FloatArray

# Wide enough for any two ages that floats can tell apart. A maximum at either end is no maximum.
LEAST_LOG_SHAPE = math.log(1e-4)
GREATEST_LOG_SHAPE = math.log(1e18)


class Profile(NamedTuple):
    """The best that one shape can do. Derivatives are by ln(shape)."""

    log_shape: float
    level: float
    log_likelihood: float
    slope: float
    curvature: float
    # How the best level moves with ln(shape), and the information on the level where the shape is held.
    level_drift: float
    level_information: float


class Penalty(NamedTuple):
    """Multiplies the likelihood by (shape + offset)^−power, against the upward bias of the shape in small samples."""

    power: float
    offset: float


NO_PENALTY = Penalty(0.0, 0.0)


class Section(NamedTuple):
    """The likelihood at one shape, as far as it does not depend on the level."""

    # Logarithm of the hazard that all survived spans accumulate at level zero, and its two derivatives.
    log_exposure: float
    exposure_slope: float
    exposure_curvature: float
    # Per interval, the same three for the hazard within it, and the count.
    intervals: FloatArray
    exact_count: float
    constant: float


@subroutine
def _stretch(shape: float, end: float, width: float) -> tuple[float, float, float]:
    """The share of H(end) that falls within a stretch of age, and two derivatives of the logarithm of that hazard."""
    power, depth = shape * end, shape * width
    if depth > 700:
        return 1.0, power, power
    share = -math.expm1(-depth)
    cut = depth * (1 - share) / share
    return share, power + cut, power + cut * (1 - cut - depth)


@kernel
def section_at(ages: LogAges, log_shape: float) -> Section:
    shape = math.exp(log_shape)
    spans, total, first, second = ages.spans, 0.0, 0.0, 0.0
    for row in range(len(spans)):
        share, slope, curvature = _stretch(shape, spans[row, 0], spans[row, 1])
        hazard = spans[row, 2] * share * math.exp(shape * spans[row, 0])
        total += hazard
        first += hazard * slope
        second += hazard * (slope * slope + curvature)
    intervals = np.empty((len(ages.intervals), 4))
    for row in range(len(intervals)):
        share, slope, curvature = _stretch(shape, ages.intervals[row, 0], ages.intervals[row, 1])
        intervals[row, 0] = shape * ages.intervals[row, 0] + math.log(share)
        intervals[row, 1] = slope
        intervals[row, 2] = curvature
        intervals[row, 3] = ages.intervals[row, 2]
    constant = ages.exact_count * (log_shape - math.log(ages.oldest)) + (shape - 1) * ages.exact_log_sum
    mean = first / total
    return Section(math.log(total), mean, second / total - mean * mean, intervals, ages.exact_count, constant)


@subroutine
def _failing_within(log_hazard: float) -> tuple[float, float, float]:
    """ln(1 − exp(−hazard)) and its two derivatives by ln(hazard)."""
    if log_hazard < -40:
        return log_hazard, 1.0, 0.0
    if log_hazard > 6.5:
        return 0.0, 0.0, 0.0
    hazard = math.exp(log_hazard)
    odds = math.expm1(hazard)
    slope = hazard / odds
    return -math.log1p(1 / odds), slope, slope * (1 - slope - hazard)


@kernel
def at_level(section: Section, level: float) -> tuple[float, float, float, float]:
    """The log-likelihood; the pull of the failures on the level, and its derivative; the pull of the survived spans."""
    expected = math.exp(level + section.log_exposure)
    value = section.constant + section.exact_count * level - expected
    pull, pull_slope = section.exact_count, 0.0
    for row in range(len(section.intervals)):
        term, slope, curvature = _failing_within(level + section.intervals[row, 0])
        units = section.intervals[row, 3]
        value += units * term
        pull += units * slope
        pull_slope += units * curvature
    return value, pull, pull_slope, expected


@subroutine
def best_level(section: Section, failure_count: float) -> float:
    """Where the two pulls balance; without intervals that is in closed form."""
    level = high = math.log(failure_count) - section.log_exposure
    if len(section.intervals) == 0:
        return level
    least = math.inf
    for row in range(len(section.intervals)):
        least = min(least, section.intervals[row, 0])
    low = min(-least, -1 - section.log_exposure)
    for _ in range(MAX_ITERATIONS):
        _, pull, pull_slope, _ = at_level(section, level)
        imbalance = math.log(pull) - level - section.log_exposure
        previous = level
        level, low, high = newton_step(level, imbalance, pull_slope / pull - 1, low, high, math.inf)
        if abs(level - previous) <= TOLERANCE:
            break
    return level


@kernel
def profile_at(ages: LogAges, log_shape: float, penalty: Penalty) -> Profile:
    section = section_at(ages, log_shape)
    level = best_level(section, ages.failure_count)
    value, _, pull_slope, expected = at_level(section, level)
    shape = math.exp(log_shape)
    # Holding level + log_exposure, not the level, keeps large terms from cancelling.
    slope = ages.exact_count * (1 - section.exposure_slope) + shape * ages.exact_log_sum
    curvature = shape * ages.exact_log_sum - ages.exact_count * section.exposure_curvature
    mixed = 0.0
    for row in range(len(section.intervals)):
        _, first, second = _failing_within(level + section.intervals[row, 0])
        lean, units = section.intervals[row, 1] - section.exposure_slope, section.intervals[row, 3]
        slope += units * first * lean
        curvature += units * (second * lean * lean + first * (section.intervals[row, 2] - section.exposure_curvature))
        mixed += units * second * lean
    # It underflows where a steep fixed shape lets a whole range of scales fit perfectly.
    information = max(expected - pull_slope, 1e-300)
    weight = shape / (shape + penalty.offset)
    return Profile(
        log_shape,
        level,
        value - penalty.power * math.log(shape + penalty.offset),
        slope - penalty.power * weight,
        curvature + mixed * mixed / information - penalty.power * weight * (1 - weight),
        mixed / information - section.exposure_slope,
        information,
    )


@kernel
def climb(ages: LogAges, log_shape: float, low: float, high: float, penalty: Penalty) -> Profile:
    """The peak of the profile that lies uphill from `log_shape`, or the end of the range if it rises all the way."""
    for _ in range(MAX_ITERATIONS):
        profile = profile_at(ages, log_shape, penalty)
        log_shape, low, high = newton_step(log_shape, profile.slope, profile.curvature, low, high, 1.0)
        if abs(log_shape - profile.log_shape) <= TOLERANCE:
            break
    return profile


def log_likelihood_at(ages: LogAges, log_shape: float, level: float) -> float:
    return at_level(section_at(ages, log_shape), level)[0]
