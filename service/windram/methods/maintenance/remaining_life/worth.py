"""What a job is worth: the present cost that it saves, against leaving the part until it fails."""

from collections import defaultdict

import numpy as np

from windram.methods.maintenance.remaining_life.grid import Grid
from windram.methods.maintenance.remaining_life.recursion import never_replaced, solve, with_free_trips
from windram.model import FloatArray


def worths_at(grid: Grid, due: FloatArray) -> FloatArray:
    """The worth of replacing each installed part at its step, or zero where that is infinite.

    Either way, later parts are replaced at their best times. A job counts only if the part lasts until it is due.
    Jobs that are due together in one turbine share its access by what they gain.
    """
    installed = grid.rows[: grid.size]
    gains = solve(grid, grid.mean_risks, with_free_trips(grid), rows=never_replaced(grid.rows, grid.size)).values[
        "gain"
    ]
    jobs = np.flatnonzero(due < installed["end"])
    at = np.maximum(due, 0)[jobs]
    before = at.astype(int)
    # At retirement a new part is worth nothing.
    last = -grid.kind_costs["preventive_cost"][installed["kind"][jobs]]
    after = np.where(before + 1 < installed["end"][jobs], gains[jobs, before + 1], last)
    passed = (at - before) / (np.minimum(before + 1, installed["end"][jobs]) - before)
    worths = np.zeros(grid.size)
    worths[jobs] = gains[jobs, before] * (1 - passed) + after * passed

    visits = defaultdict(list)
    for job in jobs:
        visits[installed["turbine"][job], due[job]].append(job)
    for together in visits.values():
        weights = np.maximum(worths[together], 1e-9)
        worths[together] -= grid.problem.access_cost * weights / weights.sum()
    worths[jobs] *= (grid.survival(np.maximum(due, 0)))[jobs] * grid.discount**at
    return worths
