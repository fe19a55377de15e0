"""Prices the events of simulated runs, and sums them by year or over the horizon."""

import numpy as np
from numpy.typing import NDArray

from windram.methods.maintenance.remaining_life.grid import Grid
from windram.methods.maintenance.remaining_life.results import HorizonRuns, Limit
from windram.methods.maintenance.remaining_life.simulation import Runs
from windram.model import FloatArray


class Ledger:
    """Each public array has an entry for each event."""

    def __init__(self, grid: Grid, runs: Runs) -> None:
        problem, events = grid.problem, runs.events
        self._grid, self._runs, self._events = grid, len(runs.present_costs), events
        self._component = grid.components[events["part"]]
        self._year = (events["at"] // grid.steps_a_year).astype(np.intp)
        failure, preventive, after_failure, after_preventive = np.array(
            [
                (c.failure_cost, c.preventive_cost or 0, c.failure_downtime_cost, c.preventive_downtime_cost)
                for c in problem.components
            ]
        ).T[:, self._component]
        self.failed = events["failed"]
        shared = events["new_turbine"] * problem.access_cost + events["new_trip"] * problem.mobilisation_cost
        self.preventive_cost = np.where(self.failed, 0.0, preventive + shared)
        self.downtime_cost = np.where(self.failed, after_failure, after_preventive)
        self.cost = self.preventive_cost + self.downtime_cost + self.failed * (failure + problem.mobilisation_cost)
        self.present_cost = self.cost * grid.discount ** events["at"]

    def by_year(self, amounts: NDArray[np.generic]) -> FloatArray:
        """By run and year."""
        return self._summed(amounts, self._year, self._grid.years)

    def work_by_component(self) -> FloatArray:
        """The preventive replacements of all runs."""
        return np.bincount(self._component, ~self.failed, len(self._grid.problem.components)).astype(np.float64)

    def over_horizon(self) -> HorizonRuns:
        grid = self._grid
        within = self._events["at"] < grid.in_steps(grid.problem.horizon)
        kinds = len(grid.problem.components)
        return HorizonRuns(
            cost=self._summed(self.cost * within)[:, 0],
            downtime_cost=self._summed(self.downtime_cost * within)[:, 0],
            trips=self._summed((self.failed | self._events["new_trip"]) & within)[:, 0],
            failures=self._summed(self.failed & within, self._component, kinds),
            preventive_actions=self._summed(~self.failed & within, self._component, kinds),
        )

    def runs_beyond_limits(self) -> dict[Limit, int]:
        """How many runs would break each of the problem's limits."""
        problem, beyond = self._grid.problem, dict[Limit, int]()
        if problem.max_parts_per_trip is not None:
            trip = np.cumsum(self.failed | self._events["new_trip"])
            crowded = np.bincount(trip, ~self.failed)[trip] > problem.max_parts_per_trip
            beyond["max_parts_per_trip"] = int(np.count_nonzero(self._summed(crowded)))
        if problem.annual_preventive_budget is not None:
            overspent = self.by_year(self.preventive_cost) > problem.annual_preventive_budget
            beyond["annual_preventive_budget"] = int(np.count_nonzero(overspent.any(axis=1)))
        return beyond

    def _summed(self, amounts: NDArray[np.generic], column: NDArray[np.intp] | int = 0, columns: int = 1) -> FloatArray:
        cells = self._events["run"].astype(np.intp) * columns + column
        sums = np.bincount(cells, amounts.astype(np.float64), self._runs * columns)
        return sums.astype(np.float64).reshape(self._runs, columns)
