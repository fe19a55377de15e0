"""What a plan says. Money is in the currency of the request, and for the whole fleet unless it is a `cost_rate`."""

from datetime import datetime
from typing import Any, Literal

from windram.methods.lives import Life, PlainLife
from windram.methods.maintenance.remaining_life.results import Schedule
from windram.methods.maintenance.results import StrategyResult
from windram.model import Bounds, Output, Result, TimeUnit

LifeSource = Literal["fitted", "given_life", "given_shape", "constant_rate", "none"]
WorkAction = Literal["replace", "replace_on_next_trip", "overhaul", "overhaul_on_next_trip", "run_to_failure"]
CrewAction = Literal["replace", "overhaul", "leave"]
Status = Literal["proposed", "ordered", "done", "declined"]


class PartGroup(Output):
    """Parts of one component that share a life."""

    name: str
    """A turbine model; `originals` or `spares` where the first parts had a defect; otherwise `all`."""
    life: Life
    """Their life, in `time_unit`. Unless you gave it, it is the middle of the lives over which risks are averaged."""


class Explanations(Output):
    """How probable each account of a component's records is. The three add up to 1."""

    one_life: float
    """Probability that all such parts share one Weibull life."""
    life_by_model: float
    """Probability that each turbine model has a life of its own."""
    serial_defect: float
    """Probability that a share of the original parts had a defect, which spares do not have."""


class ComponentPlan(Output):
    """What the records say of one kind of part, and whether it gets preventive work."""

    name: str
    """The component, as the request spells it."""
    count: int
    """Number of such parts in each turbine."""
    life: PlainLife | None
    """One plain life for all such parts, in `time_unit`; null if none has failed and no plain `life` was given.
    The decisions stand on `groups`."""
    life_source: LifeSource
    """Where that life comes from. `constant_rate` stands in where too few failed to fit a shape, and `none` where none
    did; `groups` then lean on the prior."""
    failure_count: int
    """Number of unplanned replacements in the records."""
    suspension_count: int
    """Number of lives that had not ended in failure: parts in service, and those removed while working."""
    shape_bounds: Bounds | None
    """On a fitted shape, without unit."""
    mean_life: float | None
    """In `time_unit`."""
    wear_out: bool
    """Whether the shape's lower bound lies above 1, or the given life or shape is one that wears out."""
    preventive_work: bool
    """Whether the plan ever works on such a part before it fails."""
    reason: str
    """Why, in plain words."""
    groups: list[PartGroup] = []
    """The lives that the decisions stand on."""
    explanations: Explanations | None = None
    """What may lie behind the records; null where you gave the life or its shape."""
    long_run_life: Life | None = None
    """The life under which `policy` and `strategies` are priced, in `time_unit`; null if some parts never fail."""


class PlanPolicy(Output):
    """The chosen rule, as `/maintenance/evaluate` takes it."""

    name: str
    """The strategy."""
    parameters: dict[str, Any]
    """Its parameters; ages and intervals are in `time_unit`."""


class Saving(Output):
    """What the policy saves in the long run against another. Bounds carry the uncertainty of the fitted lives."""

    baseline_cost_rate: float
    """Long-run cost of the other policy, in money per turbine and `time_unit`."""
    fraction: float
    """Share of that cost which is saved; negative if the other policy is cheaper."""
    fraction_bounds: Bounds
    """On that share."""
    per_year: float
    """Money saved a year, for the fleet."""
    per_year_bounds: Bounds
    """On that amount, in money a year."""
    probability: float
    """Probability that the policy is the cheaper one; 0 where the two are the same."""


class Budget(Output):
    """The cost of the horizon, for the fleet."""

    mean: float
    """Expected cost, in money."""
    p50: float
    """Cost that is not exceeded half of the time, in money."""
    p90: float
    """Cost that is not exceeded nine times in ten, in money."""


class ComponentForecast(Output):
    """The parts of one kind that the horizon uses up."""

    name: str
    """The component."""
    failures: float
    """Expected number of failures."""
    preventive_actions: float
    """Expected number of preventive replacements and overhauls."""
    spares_for_failures: int
    """Number of spares that covers the failures, at `service_level`."""
    spares: int
    """Number of spares that covers failures and preventive work together, at `service_level`."""
    parts_to_order: int = 0
    """Number of parts that the work list needs, less those of jobs that are already ordered."""
    repairs: float = 0.0
    """Expected number of repairs, at their recorded rate."""


class ForecastYear(Output):
    """The expected cost of one year from `as_of`, undiscounted."""

    year: int
    """Number of the year, from 1."""
    cost: float
    """Under the plan, in money."""
    run_to_failure_cost: float
    """If no preventive work is ever done, in money."""
    repair_cost: float
    """The part of both that is for repairs, in money."""


