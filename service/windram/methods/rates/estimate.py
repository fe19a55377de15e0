"""Constant failure rates from counts over periods (Ding, chapter 4)."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from windram.errors import LimitError
from windram.methods.rates.poisson import SPREAD_P_VALUE, spread_p_value, weighted_sum_bounds
from windram.model import WHOLE, Bounds, Caveat, FloatArray, Input, Name, Output, Result

MAX_COMPONENTS = 10_000

Estimator = Literal["pooled", "period_mean"]
Extent = Annotated[float, Field(strict=True, ge=1e-12, le=1e12)]
EventCount = Annotated[int, Field(strict=True, ge=0, le=10**12), WHOLE]


class RatePeriod(Input):
    """The failures counted over one stretch of time."""

    turbines: Extent
    """Number of turbines observed; a mean number may be fractional."""
    years: Extent
    """Length of the period, in years."""
    failures: dict[Name, EventCount] = Field(max_length=MAX_COMPONENTS)
    """Number of failures of each component; one that is left out had none."""


class FailureRate(Output):
    """A constant rate of failure."""

    failures: int
    """Number of failures counted."""
    failures_per_year: float
    """Failures per turbine and year."""
    bounds: Bounds
    """On that rate, per turbine and year."""
    mean_years_between_failures: float | None
    """Of one turbine, in years; null with no failures."""


class ComponentFailureRate(FailureRate):
    """The rate at which one kind of component fails."""

    name: str
    """The component."""


class RateEstimate(Result):
    """Failure rates per turbine and year."""

    estimator: Estimator
    """How the periods were combined."""
    confidence: float
    """Probability with which each pair of bounds holds the truth."""
    turbine_years: float
    """Time observed over all periods, in turbine-years."""
    total: FailureRate
    """All components together."""
    components: list[ComponentFailureRate]
    """Each component, in the order in which the periods first name them."""


def estimate_rates(
    periods: Sequence[RatePeriod], *, estimator: Estimator = "pooled", confidence: float = 0.95
) -> RateEstimate:
    """`pooled` divides all failures by all exposure; `period_mean` averages the periods' own rates."""
    names = list(dict.fromkeys(name for period in periods for name in period.failures))
    if len(names) > MAX_COMPONENTS:
        raise LimitError(f"The periods may name at most {MAX_COMPONENTS:,} components.", pointer="/periods")
    exposures = np.array([period.turbines * period.years for period in periods])
    weights = np.full(len(periods), 1 / exposures.sum()) if estimator == "pooled" else 1 / (len(periods) * exposures)

    # Per component: Σ count, Σ weight × count and Σ weight² × count. The last row is the total.
    sums = np.zeros((len(names) + 1, 3))
    row_of = {name: row for row, name in enumerate(names)}
    for period, weight in zip(periods, weights, strict=True):
        rows = np.array([row_of[name] for name in period.failures], dtype=np.intp)
        sums[rows] += np.outer(list(period.failures.values()), (1, weight, weight**2))
    sums[-1] = sums.sum(axis=0)
    counts, rates, variances = sums.T
    bounds = weighted_sum_bounds(rates, variances, weights.max(), confidence=confidence)
    *components, total = (
        FailureRate(
            failures=round(count),
            failures_per_year=rate,
            bounds=Bounds(lower=lower, upper=upper),
            mean_years_between_failures=1 / rate if count else None,
        )
        for count, rate, lower, upper in np.column_stack((counts, rates, *bounds)).tolist()
    )
    totals = np.array([sum(period.failures.values()) for period in periods], dtype=np.float64)
    return RateEstimate(
        estimator=estimator,
        confidence=confidence,
        turbine_years=exposures.sum(),
        total=total,
        components=[
            ComponentFailureRate(name=name, **vars(rate)) for name, rate in zip(names, components, strict=True)
        ],
        warnings=list(_caveats(totals, exposures, estimator)),
    )


def _caveats(totals: FloatArray, exposures: FloatArray, estimator: Estimator) -> Iterator[Caveat]:
    if totals.sum() == 0:
        yield Caveat(code="no_failures", message="No failure was counted. Plan with the upper bound, not with zero.")
    if spread_p_value(totals, exposures) < SPREAD_P_VALUE:
        yield Caveat(
            code="periods_differ",
            message="The periods' rates differ by more than chance, so a further period may well fall outside the "
            "bounds. Look for a season, or for a trend with /rates/trend.",
        )
    if estimator == "period_mean" and exposures.max() > 2 * exposures.min():
        yield Caveat(
            code="unequal_periods",
            message="`period_mean` weighs small periods as much as large ones. The estimator `pooled` is more precise.",
        )
