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
_EFFORT_FOR_CAPS = 1 / 8
_MOST_TRIES = 12
_LEAST_GRID_WORK, _MOST_GRID_WORK = 5e6, 5e8
_MULTIPLICATIONS_PER_SUM, _SUMS_OF_A_TRIAL = 500, 2**16
# A grid serves thresholds down to this share of its cap; smaller ones get a finer grid, a few times over.
_ZOOM = 1 / 4
_MOST_GRIDS = 3


def grid_work(total: WeightedSum) -> float:
    """Many failures blur a grid more, so they get more work."""
    return min(_MOST_GRID_WORK, _LEAST_GRID_WORK + 200 * total.counts.masses.size**2)


def brackets_for(
    total: WeightedSum, thresholds: Iterable[float], caps: Iterable[float] = (), *, effort: float = 1.0
) -> list[Bracket]:
    """Brackets by rising cap. The first that covers one of these positive amounts is the best for it.

    More work goes into an exact answer at `thresholds` than up to the other `caps`.
    """
    # Every threshold up to the smallest amount asks the same.
    thresholds = [max(threshold, float(total.amounts[0])) for threshold in thresholds]
    efforts = dict.fromkeys(caps, effort * _EFFORT_FOR_CAPS) | dict.fromkeys(thresholds, effort)
    wanted = sorted(efforts)
    exact = _exact_table(total, efforts, effort * SUMS_WORK) if wanted else None
    rest = [cap for cap in wanted if exact is None or cap > exact.cap]
    grids: list[Bracket] = []
    while rest and len(grids) < _MOST_GRIDS:
        grids.insert(0, Lattice.grid(total, rest[-1], effort * grid_work(total)).bracket(rest[-1]))
        rest = [cap for cap in rest if cap < rest[-1] * _ZOOM]
    return [Bracket.exactly(exact), *grids] if exact else grids


def near_the_top(total: WeightedSum, threshold: float) -> Bracket | None:
    """The exact probability of a threshold that so few outcomes reach that a grid would blur them."""
    table = _on_distinct_sums(total, threshold, SUMS_WORK, cap_only=True)
    return Bracket.exactly(table) if table else None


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


def _exact_table(total: WeightedSum, efforts: dict[float, float], allowance: float) -> Table | None:
    """Up to the largest of the caps that can be done exactly, with the effort that it is worth."""
    caps = sorted(efforts, reverse=True)
    # Of many caps, a spread of them is tried.
    for cap in caps[:: math.ceil(len(caps) / _MOST_TRIES)]:
        lattice = Lattice.on_common_step(total, cap)
        work = lattice.work() if lattice else math.inf
        worth_a_try = cap == caps[0] or efforts[cap] == max(efforts.values())
        if (
            worth_a_try
            and sums_may_be_quicker(total, cap, work)
            and (table := _on_distinct_sums(total, cap, allowance))
        ):
            return table
        if lattice and work <= efforts[cap] * EXACT_WORK:
            # Amounts beyond the cap need not lie on the step, so the lattice knows neither them nor the mean.
            return replace(lattice.table(), cap=cap, mean=total.counts.mean_and_deviation(total.amounts)[0])
    return None


def sums_may_be_quicker(total: WeightedSum, cap: float, lattice_work: float) -> bool:
    """Whether to try the distinct sums before a lattice."""
    return lattice_work > _MULTIPLICATIONS_PER_SUM * min(outcomes(total, cap), _SUMS_OF_A_TRIAL)


def _on_distinct_sums(total: WeightedSum, cap: float, allowance: float, *, cap_only: bool = False) -> Table | None:
    with suppress(TooManySumsError):
        return DistinctSums(total, cap, allowance).table(cap_only=cap_only)
    return None
