"""A turbine's mean year, from the hours that a fleet's status log spent in each condition."""

from collections.abc import Iterator

import polars as pl

from windram.errors import InvalidInputError
from windram.fleet.stop_rules import Categories
from windram.methods.decision.inputs import CurrentHours, Derate
from windram.model import HOURS_PER_YEAR, Caveat, Fraction, Input

# Stops for work on the turbine. Every other stop that counts is a fault.
REPAIR_CATEGORIES = ["scheduled_maintenance", "planned_corrective_action", "suspended"]
# Stops that no maintenance prevents.
OUTSIDE_CATEGORIES = [
    "out_of_environmental_specification",
    "out_of_electrical_specification",
    "requested_shutdown",
    "force_majeure",
]
_NOTABLE_SHARE = 0.05

_CONDITION, _CATEGORY = pl.col("condition"), pl.col("category")


class HourRules(Input):
    """How the hours of a status log become a turbine's year."""

    excused_categories: Categories = []
    """With `from_fleet`: stops of these categories count as neither available nor stopped. By default all count."""
    degraded_lost_fraction: Fraction | None = None
    """With `from_fleet`: share of the output that is lost while a turbine runs degraded, which a log does not say."""


def yearly_hours(hours: pl.DataFrame, rules: HourRules) -> tuple[CurrentHours, list[Caveat]]:
    """`hours` has the columns condition, category and hours. Unknown time is taken to be like the known."""

    def per_year(chosen: pl.Expr) -> float:
        return float(hours.filter(chosen)["hours"].sum()) / known * HOURS_PER_YEAR

    known = float(hours.filter(_CONDITION != "unknown")["hours"].sum())
    counted = (_CONDITION == "down") & ~_CATEGORY.is_in(rules.excused_categories)
    running = _CONDITION.is_in(["up", "degraded"])
    if not known or not per_year(counted | running):
        raise InvalidInputError(
            "no_information",
            "No status log gives hours that count for these turbines in this window. Import one, post `coverage` for "
            "events that were posted, choose another `start` and `end`, or give `current` instead.",
            pointer="/from_fleet",
        )
    degraded, lost_fraction = per_year(_CONDITION == "degraded"), rules.degraded_lost_fraction
    current = CurrentHours(
        available_hours=per_year(running),
        fault_hours=per_year(counted & ~_CATEGORY.is_in(REPAIR_CATEGORIES)),
        repair_hours=per_year(counted & _CATEGORY.is_in(REPAIR_CATEGORIES)),
        derates=[Derate(hours=degraded, lost_fraction=lost_fraction)] if degraded and lost_fraction else [],
    )
    outside = per_year(counted & _CATEGORY.is_in(OUTSIDE_CATEGORIES))
    return current, list(_caveats(current, outside, unpriced=degraded if lost_fraction is None else 0.0))


def _caveats(current: CurrentHours, outside: float, *, unpriced: float) -> Iterator[Caveat]:
    if outside > _NOTABLE_SHARE * current.stopped_hours:
        yield Caveat(
            code="outside_stops_counted",
            message=f"Of the fault hours, {outside:,.1f} a year are stops for weather, the grid or on request, which "
            "maintenance does not prevent. To leave them out, list their categories in `excused_categories`.",
        )
    if unpriced:
        yield Caveat(
            code="degraded_hours_unpriced",
            message=f"A turbine runs degraded for {unpriced:,.1f} hours a year, which count as full output here. Give "
            "`degraded_lost_fraction` to price them.",
        )
