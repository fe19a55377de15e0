"""What a risk assessment answers."""

from windram.model import Bounds, Output, Result


class Exceedance(Output):
    """The chance that a total reaches a threshold."""

    threshold: float
    """In the unit of the total."""
    probability: float
    """Probability that the total is at least the threshold."""
    bounds: Bounds
    """Guaranteed range of that probability for the given inputs; both equal it where it is exact."""


class RiskQuantile(Output):
    """What a total stays within at one level, and what it averages beyond."""

    level: float
    """Probability of staying within `value`."""
    value: float
    """The least amount that the total stays within with that probability, in the unit of the total."""
    bounds: Bounds
    """Guaranteed range of `value`, in the unit of the total."""
    expected_shortfall: float
    """Mean of the total over the worst 1 − `level` of outcomes, in the unit of the total."""
    expected_shortfall_bounds: Bounds
    """Guaranteed range of `expected_shortfall`, in the unit of the total."""


class _Distribution(Output):
    mean: float
    """Expected total over the horizon, in the unit of the total."""
    standard_deviation: float
    """In the unit of the total."""
    quantiles: list[RiskQuantile]
    """One for each of `quantile_levels`, in their order."""


class FailureCountDistribution(_Distribution):
    """The number of failures within the horizon."""

    pmf: list[float]
    """Entry k is the probability of exactly k failures. With repeats the list ends where the probabilities vanish."""
    at_least: list[float]
    """Entry k is the probability of k failures or more."""


class TotalDistribution(_Distribution):
    """The downtime or the cost within the horizon, summed over all turbines."""

    exceedance: list[Exceedance]
    """One for each threshold of the request, in their order."""
    curve: list[Exceedance]
    """Points to plot, by rising threshold. They end where the probability falls to about 0.0001."""
    exact: bool
    """Whether `exceedance` and `quantiles` are all exact; if not, some come from a grid, and their bounds differ."""


class ComponentImportance(Output):
    """How many times likelier a bad outcome is with this component, in all turbines, than if it never failed."""

    name: str
    """The component."""
    failure_probability: float
    """Probability that one such part fails within the horizon."""
    expected_failures: float
    """Mean number of failures of all such parts within the horizon."""
    failures_ratio: float | None
    """Ratio for at least one failure; null if nothing else can fail."""
    failures_rank: int | None
    """1 for the most important; equals share a rank. Null if nothing can fail."""
    downtime_ratio: float | None
    """Ratio for `importance_thresholds.downtime_hours`; null if that is not given or the rest cannot reach it."""
    downtime_rank: int | None
    """1 for the most important, as is one without which the threshold is out of reach."""
    cost_ratio: float | None
    """Ratio for `importance_thresholds.cost`; null if that is not given or the rest cannot reach it."""
    cost_rank: int | None
    """1 for the most important, as is one without which the threshold is out of reach."""


class SeriesReliability(Output):
    """The chance that nothing fails within the horizon."""

    probability: float
    """Probability of no failure, at the request's `correlation`."""
    bounds: Bounds
    """Its range under any positive dependence: from independent parts up to that of the weakest part alone."""


class SystemRisk(Result):
    """The risk of one turbine or a farm over a horizon."""

    failures: FailureCountDistribution
    """Number of failures."""
    downtime_hours: TotalDistribution | None
    """Downtime, in turbine-hours; null if no component has one."""
    cost: TotalDistribution | None
    """Cost, in the currency of the request; null if no component has one."""
    series_reliability: SeriesReliability
    """The chance of no failure, and how far dependence could move it."""
    importance: list[ComponentImportance]
    """Each component, in the order of the request."""
