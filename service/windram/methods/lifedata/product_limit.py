"""What exact and suspended ages show without a distribution: the Kaplan-Meier curve, and median ranks."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import special

from windram.methods.kernel import kernel
from windram.methods.lifedata.data import LifeData
from windram.model import FloatArray


def risk_table(data: LifeData) -> FloatArray:
    """A row for each distinct age at failure: the age, the units that failed at it, and the units then at risk."""
    # The stable sort is quick on ages that are in order already.
    by_exit = data.last_working.argsort(kind="stable" if data.merged else None)
    by_entry = data.entry_age.argsort() if data.log_ages.truncated else by_exit
    return _risk_table(data.entry_age, data.last_working, data.failed_by, data.count, by_entry, by_exit)


def kaplan_meier(table: FloatArray, *, confidence: float = 0.95, orders: FloatArray | None = None) -> FloatArray:
    """Four rows: age, reliability just after it, and Greenwood's lower and upper bound, taken on ln(−ln R).

    `orders` picks steps by their ascending numbers, counted from one; by default all are given.
    """
    return _kaplan_meier(
        table, np.arange(1.0, len(table) + 1) if orders is None else orders, float(special.ndtri((1 + confidence) / 2))
    )


@kernel
def adjusted_ranks(table: FloatArray, orders: FloatArray, unit_count: float) -> FloatArray:
    """Two rows: the age and Johnson's rank of the failures with these ascending numbers, counted from one."""
    points = np.empty((2, orders.size))
    rank = counted = 0.0
    point = 0
    for step in range(len(table)):
        failed, at_risk = table[step, 1], table[step, 2]
        increment = (unit_count + 1 - rank) / (at_risk + 1)
        while point < orders.size and orders[point] <= counted + failed:
            points[0, point] = table[step, 0]
            points[1, point] = rank + increment * (orders[point] - counted)
            point += 1
        rank += increment * failed
        counted += failed
    return points


def median_ranks(ranks: FloatArray, unit_count: float) -> FloatArray:
    """Benard's approximation to the failed fraction at a rank."""
    return (ranks - 0.3) / (unit_count + 0.4)


@kernel
def _risk_table(
    entry_age: FloatArray,
    last_working: FloatArray,
    failed_by: FloatArray,
    count: FloatArray,
    by_entry: NDArray[np.intp],
    by_exit: NDArray[np.intp],
) -> FloatArray:
    table = np.empty((count.size, 3))
    steps = entered = left = 0
    at_risk = 0.0
    while left < count.size:
        age = last_working[by_exit[left]]
        while entered < count.size:
            row = by_entry[entered]
            if last_working[row] > entry_age[row]:
                if entry_age[row] >= age:
                    break
                at_risk += count[row]
            entered += 1
        failed = leaving = 0.0
        while left < count.size and last_working[by_exit[left]] == age:
            row = by_exit[left]
            if failed_by[row] == age:
                failed += count[row]
            if entry_age[row] < age or failed_by[row] == age:
                leaving += count[row]
                # A unit that fails on entering is at risk for that one moment.
                at_risk += count[row] if entry_age[row] == age else 0.0
            left += 1
        if failed > 0:
            table[steps, 0], table[steps, 1], table[steps, 2] = age, failed, at_risk
            steps += 1
        at_risk -= leaving
    return table[:steps]


@kernel
def _kaplan_meier(table: FloatArray, orders: FloatArray, reach: float) -> FloatArray:
    curve = np.empty((4, orders.size))
    log_reliability = variance = last_log = last_variance = 0.0
    point = 0
    for step in range(len(table)):
        failed, at_risk = table[step, 1], table[step, 2]
        log_reliability += math.log1p(-failed / at_risk)
        variance += failed / (at_risk * (at_risk - failed))
        # Once the curve is at zero it has no variance, and the last upper bound still holds.
        if log_reliability > -math.inf:
            last_log, last_variance = log_reliability, variance
        if point < orders.size and orders[point] == step + 1:
            spread = math.exp(reach * math.sqrt(last_variance) / -last_log) if last_log < 0 else 1.0
            curve[0, point], curve[1, point] = table[step, 0], math.exp(log_reliability)
            curve[2, point], curve[3, point] = math.exp(log_reliability * spread), math.exp(last_log / spread)
            point += 1
    return curve
