"""A present cost that no schedule can beat: the sum of each part's own optimum, once nothing couples the parts.

Trips are free, and a turbine's access is shared by all its parts. Two Lagrangian terms then tighten it:
- Each place on a trip has a price. A planned trip costs at least its places; a failure is paid for those on its trip.
- Each year's preventive spending bears a premium, and the premium on the whole budget is paid back.
Any such prices give a true bound, so a short search for good ones is enough.
"""

import numpy as np
from scipy import optimize

from windram.methods.maintenance.remaining_life.grid import Grid
from windram.methods.maintenance.remaining_life.kernels import SCARCITY
from windram.methods.maintenance.remaining_life.recursion import solve, with_free_trips
from windram.model import FloatArray, Input

_SECONDS_TO_SEARCH = 0.25
_FEWEST_TRIES, _MOST_TRIES = 16, 120
_GREATEST_PREMIUM = 50.0


class BoundPrices(Input):
    """Each moves from its first value to its later one over `backlog_years`."""

    # As shares of the most that a place may cost.
    first_slot: float = 0.0
    slot: float = 0.0
    first_money: float = 0.0
    money: float = 0.0
    backlog_years: float = 2.0
    # Before retirement, in which the premium on money falls to nothing.
    closing_years: float = 1.0


def lower_bound(grid: Grid, risks: FloatArray, prices: BoundPrices) -> float:
    problem, steps = grid.problem, np.arange(grid.steps)
    years, slots = steps / grid.steps_a_year, problem.max_parts_per_trip
    slots = grid.size if slots is None else min(slots, grid.size)
    early = np.exp(-years / prices.backlog_years)

    scarcity = np.zeros(grid.steps, SCARCITY)
    shares = prices.slot + (prices.first_slot - prices.slot) * early
    scarcity["slot"] = shares * problem.mobilisation_cost / max(slots, 1)
    scarcity["failure_credit"] = scarcity["slot"] * min(slots, grid.size - 1)

    refund = 0.0
    if problem.annual_preventive_budget is not None:
        closing = -np.expm1((years - years[-1] - 1 / grid.steps_a_year) / prices.closing_years)
        path = (prices.money + (prices.first_money - prices.money) * early) * closing * grid.discount**steps
        # In present money, and the same throughout a year.
        premiums = path[:: grid.steps_a_year]
        scarcity["money"] = premiums[steps // grid.steps_a_year] / grid.discount**steps
        refund = float(premiums @ np.maximum(problem.annual_preventive_budget, grid.ordered_spend))

    # An order binds no part to its date.
    rows = grid.rows.copy()
    rows["allowed_from"][grid.orders["part"][:-1]] = 0
    rows["allowed_from"] = np.floor(rows["allowed_from"])
    return solve(grid, risks, with_free_trips(grid), scarcity, rows).cost - refund


def tightest_prices(grid: Grid) -> BoundPrices:
    problem = grid.problem

    def bound(prices: BoundPrices) -> float:
        return lower_bound(grid, grid.mean_risks, prices)

    tried = [BoundPrices(first_slot=share, slot=share) for share in (0.0, 0.5, 1.0)]
    # By name: where to start, the first step, and the range.
    ranges: dict[str, tuple[float, float, float, float]] = {}
    if problem.max_parts_per_trip is not None:
        ranges |= {"first_slot": (0.9, -0.4, 0.0, 1.0), "slot": (0.2, 0.3, 0.0, 1.0)}
    if problem.annual_preventive_budget is not None:
        ranges |= {"first_money": (0.8, 0.6, 0.0, _GREATEST_PREMIUM), "money": (0.2, 0.3, 0.0, _GREATEST_PREMIUM)}
        ranges |= {"closing_years": (1.5, 1.5, 0.05, 30.0)}
    if ranges:
        ranges |= {"backlog_years": (2.0, 2.0, 0.05, 30.0)}
        start, step, lowest, highest = np.transpose(list(ranges.values()))

        def prices_at(point: FloatArray) -> BoundPrices:
            return BoundPrices(**dict(zip(ranges, point.tolist(), strict=True)))

        tries = int(np.clip(_SECONDS_TO_SEARCH / grid.recursion_seconds, _FEWEST_TRIES, _MOST_TRIES))
        found = optimize.minimize(
            lambda point: -bound(prices_at(point)),
            start,
            method="Nelder-Mead",
            bounds=optimize.Bounds(lowest, highest),
            options={"maxfev": tries, "initial_simplex": np.vstack([start, start + np.diag(step)])},
        )
        tried.append(prices_at(found.x))
    return max(tried, key=bound)
