"""Which way a total is worked out: exactly as far as the work allows, and on grids beyond."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from windram.methods.system.compiled import SPLIT
from windram.methods.system.distinct_sums import DistinctSums, TooManySumsError, outcomes
from windram.methods.system.lattice import Lattice
from windram.methods.system.tables import Bracket, Table
from windram.methods.system.weighted_sum import WeightedSum

# Work is counted in multiplications, or in sums formed, never in seconds: a request always gets the same answer.
EXACT_WORK = 1e9
SUMS_WORK = 6e6
_GRID_WORK_PER_ROW, _MOST_GRID_WORK = 6e4, 8e8
_FEW_SUMS = 2**13
# A grid serves thresholds down to this share of its cap; smaller ones get a finer grid, a few times over.
_ZOOM = 1 / 4
_MOST_GRIDS = 3


def grid_work(total: WeightedSum) -> float:
    """Many failures blur a grid more, so they get more work."""
    return min(_MOST_GRID_WORK, max(1e7, _GRID_WORK_PER_ROW * total.counts.masses.size))


def brackets_for(total: WeightedSum, caps: Iterable[float], *, effort: float = 1.0) -> list[Bracket]:
    """Brackets by rising cap. The first that covers one of these positive caps is the best for it."""
    wanted = sorted(set(caps))
    exact = _exact_table(total, wanted, effort) if wanted else None
    rest = [cap for cap in wanted if exact is None or cap > exact.cap]
    grids: list[Bracket] = []
    while rest and len(grids) < _MOST_GRIDS:
        grids.insert(0, Lattice.grid(total, rest[-1], effort * grid_work(total)).bracket(rest[-1]))
        rest = [cap for cap in rest if cap < rest[-1] * _ZOOM]
    return [Bracket.exactly(exact), *grids] if exact else grids


def near_the_top(total: WeightedSum, threshold: float) -> Bracket | None:
    """The exact probability of a threshold that so few outcomes reach that a grid would blur them."""
    with suppress(TooManySumsError):
        return Bracket.exactly(DistinctSums(total, threshold, SUMS_WORK / 8).table(cap_only=True))
    return None


def caps_above_quantiles(total: WeightedSum, levels: Iterable[float]) -> dict[float, float]:
    """For each level, an amount a little above its quantile, from ever finer rough grids."""
    mean, deviation = total.counts.mean_and_deviation(total.amounts)
    smallest = float(total.amounts[0])
    pending = sorted(set(levels))
    # Cantelli's inequality.
    cap = max(smallest, 1.01 * (mean + deviation / math.sqrt(1 - pending[-1])))
    caps = {}
    while pending:
        grid = Lattice.grid(total, cap, grid_work(total) / 32)
        table = grid.table(SPLIT)
        margin = grid.width * (3 + math.sqrt(total.amounts.size))
        caps.update({level: max(smallest, min(cap, 1.01 * table.quantile(level) + margin)) for level in pending})
        pending = [level for level in pending if smallest < caps[level] < cap / 8]
        cap = max((caps[level] for level in pending), default=cap)
    return caps


def _exact_table(total: WeightedSum, caps: list[float], effort: float) -> Table | None:
    """Up to the largest of the rising caps that can be done exactly."""
    if outcomes(total, caps[-1]) <= _FEW_SUMS:
        with suppress(TooManySumsError):
            return DistinctSums(total, caps[-1], effort * SUMS_WORK).table()

    lattice, low, high = None, 0, len(caps)
    while low < high:
        middle = high - 1 if high == len(caps) and lattice is None else (low + high) // 2
        candidate = Lattice.on_common_step(total, caps[middle])
        if candidate and candidate.work() <= effort * EXACT_WORK:
            lattice, low = candidate, middle + 1
        else:
            high = middle

    table, allowance = None, effort * SUMS_WORK
    beyond_lattice = caps[low:]
    if beyond_lattice:
        # The largest serves all. Failing that, go up from the smallest while the sums stay few.
        with suppress(TooManySumsError):
            return DistinctSums(total, caps[-1], allowance).table()
        with suppress(TooManySumsError):
            for cap in beyond_lattice[:-1]:
                sums = DistinctSums(total, cap, allowance)
                table, allowance = sums.table(), sums.allowance
    if table is None and lattice:
        # Amounts beyond the cap need not lie on the step, so the lattice knows neither them nor the mean.
        mean, _ = total.counts.mean_and_deviation(total.amounts)
        table = replace(lattice.table(), cap=caps[low - 1], mean=mean)
    return table
