"""When each turbine retires, for a plan that reaches until then."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from windram.fleet.plan.fleet_state import FleetState
from windram.methods.maintenance.remaining_life.grid import MAX_YEARS

DESIGN_LIFE_YEARS, FEWEST_YEARS_LEFT = 25, 5


@dataclass(frozen=True)
class Retirement:
    at: datetime
    # Whether neither the request nor the fleet gives the date.
    assumed: bool


def retirements(state: FleetState) -> dict[str, Retirement]:
    """By turbine in service. A date beyond a schedule's reach, such as a placeholder, counts as the end of it."""
    farthest, found = state.as_of + timedelta(days=365 * MAX_YEARS - 1), {}
    for name, commissioned_at, own in state.turbines.select("name", "commissioned_at", "decommissioned_at").rows():
        if given := state.options.retires_at or own:
            found[name] = Retirement(min(given, farthest), assumed=False)
        else:
            soonest = _years_after(state.as_of, FEWEST_YEARS_LEFT)
            by_design = _years_after(commissioned_at, DESIGN_LIFE_YEARS) if commissioned_at else soonest
            found[name] = Retirement(max(by_design, soonest), assumed=True)
    return found


def _years_after(time: datetime, years: int) -> datetime:
    # In years of 365 days, as everywhere in a plan, so that the last year of a schedule is no stub of leap days.
    return time + timedelta(days=365 * years)
