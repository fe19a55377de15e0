"""A schedule as the route returns it, and the detail from which a fleet's plan is written."""

from dataclasses import dataclass
from typing import Literal

from windram.model import Bounds, FloatArray, Output, Result, TimeUnit

ScheduledAction = Literal["replace", "replace_on_next_trip"]
Limit = Literal["max_parts_per_trip", "annual_preventive_budget"]


class PresentCost(Output):
    """All costs until retirement, discounted to now."""

    mean: float
    """Expected present cost, in money."""
    bounds: Bounds
    """95% bounds on that mean, for the error of simulation."""


class YearlyCost(Output):
    """What one year may cost, undiscounted."""

    mean: float
    """Expected cost, in money."""
    p50: float
    """Cost that is exceeded in half of all futures, in money."""
    p90: float
    """Cost that is exceeded in one future of ten, in money."""


class ScheduleYear(Output):
    """One year of a schedule. The last ends at retirement, and may be short."""

    year: int
    """Number of the year, from 1."""
    failures: float
    """Expected number of failures."""
    preventive_actions: float
    """Expected number of preventive replacements."""
    preventive_cost: float
    """Expected cost of preventive parts, their access, and trips that no failure caused, in money."""
    cost: YearlyCost
    """Cost of failures, preventive work, trips and downtime."""
    run_to_failure_cost: float
    """Expected cost of that year if no preventive work is ever done, in money."""


class PartToReplace(Output):
    """An installed part that is worth replacing before it fails."""

    turbine: str
    """The turbine."""
    component: str
    """The component."""
    position: str | None
    """Which of several parts of that kind in the turbine."""
    due_in: float
    """Time from now until it is due, in `time_unit`. In the backlog, when it would be due without the limits."""
    worth: float
    """Present cost that replacing it then saves, against leaving it until it fails, in money.
    Shared trips are not in it."""


class ScheduledJob(PartToReplace):
    """One job of the work list."""

    action: ScheduledAction
    """`replace`: send a crew at `due_in`; jobs with the same `due_in` share a trip.
    `replace_on_next_trip`: take it along if a failure brings a crew at `due_in` or later."""
    rank: int
    """Place by `worth`, from 1."""
    next_trip_from: float | None
    """Time from now from which a failure's trip should take it if there is room, in `time_unit`; null if it should
    wait for its own."""


class Schedule(Result):
    """The work that costs least until retirement."""

    summary: str
    """The answer in a few sentences."""
    time_unit: TimeUnit
    """Unit of every time."""
    present_cost: PresentCost
    """What the schedule costs, on random numbers that had no part in choosing it."""
    run_to_failure_cost: float
    """Expected present cost with no preventive work, in money."""
    lower_bound: float
    """Present cost that no schedule can beat, in money."""
    gap_fraction: float
    """By what share of `lower_bound` the schedule costs more. The best possible schedule lies somewhere between."""
    payback_year: int | None
    """The year from whose end on the schedule has cost no more than running to failure, discounted;
    null if it does no work or never catches up."""
    binding_limits: list[Limit]
    """The limits that hold back work which would pay."""
    cost_of_limits: float | None
    """Present cost that the limits add, in money; null where none was given."""
    work_list: list[ScheduledJob]
    """The first year's jobs, or those within a plan's horizon, by `rank`. Together they keep to both limits."""
    backlog: list[PartToReplace]
    """Parts that would be in the work list but for the limits, by `worth`."""
    years: list[ScheduleYear]
    """Each year until the last turbine retires."""


@dataclass(frozen=True)
class PartVerdict:
    """What the schedule says of one installed part."""

    # Within the horizon and before retirement, if it is left alone.
    failure_probability: float
    # None for a part that is not in the work list.
    action: ScheduledAction | None = None
    rank: int | None = None
    in_backlog: bool = False
    # Of a part in the work list or the backlog.
    due_in: float | None = None
    worth: float | None = None
    # From when a failure's trip should take it, if that is within the horizon.
    next_trip_from: float | None = None
    # Whether a crew that is at the farm now should replace it.
    take_today: bool = False


@dataclass(frozen=True)
class HorizonRuns:
    """What happens within the horizon, with a row for each simulated future. Costs are undiscounted."""

    # Downtime included.
    cost: FloatArray
    downtime_cost: FloatArray
    trips: FloatArray
    # These two have a column for each component.
    failures: FloatArray
    preventive_actions: FloatArray


@dataclass(frozen=True)
class ScheduleStudy:
    schedule: Schedule
    # In the order of `Problem.parts`.
    parts: list[PartVerdict]
    # For each component, whether it gets preventive work in any future.
    maintained: list[bool]
    planned: HorizonRuns
    run_to_failure: HorizonRuns
    # Expected present costs under each draw of the lives.
    present_costs: FloatArray
    run_to_failure_costs: FloatArray
