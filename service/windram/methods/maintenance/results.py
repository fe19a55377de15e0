"""What comparing policies gives. A cost rate is in money per turbine per `time_unit`."""

from typing import Any, Literal

from windram.methods.maintenance.options import ImperfectModel
from windram.model import Bounds, Output, Result, TimeUnit


class CostSplit(Output):
    """The parts of a cost rate, which add up to it."""

    failures: float
    """Replacing failed parts, in money per turbine per `time_unit`."""
    preventive_work: float
    """Preventive replacements and imperfect actions, in money per turbine per `time_unit`."""
    trips: float
    """Trips to the farm, planned or not, in money per turbine per `time_unit`."""
    access: float
    """Entering turbines for preventive work, in money per turbine per `time_unit`."""
    lost_production: float
    """Stopped turbines waiting for a trip, in money per turbine per `time_unit`."""


class ComponentActivity(Output):
    """What happens to one component in the long run."""

    name: str
    """Name of the component."""
    failures_per_year: float
    """Its failures a year, in the whole farm."""
    preventive_actions_per_year: float
    """Its preventive replacements and imperfect actions a year, in the whole farm."""


class ParameterAxis(Output):
    """Values of one parameter."""

    parameter: str
    """Name of the parameter. One that ends in `_factor` multiplies all of the chosen ages of that name."""
    component: str | None = None
    """The component that it belongs to; null if it holds for all."""
    unit: str | None = None
    """The `time_unit`, or `turbines`; null for a ratio."""
    values: list[float]
    """The values, rising, in `unit`."""
    chosen: float
    """The value that the policy has, in `unit`; one of `values`."""


class CostCurve(ParameterAxis):
    """The cost rate along one parameter, with the others as chosen."""

    cost_rates: list[float]
    """The cost rate at each of `values`, in money per turbine per `time_unit`."""
    near_optimal: Bounds | None = None
    """The values around `chosen`, as far as `values` go, that cost at most `near_optimal_fraction` more, in `unit`."""


class CostSurface(Output):
    """The cost rate over two parameters, with any others as chosen."""

    x: ParameterAxis
    """The parameter along each row."""
    y: ParameterAxis
    """The parameter from row to row."""
    cost_rates: list[list[float]]
    """A row for each value of `y`, in money per turbine per `time_unit`."""


class StrategyResult(Output):
    """One policy, priced."""

    name: str
    """Name of the strategy."""
    label: str | None
    """The label that the request gave the policy."""
    parameters: dict[str, Any]
    """Its parameters, as `/maintenance/evaluate` takes them. `excluded_components` names what runs to failure."""
    cost_rate: float
    """Long-run cost, in money per turbine per `time_unit`."""
    bounds: Bounds
    """Bounds on `cost_rate` at `confidence`, for the lives as given; both equal it where a formula gave it."""
    method: Literal["formula", "simulation"]
    """How `cost_rate` was found."""
    replications: int
    """Independent runs behind `cost_rate`; 0 for a formula."""
    saving_fraction: float | None
    """1 − `cost_rate` / `run_to_failure_cost_rate`; null where only running to failure is free."""
    annual_cost: float
    """Long-run cost of the whole farm, in money a year."""
    cost_split: CostSplit
    """Where the money goes."""
    failures_per_year: float
    """Failures a year, in the whole farm."""
    preventive_actions_per_year: float
    """Preventive replacements and imperfect actions a year, in the whole farm."""
    trips_per_year: float
    """Trips to the farm a year."""
    components: list[ComponentActivity]
    """Failures and preventive actions by component."""
    competes: bool
    """Whether it could be `best`. An imperfect strategy can if `imperfect_model` is set, or all are imperfect."""
    is_best: bool
    """True for the one entry that `best` names."""
    tied_with_best: bool
    """True for each other entry whose bounds overlap those of the best, so that the two cannot be told apart."""
    curves: list[CostCurve]
    """The cost along each parameter; empty where nothing was chosen, or no preventive work pays."""
    surface: CostSurface | None
    """The cost over two parameters; null for a strategy with fewer, or with independent ones."""


class Comparison(Result):
    """Policies priced on one farm."""

    time_unit: TimeUnit
    """Unit of every age, interval and rate."""
    confidence: float
    """Probability that each of the bounds holds."""
    imperfect_model: ImperfectModel
    """The model under which imperfect actions were priced."""
    best: str
    """Name of the cheapest strategy that competes. A tie goes to the simpler one."""
    run_to_failure_cost_rate: float
    """Cost with a trip for each failure and no preventive work, in money per turbine per `time_unit`."""
    replacement_lower_bound: float
    """No policy of full replacements and immediate repair costs less, in money per turbine per `time_unit`."""
    strategies: list[StrategyResult]
    """The policies, in the request's order; by default from the simplest strategy on."""


class Optimisation(Comparison):
    """The best policy of each strategy."""


class Evaluation(Comparison):
    """The given policies, priced."""
