"""What a life analysis returns."""

import math
from collections.abc import Sequence
from typing import Literal

from windram.methods.lifedata.region import BoundsMethod
from windram.methods.lives import PlainLife, Weibull
from windram.model import Bounds, Output, Result

FitMethod = Literal["mle", "rank_regression_y", "rank_regression_x"]


def finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def bounds_of(figure: Sequence[float]) -> Bounds:
    """From a row that ends with a lower and an upper bound."""
    return Bounds(lower=finite(figure[-2]), upper=finite(figure[-1]))


class WeibullStandardErrors(Output):
    """From the curvature of the log-likelihood at its peak."""

    shape: float | None
    """Of the shape, without unit; null where it is fixed."""
    scale: float | None
    """Of the scale, in `time_unit`."""


class WeibullBounds(Output):
    """Bounds on the fitted life, at `confidence`."""

    shape: Bounds | None
    """On the shape, without unit; null where it is fixed."""
    scale: Bounds
    """On the scale, in `time_unit`. With no failures, a one-sided lower bound."""
    mean_life: Bounds
    """On the mean life, in `time_unit`."""


class ReliabilityPoint(Output):
    """The probability of lasting one length of time."""

    time: float
    """In `time_unit`."""
    reliability: float | None
    """Probability of working throughout that time; null with no failures to estimate it from."""
    bounds: Bounds
    """On that probability."""


class BLife(Output):
    """The age by which a share of the parts has failed."""

    percent: float
    """The share that has failed, in percent: 10 gives the B10 life."""
    time: float | None
    """The age, in `time_unit`."""
    bounds: Bounds
    """On that age, in `time_unit`."""


class RemainingLife(Output):
    """What lies ahead of a part that works at `age`."""

    age: float
    """Its present age, in `time_unit`."""
    mean: float | None
    """Mean further life, in `time_unit`."""
    mean_bounds: Bounds
    """On the mean, in `time_unit`."""
    median: float | None
    """Further time that half of such parts last, in `time_unit`."""
    median_bounds: Bounds
    """On the median, in `time_unit`."""
    points: list[ReliabilityPoint]
    """The conditional reliability over each of `at_times`, taken as further time from `age`."""


class ReliabilityCurve(Output):
    """Columns of equal length, to plot."""

    times: list[float]
    """Ascending ages, in `time_unit`."""
    reliability: list[float]
    """Probability of outliving each age."""
    lower: list[float] | None
    """Lower bound on each probability; null for interval data."""
    upper: list[float] | None
    """Upper bound on each probability; null for interval data."""


class ProbabilityPlot(Output):
    """Columns of equal length. Plotted as ln(−ln(1 − fraction)) against ln(time), a Weibull life is a straight line."""

    times: list[float]
    """Ages at failure, in `time_unit`."""
    failed_fractions: list[float]
    """Fraction estimated to have failed by each, between 0 and 1."""


class AlternativeFit(Output):
    """One distribution, fitted to the same data by maximum likelihood."""

    name: Literal["weibull", "exponential", "lognormal"]
    """The distribution."""
    life: PlainLife | None
    """Its fitted life; null where the data give it no finite maximum."""
    log_likelihood: float | None
    """Natural logarithm of its likelihood, with densities per `time_unit`."""
    aicc: float | None
    """Akaike's criterion corrected for sample size, without unit: lower is better. Null with too few units."""


class GoodnessOfFit(Output):
    """Tests whether failures fall over the ages as the Weibull life of greatest likelihood expects."""

    statistic: float
    """Without unit; χ² distributed if the life is a Weibull."""
    degrees_of_freedom: int
    """Of that χ² distribution."""
    p_value: float
    """Probability of a statistic this large if the life is a Weibull. Below 0.05 the fit is poor."""


class GroupTest(Output):
    """Tests whether the groups have one Weibull life, by the ratio of likelihoods."""

    statistic: float
    """Without unit; χ² distributed if they have."""
    degrees_of_freedom: int
    """Of that χ² distribution."""
    p_value: float
    """Probability of a statistic this large if they have. Below 0.05 the groups differ."""


class LifeAnalysis(Result):
    """A fitted Weibull life, and what follows from it."""

    life: Weibull | None
    """The fitted life, as other routes take it; null with a `fixed_shape` and no failures."""
    method: FitMethod
    """How it was fitted."""
    failure_count: int
    """Number of units that failed."""
    suspension_count: int
    """Number of units last seen working, but for those observed for no time at all."""
    log_likelihood: float | None
    """Natural logarithm of the likelihood of `life`, with densities per `time_unit`."""
    r_squared: float | None
    """Squared correlation of the probability plot, from 0 to 1; for rank regression only."""
    standard_errors: WeibullStandardErrors | None
    """Of the maximum-likelihood estimates; null for rank regression."""
    confidence: float
    """Probability with which each pair of bounds holds the truth."""
    bounds_method: BoundsMethod
    """How the bounds were found."""
    bounds: WeibullBounds
    """Bounds on the shape, the scale and the mean life."""
    wear_out: bool | None
    """Whether the data show wear-out: the shape's lower bound lies above 1. Null where the shape is fixed."""
    mean_life: float | None
    """In `time_unit`."""
    b_lives: list[BLife]
    """One for each of `b_life_percents`."""
    points: list[ReliabilityPoint]
    """The reliability of a new part at each of `at_times`."""
    remaining_life: RemainingLife | None
    """Given where the request has an `age`."""
    goodness_of_fit: GoodnessOfFit | None = None
    """Whether a Weibull life describes the data; null with fewer than 5 failures."""
    group_test: GroupTest | None = None
    """Whether the groups, or a fleet's turbine models, share one life; null without two groups."""
    alternatives: list[AlternativeFit]
    """The Weibull, exponential and lognormal fits, best first by AICc."""
    fitted_curve: ReliabilityCurve | None
    """The fitted reliability with its bounds, over the ages of the data."""
    kaplan_meier: ReliabilityCurve | None
    """The observed reliability, in steps: Turnbull's estimate for interval data, and null if those enter late."""
    probability_plot: ProbabilityPlot | None
    """The points of the Weibull plot; null where `kaplan_meier` is."""
