"""The distribution of downtime or of cost."""

from collections.abc import Sequence

import numpy as np

from windram.methods.system.counts import RESOLVED
from windram.methods.system.results import Exceedance, RiskQuantile, TotalDistribution
from windram.methods.system.system import System
from windram.methods.system.tables import NEARLY, Bracket, Table, tidy
from windram.methods.system.tabulation import brackets_for, caps_above_quantiles, near_the_top
from windram.methods.system.weighted_sum import WeightedSum
from windram.model import Bounds, FloatArray

CURVE_POINTS = 200
_CURVE_LEVEL = 0.9999
_CURVE_EFFORT = 1 / 16
_MOST_TRIES_NEAR_THE_TOP = 5


def total_distribution(
    system: System, amounts: FloatArray, *, thresholds: Sequence[float], levels: Sequence[float]
) -> TotalDistribution:
    """`amounts` is what one failure of each row adds."""
    largest = float(system.largest(amounts).sum())
    found = {
        threshold: _certain(threshold, float(threshold == 0))
        for threshold in thresholds
        if threshold == 0 or threshold * NEARLY > largest
    }
    if largest == 0:
        nothing = Bracket.exactly(Table(np.zeros(1), np.array([1.0, 0.0]), cap=1.0, mean=0.0))
        quantiles = [quantile for level in levels if (quantile := nothing.quantile(level))]
        curve = [_certain(0.0, 1.0)]
    else:
        total = WeightedSum.by_amount(system.shallow, amounts)
        caps = caps_above_quantiles(total, [*levels, _CURVE_LEVEL])
        asked = sorted(set(thresholds) - found.keys())
        # Far beyond the curve the shallow counts would be worked through in vain.
        near = [threshold for threshold in asked if threshold <= 4 * caps[_CURVE_LEVEL]]
        brackets = brackets_for(total, near, [caps[level] for level in levels])
        found |= {row.threshold: row for row in _read(brackets, near) if (row.bounds.lower or 0) >= RESOLVED}
        quantiles = [_quantile(total, brackets, level, caps[level]) for level in levels]
        curve = _curve(total, brackets, caps[_CURVE_LEVEL])
        if far := [threshold for threshold in asked if threshold not in found]:
            found |= {row.threshold: row for row in _far_tail(system, amounts, far, largest)}
    exceedance = [found[threshold] for threshold in thresholds]
    bounds = [row.bounds for row in exceedance] + [row.expected_shortfall_bounds for row in quantiles]
    return TotalDistribution(
        mean=system.expected_failures @ amounts,
        standard_deviation=system.deep.mean_and_deviation(amounts)[1],
        quantiles=quantiles,
        exceedance=exceedance,
        curve=curve,
        exact=all(pair.lower == pair.upper for pair in bounds),
    )


def _certain(threshold: float, probability: float) -> Exceedance:
    return Exceedance(threshold=threshold, probability=probability, bounds=Bounds(lower=probability, upper=probability))


def _read(brackets: list[Bracket], thresholds: list[float]) -> list[Exceedance]:
    """Each of the rising thresholds from the first bracket that covers it."""
    rows: list[Exceedance] = []
    for bracket in brackets:
        if covered := [threshold for threshold in thresholds[len(rows) :] if threshold <= bracket.cap]:
            rows += bracket.exceedance(np.array(covered))
    return rows


def _far_tail(system: System, amounts: FloatArray, thresholds: list[float], largest: float) -> list[Exceedance]:
    total = WeightedSum.by_amount(system.deep, amounts)
    counts = total.counts
    within_floats = ((counts.least.reshape(counts.sizes.shape) + counts.sizes - 1) @ total.amounts).max()
    reached = [threshold for threshold in thresholds if threshold * NEARLY <= within_floats]
    rows = _read(brackets_for(total, reached), reached)
    for index in range(len(rows))[::-1][:_MOST_TRIES_NEAR_THE_TOP]:
        blurred = rows[index].bounds.lower != rows[index].bounds.upper
        if blurred and reached[index] > largest / 2 and (bracket := near_the_top(total, reached[index])):
            (rows[index],) = bracket.exceedance(np.array([reached[index]]))
    return rows + [_certain(threshold, 0.0) for threshold in thresholds[len(reached) :]]


def _quantile(total: WeightedSum, brackets: list[Bracket], level: float, cap: float) -> RiskQuantile:
    while True:
        for bracket in brackets:
            if (bracket.exact or bracket.cap >= cap) and (quantile := bracket.quantile(level)):
                return quantile
        # The rough grid put it too low, as it may where the level falls on a jump of the distribution.
        cap *= 2
        brackets[:] = sorted(brackets + brackets_for(total, [], [cap]), key=lambda bracket: bracket.cap)


def _curve(total: WeightedSum, brackets: list[Bracket], top: float) -> list[Exceedance]:
    covering = [bracket for bracket in brackets if bracket.cap >= top]
    bracket = (covering or brackets_for(total, [], [top], effort=_CURVE_EFFORT))[0]
    table = bracket.estimate
    thresholds = np.linspace(0, top, CURVE_POINTS + 1)
    if bracket.exact:
        taken = table.values[(table.at_least[:-1] > table.at_least[1:]) & (table.values <= top)]
        if taken.size <= CURVE_POINTS:
            thresholds = np.union1d([0.0], taken)
    return bracket.exceedance(np.array([tidy(threshold) for threshold in thresholds.tolist()]))
