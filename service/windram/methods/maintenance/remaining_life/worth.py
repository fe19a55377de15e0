"""What a job is worth: the present cost that it saves, against leaving the part until it fails."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from windram.methods.maintenance.remaining_life.grid import Grid
from windram.methods.maintenance.remaining_life.problem import Problem
from windram.methods.maintenance.remaining_life.recursion import never_replaced, solve, with_free_trips
from windram.model import FloatArray


def job_worths(problem: Problem, due_in: Sequence[float | None]) -> FloatArray:
    """The worth of replacing each part at its time, or zero where that is None. It needs no simulation."""
    grid = Grid(problem)
    due = [due_in[index] for index in grid.order]
    worths = np.empty(grid.size)
    worths[grid.order] = worths_at(grid, np.array([np.inf if at is None else grid.in_steps(at) for at in due]))
    return worths


def worths_at(grid: Grid, due: FloatArray) -> FloatArray:
    """The same in the grid's order and steps, with infinity for no job.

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
