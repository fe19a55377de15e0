"""Traces the line of equal likelihood around a Weibull fit, compiled."""

import math

import numpy as np

from windram.methods.kernel import kernel, subroutine
from windram.methods.lifedata.compiled import MAX_ITERATIONS, TOLERANCE, newton_step
from windram.methods.lifedata.data import LogAges
from windram.methods.lifedata.weibull_likelihood import Penalty, Section, at_level, best_level, profile_at, section_at
from windram.model import FloatArray


@kernel
def shape_limit(ages: LogAges, start: float, end: float, first_step: float, height: float, penalty: Penalty) -> float:
    """The ln(shape) between `start` and `end` at which the profile has fallen to `height`; `end` if it never does."""
    direction = math.copysign(1.0, end - start)
    low, high = 0.0, abs(end - start)
    distance = min(first_step, 1.0, high)
    for _ in range(MAX_ITERATIONS):
        profile = profile_at(ages, start + direction * distance, penalty)
        previous = distance
        distance, low, high = newton_step(
            distance, profile.log_likelihood - height, direction * profile.slope, low, high, 1.0
        )
        if abs(distance - previous) <= TOLERANCE:
            break
    return end if abs(end - start) - distance < 1e-6 else start + direction * distance


@subroutine
def _level_limit(section: Section, best: float, direction: float, height: float, failure_count: float) -> float:
    value, _, pull_slope, expected = at_level(section, best)
    drop = value - height
    if not drop > 1e-8:
        return best
    # By then the survived spans, or the failures, are sure to have cost more than the drop.
    log_expected = best + section.log_exposure
    low, high = 0.0, math.log(failure_count * (1 + abs(log_expected)) + drop) + 3 - log_expected
    if direction < 0:
        high = drop + 5
        for row in range(len(section.intervals)):
            high = max(high, drop + 5 + best + section.intervals[row, 0])
    distance = min(math.sqrt(2 * drop / (expected - pull_slope)), high)
    for _ in range(MAX_ITERATIONS):
        value, pull, _, expected = at_level(section, best + direction * distance)
        previous = distance
        distance, low, high = newton_step(distance, value - height, direction * (pull - expected), low, high, math.inf)
        if abs(distance - previous) <= 1e-7:
            break
    return best + direction * distance


@kernel
def trace(ages: LogAges, lowest: float, highest: float, steps: int, height: float, penalty: Penalty) -> FloatArray:
    """Rows ln(shape) and level of 2 × steps points, at even angles around the line, which is close to an ellipse."""
    points = np.empty((2, 2 * steps))
    for step in range(steps + 1):
        log_shape = (lowest + highest) / 2 - (highest - lowest) / 2 * math.cos(math.pi * step / steps)
        section = section_at(ages, log_shape)
        best = best_level(section, ages.failure_count)
        unpenalised = height + penalty.power * math.log(math.exp(log_shape) + penalty.offset)
        for direction in (1.0, -1.0):
            if step != (steps if direction > 0 else 0):
                column = step if direction > 0 else 2 * steps - step
                points[0, column] = log_shape
                points[1, column] = _level_limit(section, best, direction, unpenalised, ages.failure_count)
    return points


@subroutine
def greatest_around(values: FloatArray, sign: float, smooth: bool) -> float:
    """The greatest of sign × values around the loop; on a smooth loop, the top of a parabola through three points."""
    top = 0
    for index in range(values.size):
        if sign * values[index] > sign * values[top]:
            top = index
    before, peak, after = sign * values[top - 1], sign * values[top], sign * values[(top + 1) % values.size]
    bend = 2 * peak - before - after
    return float(peak + (after - before) ** 2 / (8 * bend) if smooth and 0 < bend < math.inf else peak)