class Forecast(Output):
    """The horizon under the plan, simulated from the present ages with the uncertainty of the lives."""

    failures: float
    """Expected number of failures."""
    failures_bounds: Bounds
    """Range in which their number falls, at `confidence`."""
    trips: float
    """Expected number of trips to the farm."""
    budget: Budget
    """What the horizon costs."""
    run_to_failure_budget: Budget
    """What it would cost with no preventive work. That can be less, since the work pays back later."""
    service_level: float
    """Probability with which the spares of each component last."""
    components: list[ComponentForecast]
    """Each component of the request."""
    catch_up_parts: int
    """Number of parts that are due on `as_of` already."""
    catch_up_cost: float
    """Cost of working on those at once, with access and any trips of their own, in money. The budget counts it
    when the policy does the work."""
    first_year_cost: float
    """Expected cost of the first 365 days, in money, whatever the horizon."""
    long_run_cost_per_year: float
    """Cost of a year under `policy` once the ages have settled, without repairs, in money."""
    first_year_excess: float
    """The first year's cost less a long-run year's, both without repairs, in money; negative for a young fleet."""
    repair_cost: float = 0.0
    """Expected cost of repairs, in money. Both budgets hold it."""
    downtime_cost: float = 0.0
    """Expected value of the production lost to failures and preventive work, in money. `budget` holds it."""
    years: list[ForecastYear] = []
    """Each year until the last turbine retires; for a long-run plan, up to ten."""
    payback_year: int | None = None
    """The year from whose end on the plan has cost no more than running to failure; null if it does no work, or does
    not catch up within `years`."""


class WorkItem(Output):
    """One installed part, and what to do about it."""

    id: str
    """Names the installed part. It stays the same from plan to plan, and its successor gets another."""
    turbine: str
    """The turbine."""
    component: str
    """The component."""
    position: str | None
    """Which of several parts of that kind; null if the records do not say."""
    age_days: float
    """Age of the part on `as_of`, in days."""
    failure_probability: float | None
    """Probability that it fails within the horizon if it is left alone, averaged over the lives that the records
    allow, or as `conditions` gives it."""
    action: WorkAction
    """`replace` has a trip of its own; `replace_on_next_trip` waits for a failure anywhere in the farm to bring a
    crew. An `overhaul` is the imperfect action."""
    due_from: datetime | None
    """From when the action is due: `as_of` if it is already; null if it never is, or under a schedule not within
    the horizon."""
    reason: str
    """Why, in plain words."""
    if_crew_goes_today: CrewAction
    """What a crew that is at the farm on `as_of` should do with this part."""
    preventive_cost: float | None
    """Cost of the action, without trip and access, in money; null for `run_to_failure`."""
    worth: float | None = None
    """Present cost that doing the job when it is due saves, against leaving the part until it fails, in money.
    Shared trips are not in it."""
    rank: int | None = None
    """Place in the work list by `worth`, from 1; null for a part that is not in it."""
    in_backlog: bool = False
    """Whether it is worth replacing, but waits for room within the limits."""
    status: Status = "proposed"
    """What has become of the job."""
    external_id: str | None = None
    """Number of its order in your CMMS."""
    note: str | None = None
    """Your note on it."""
    declined_until: datetime | None = None
    """Until when a declined job is left out."""


class Plan(Result):
    """A policy chosen from the records, with its work list and forecast."""

    as_of: datetime
    """When the plan starts."""
    horizon: float
    """How far it reaches, in `time_unit`."""
    horizon_end: datetime
    """When the horizon ends, exclusive."""
    time_unit: TimeUnit
    """Unit of every age, interval and rate whose name states none."""
    confidence: float
    """Probability with which each pair of bounds holds the truth."""
    turbines: int
    """Number of turbines in service on `as_of`."""
    summary: str
    """The plan in a few plain sentences."""
    components: list[ComponentPlan]
    """Each component of the request."""
    policy: PlanPolicy
    """The cheapest policy over endless time. Where there is a `schedule`, the work follows that instead."""
    cost_rate: float | None
    """Its long-run cost, in money per turbine and `time_unit`; null if no part has failed and no life was given."""
    cost_rate_bounds: Bounds
    """On that cost, from the uncertainty of the fitted lives."""
    saving: Saving | None
    """Against running everything to failure; null where `cost_rate` is."""
    saving_over_current: Saving | None
    """Against `current_policy`, if one was given."""
    forecast: Forecast | None
    """Failures, spares and budget over the horizon."""
    work_list: list[WorkItem]
    """The parts whose work falls due within the horizon: the earliest first, then by `rank`."""
    other_parts: list[WorkItem]
    """Every other installed part, the likeliest to fail first."""
    strategies: list[StrategyResult]
    """Every strategy compared, as `/maintenance/optimize` gives them."""
    replacement_lower_bound: float | None
    """No policy of full replacements costs less, in money per turbine and `time_unit`."""
    schedule: Schedule | None = None
    """The work until retirement, for which the work list and the forecast stand; null for a long-run plan. Its costs
    hold no repairs."""
