"""The rule that decides each trip's work, and the few prices that set it.

A part's recursion gives its gain from being replaced now and not at a later chance. A trip enters the turbines whose
gains pay for their access, most urgent first, and a crew is sent when the gains pay for the trip.
"""

import math
from dataclasses import dataclass

import numpy as np

from windram.methods.maintenance.remaining_life.grid import CREWS_IN_A_STEP, Grid
from windram.methods.maintenance.remaining_life.kernels import CHANCES, FARM, SCARCITY
from windram.methods.maintenance.remaining_life.recursion import Records, never_replaced, solve, with_free_trips
from windram.model import FloatArray, Input


class Prices(Input):
    """Each is without unit and relative to the farm, so that the defaults are a fair start for any farm."""

    crew_rate: float = 0.5
    """How often a part expects a crew at the farm, as a multiple of the others' failures if all are left alone."""
    entry_rate: float = 0.5
    """The same for its turbine being entered anyway, from the other parts of that turbine."""
    access_sharing: float = 0.3
    """A part that has its turbine entered expects to bear access / (parts in the turbine) to this power."""
    trip_sharing: float = 0.4
    """The same for a trip of its own, with the parts in the farm."""
    entry_margin: float = 1.0
    """A turbine is entered when its gains exceed this many times its access."""
    crew_margin: float = 1.0
    """A crew is sent when the gains exceed this many times its trip."""
    failure_credit: float = 0.1
    """Share of a failure's trip that the work it takes along pays back."""
    first_slot_price: float = 0.0
    """Price of a place on a trip now, as a share of the trip's cost for each place."""
    slot_price: float = 0.0
    """The same once the backlog has cleared."""
    first_money_price: float = 0.0
    """Premium on each unit of the budget now."""
    money_price: float = 0.0
    """The same once the backlog has cleared."""
    backlog_years: float = 2.0
    """Time in which the first prices fall most of the way to the later ones."""
    closing_years: float = 1.0
    """Time before retirement in which the prices of both limits fall to nothing."""
    pacing: float = 1.0
    """How readily the premium is waived when money would be left at the year's end."""


@dataclass(frozen=True)
class Rule:
    """Everything that the simulation decides by."""

    rows: Records
    values: Records
    scarcity: Records
    farm: np.void
    # What each year leaves for work that is not yet ordered.
    budgets: FloatArray
    orders: Records


def make_rule(grid: Grid, prices: Prices | None, *, limited: bool = True) -> Rule:
    """Without prices, it does what is ordered and no other preventive work."""
    problem = grid.problem if limited else grid.problem.without_limits()
    slots, budget = problem.max_parts_per_trip, problem.annual_preventive_budget
    farm, scarcity = np.zeros(1, FARM)[0], np.zeros(grid.steps, SCARCITY)
    farm["mobilisation"], farm["access"], farm["discount"] = (
        problem.mobilisation_cost,
        problem.access_cost,
        grid.discount,
    )
    farm["steps_a_year"], farm["crew_gap"] = grid.steps_a_year, 1 / CREWS_IN_A_STEP
    farm["slots"] = grid.size + 1 if slots is None else slots
    budgets = np.full(grid.years, np.inf) if budget is None else budget - grid.ordered_spend
    rows, chances = never_replaced(grid.rows), with_free_trips(grid)
    if prices is not None:
        rows, chances = grid.rows, _chances(grid, prices)
        farm["entry_gain"] = prices.entry_margin * problem.access_cost
        farm["crew_gain"] = prices.crew_margin * problem.mobilisation_cost
        scarcity["failure_credit"] = problem.mobilisation_cost * min(prices.failure_credit, 1) * (1 - 1 / grid.size)
        if slots:
            farm["slot_weight"] = 1 / slots / (grid.steps_a_year if budget else 1)
            path = _price_path(grid, prices, prices.first_slot_price, prices.slot_price)
            scarcity["slot"] = path * problem.mobilisation_cost / slots
        if budget:
            farm["money_weight"], farm["pacing"] = 1 / budget, prices.pacing
            path = _price_path(grid, prices, prices.first_money_price, prices.money_price)
            # One year's money is all alike.
            scarcity["money"] = path[np.arange(grid.steps) // grid.steps_a_year * grid.steps_a_year]
    values = solve(grid, grid.mean_risks, chances, scarcity, rows).values
    return Rule(rows, values, scarcity, farm, budgets, grid.orders)


def _price_path(grid: Grid, prices: Prices, first: float, later: float) -> FloatArray:
    years = np.arange(grid.steps) / grid.steps_a_year
    closing = -np.expm1((years - grid.steps / grid.steps_a_year) / prices.closing_years)
    return np.asarray((later + (first - later) * np.exp(-years / prices.backlog_years)) * closing)


def _chances(grid: Grid, prices: Prices) -> Records:
    problem, installed = grid.problem, grid.rows[: grid.size]
    rate = _failure_rate(grid)
    sharing = np.array([kind.sharing for kind in grid.kinds])
    replaceable = max(int(np.isfinite(installed["allowed_from"]).sum()), 1)
    chances = np.zeros(len(grid.kinds), CHANCES)
    chances["crew"] = -math.expm1(-prices.crew_rate * rate * (grid.size - 1))
    chances["entered"] = -np.expm1(-prices.entry_rate * rate * (sharing - 1))
    chances["access"] = problem.access_cost * sharing**-prices.access_sharing
    chances["trip"] = problem.mobilisation_cost * replaceable**-prices.trip_sharing
    return chances


def _failure_rate(grid: Grid) -> float:
    """Roughly, the failures of one part in a step if all are left alone: first failures over the time until them."""
    survival = np.exp(-grid.mean_hazards[: grid.size])
    return float((1 - survival[:, -1]).sum() / survival[:, :-1].sum())
