"""Figures as a plan's sentences write them. Ages are told in days, whatever the request's unit."""

from windram.fleet.plan.fleet_state import FleetState
from windram.methods.maintenance.remaining_life.summary import counted


def percent(probability: float) -> str:
    if probability > 0.99 or probability < 0.01:
        return "over 99%" if probability > 0.5 else "under 1%"
    return f"{probability:.0%}"


def days(hours: float) -> str:
    return counted(round(hours / 24), "day") if hours >= 240 or hours == 0 else f"{hours / 24:.2g} days"


def duration(state: FleetState, time: float | None) -> str:
    assert time is not None
    return days(time * state.unit_hours)


def years(state: FleetState, time: float) -> str:
    count = time / state.options.year
    return f"{float(f'{count:.2g}'):,.10g} years" if count >= 2 else duration(state, float(f"{time:.3g}"))


def date(state: FleetState, time: float) -> str:
    """That long after the plan's start."""
    return f"{state.after(time):%Y-%m-%d}"
