"""What a comparison of life models returns."""

from typing import Literal

from windram.methods.lifedata.results import GroupTest, ProbabilityPlot, ReliabilityCurve, ReliabilityPoint
from windram.methods.lives import Life
from windram.model import Output, Result

ModelName = Literal[
    "weibull", "exponential", "lognormal", "defective_fraction", "mixture", "competing", "delayed_weibull"
]


class ModelFit(Output):
    """One model, fitted by maximum likelihood."""

    name: ModelName
    """The model."""
    life: Life | None = None
    """Its fitted life, as other routes take it; null where the data cannot support it."""
    reason: str | None = None
    """Why `life` is null; null where it is not."""
    log_likelihood: float | None = None
    """Natural logarithm of its likelihood, with densities per `time_unit`."""
    aicc: float | None = None
    """Akaike's criterion corrected for sample size, without unit: lower is better. Null with too few units."""
    weight: float = 0.0
    """Its share of the support among these models, from 0 to 1, in proportion to exp(−`aicc` / 2)."""
    median_life: float | None = None
    """Age by which half have failed, in `time_unit`; null if half never do."""
    mean_life: float | None = None
    """In `time_unit`; null if some parts never fail."""


class ConditionalReliability(Output):
    """What lies ahead of a part that works at `age`."""

    age: float
    """Its present age, in `time_unit`."""
    median: float | None
    """Further time that half of such parts last under `life`, in `time_unit`; null if half never fail."""
    points: list[ReliabilityPoint]
    """The probability of lasting each of `at_times`, taken as further time from `age`."""


class ChosenLife(Output):
    """The life that describes one set of units."""

    model: ModelName | None
    """The model of `life`."""
    life: Life | None
    """The simplest model within 2 of the best AICc, as other routes take it; null if the data support none."""
    summary: str
    """What the data show, in a sentence."""
    reason: str
    """Why that model was chosen, or why none was."""
    failure_count: int
    """Number of units that failed."""
    suspension_count: int
    """Number of units last seen working, but for those observed for no time at all."""
    points: list[ReliabilityPoint]
    """The reliability of a new part at each of `at_times`, averaged over the models by their weights."""
    remaining_life: ConditionalReliability | None
    """Given where the request has an `age`."""
    probability_plot: ProbabilityPlot | None
    """The observed failures, as points of a Weibull plot; null without failures, or for intervals with late entry."""


class GroupFit(ChosenLife):
    """One group of units. Unless `groups_differ`, its life and figures are those of all units together."""

    name: str
    """The group; `unassigned` holds the units that were given none."""


class ModelComparison(ChosenLife, Result):
    """Several life models, fitted to the same data, ranked and averaged."""

    models: list[ModelFit]
    """Each model on all the data, best first by AICc."""
    confidence: float
    """Probability with which each pair of bounds holds the truth."""
    fitted_curve: ReliabilityCurve | None
    """The averaged reliability with its bounds, over the ages of the data."""
    groups_differ: bool
    """Whether the groups' lives differ by more than chance. If so, go by `groups`."""
    group_test: GroupTest | None
    """The first test behind `groups_differ`; null without two groups, or without a Weibull fit of all together."""
    groups: list[GroupFit]
    """In alphabetical order; empty with fewer than two groups. A fleet's groups are its turbine models."""
