"""The jobs within the horizon: the planned work if nothing fails, and what the next failure's trip would take."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from windram.methods.maintenance.remaining_life.grid import Grid
from windram.methods.maintenance.remaining_life.ledger import Ledger
from windram.methods.maintenance.remaining_life.rule import Prices, make_rule
from windram.methods.maintenance.remaining_life.simulation import run_without_failures
from windram.methods.maintenance.remaining_life.worth import worths_at
from windram.model import FloatArray


@dataclass(frozen=True)
class Jobs:
    """An entry for each installed part. Times are in steps, and infinite where there is none."""

    due: FloatArray
    # Whether a crew is sent for it.
    planned: NDArray[np.bool_]
    # From when a failure's trip would want it.
    wanted_from: FloatArray
    worths: FloatArray

    @property
    def listed(self) -> NDArray[np.bool_]:
        return np.isfinite(self.due)


def list_jobs(grid: Grid, prices: Prices | None, *, limited: bool = True) -> Jobs:
    rule, horizon = make_rule(grid, prices, limited=limited), grid.in_steps(grid.problem.horizon)
    quiet = run_without_failures(grid, rule)
    events = quiet.events[quiet.events["at"] < horizon]
    due = np.full(grid.size, np.inf)
    np.minimum.at(due, events["part"], events["at"])
    planned = np.isfinite(due)
    # A lone part has no other part's failure to wait for.
    wanted_from = np.where((quiet.wanted_from < horizon) & (grid.size > 1), quiet.wanted_from, np.inf)

    waiting = np.where(planned, np.inf, wanted_from)
    ledger = Ledger(grid, quiet)
    spent = ledger.by_year(ledger.preventive_cost * (quiet.events["at"] < horizon))[0]
    taken = _next_trip(grid, waiting, int(rule.farm["slots"]), rule.budgets + grid.ordered_spend - spent)
    due[taken] = waiting[taken]
    return Jobs(due, planned, wanted_from, worths_at(grid, due))


def _next_trip(grid: Grid, wanted_from: FloatArray, slots: int, money: FloatArray) -> list[int]:
    """Those that fit on one trip and in what the planned work leaves of each year's money, the earliest first."""
    worths, installed = worths_at(grid, wanted_from), grid.rows[: grid.size]
    taken: list[int] = []
    entered: dict[int, set[float]] = defaultdict(set)
    for part in np.lexsort((-worths, wanted_from))[: np.isfinite(wanted_from).sum()].tolist():
        year, turbine = int(wanted_from[part] // grid.steps_a_year), installed["turbine"][part]
        # A trip may come before the turbine's other parts are due, and then pays for access again.
        access = grid.problem.access_cost * (wanted_from[part] not in entered[turbine])
        cost = grid.kind_costs["spend"][installed["kind"][part]] + access
        if len(taken) < slots and cost <= money[year] and worths[part] > 0:
            taken.append(part)
            entered[turbine].add(wanted_from[part])
            money[year] -= cost
    return taken
