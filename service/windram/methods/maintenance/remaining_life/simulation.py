"""One plain simulation of a farm until retirement. It tunes the rule, prices it, and writes the work list."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from windram.methods.maintenance.remaining_life.grid import Grid
from windram.methods.maintenance.remaining_life.kernels import EVENT, simulate
from windram.methods.maintenance.remaining_life.recursion import Records
from windram.methods.maintenance.remaining_life.rule import Rule
from windram.model import FloatArray


@dataclass(frozen=True)
class Futures:
    """The random numbers of some runs, by run and part. A part's n-th life is the same under any rule."""

    # The cumulative hazard at which the installed part fails.
    first_hazards: FloatArray
    # Seeds the lives of the parts that follow it.
    streams: NDArray[np.uint64]

    @classmethod
    def draw(cls, runs: int, parts: int, rng: np.random.Generator) -> "Futures":
        """Each installed part's life is spread evenly over the runs (a Latin hypercube), which steadies the means."""
        strata = rng.permuted(np.broadcast_to(np.arange(runs)[:, None], (runs, parts)), axis=0)
        shares = np.minimum((strata + rng.random((runs, parts))) / runs, np.nextafter(1, 0))
        return cls(np.ascontiguousarray(-np.log1p(-shares)), rng.integers(2**64, size=(runs, parts), dtype=np.uint64))

    def __getitem__(self, runs: slice) -> "Futures":
        return Futures(self.first_hazards[runs], self.streams[runs])


@dataclass(frozen=True)
class Runs:
    # One for each run. Their mean is the expected present cost; their spread is far less than the real one.
    present_costs: FloatArray
    # `EVENT`s, by run and time.
    events: Records
    # For each installed part, the first step in which a trip would want it, in any run.
    wanted_from: FloatArray


def run_rule(grid: Grid, rule: Rule, hazards: FloatArray, futures: Futures, *, log: bool = True) -> Runs:
    """Parts fail by `hazards`, which need not be those that the rule was made for."""
    runs = len(futures.streams)
    present_costs, wanted_from = np.empty(runs), np.full(grid.size, np.inf)
    room = runs * grid.size * (2 + grid.years // 2) if log else 0
    while True:
        events = np.empty(room, EVENT)
        count = simulate(
            rule.rows,
            grid.kind_costs,
            rule.values,
            rule.scarcity,
            rule.farm,
            rule.budgets,
            rule.orders,
            hazards,
            futures.first_hazards,
            futures.streams,
            present_costs,
            wanted_from,
            events,
        )
        if count <= room or not log:
            return Runs(present_costs, events[:count], wanted_from)
        room = count


def run_without_failures(grid: Grid, rule: Rule) -> Runs:
    futures = Futures(np.ones((1, grid.size)), np.zeros((1, grid.size), np.uint64))
    return run_rule(grid, rule, np.zeros_like(grid.mean_hazards), futures)
