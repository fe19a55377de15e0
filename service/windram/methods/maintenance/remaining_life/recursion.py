"""Each part on its own, solved backwards from retirement: its cost, and what replacing it gains at any time and age."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from windram.methods.maintenance.remaining_life.grid import Grid
from windram.methods.maintenance.remaining_life.kernels import CHANCES, SCARCITY, VALUE, recurse
from windram.model import FloatArray

Records = NDArray[np.void]


@dataclass(frozen=True)
class Solution:
    # The sum of the installed parts' present costs.
    cost: float
    # `VALUE` by row and step.
    values: Records


def solve(
    grid: Grid, risks: FloatArray, chances: Records, scarcity: Records | None = None, rows: Records | None = None
) -> Solution:
    rows = grid.rows if rows is None else rows
    scarcity = np.zeros(grid.steps, SCARCITY) if scarcity is None else scarcity
    new_costs, costs = np.zeros((len(grid.kinds), grid.steps + 1)), np.zeros(len(rows))
    values = np.zeros((len(rows), grid.steps + 1), VALUE)
    recurse(rows, grid.size, grid.kind_costs, chances, scarcity, risks, grid.discount, new_costs, values, costs)
    return Solution(float(costs[: grid.size].sum()), values)


def with_free_trips(grid: Grid) -> Records:
    """A crew is always at the farm, and every part of a turbine shares its access."""
    chances = np.zeros(len(grid.kinds), CHANCES)
    chances["crew"] = 1
    chances["access"] = [grid.problem.access_cost / kind.sharing for kind in grid.kinds]
    return chances


def never_replaced(rows: Records, count: int | None = None) -> Records:
    """The same rows, with no preventive work on the first `count`, or on any."""
    rows = rows.copy()
    rows["allowed_from"][:count] = np.inf
    return rows


def run_to_failure_cost(grid: Grid, risks: FloatArray) -> float:
    return solve(grid, risks, with_free_trips(grid), rows=never_replaced(grid.rows)).cost
