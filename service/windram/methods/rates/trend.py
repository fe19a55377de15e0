"""Whether repairable units fail more or less often as they age."""

from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np
from scipy import special

from windram.errors import InvalidInputError
from windram.methods.lifedata.caveats import FEW_FAILURES
from windram.methods.lifedata.curves import thinned
from windram.methods.lifedata.region import BoundsMethod, Region, plausible_region
from windram.methods.lifedata.results import WeibullStandardErrors, bounds_of, finite
from windram.methods.lifedata.weibull import WeibullFit, fit_weibull
from windram.methods.rates.histories import (
    Histories,
    RepairableUnit,
    has_unobserved_ages,
    laplace_statistic,
    mean_cumulative_failures,
)
from windram.methods.rates.poisson import SPREAD_P_VALUE, spread_p_value
from windram.methods.rates.power_law import as_life_data, relative_exposures, trend_tails
from windram.model import Bounds, Caveat, FloatArray, Output, Result

Trend = Literal["increasing", "decreasing", "not_shown"]


class PowerLawBounds(Output):
    """Bounds on the power-law process, at `confidence`."""

    shape: Bounds
    """On the shape, without unit."""
    scale: Bounds
    """On the scale, in `time_unit`."""


class PowerLaw(Output):
    """A unit expects (age / scale)^shape failures by each age."""

    shape: float
    """Without unit: above 1, failures come ever more often."""
    scale: float
    """Age by which a unit expects one failure, in `time_unit`."""
    log_likelihood: float
    """Natural logarithm of the likelihood, with rates per `time_unit`."""
    standard_errors: WeibullStandardErrors
    """Of the shape and the scale."""
    bounds_method: BoundsMethod
    """How the bounds were found."""
    bounds: PowerLawBounds
    """Bounds on the shape and the scale."""


class LaplaceTest(Output):
    """Tests whether each unit fails at a constant rate."""

    statistic: float
    """Standard normal where there is no trend, and positive where failures come more often with age."""
    p_value: float
    """Probability of a statistic this far from zero, to either side, with no trend."""


class PowerLawTest(Output):
    """Tests whether each unit fails at a constant rate, against a rate that follows a power of the age."""

    statistic: float
    """2 Σ ln(end age / age at failure), without unit: small where the rate rises, and large where it falls."""
    p_value: float
    """Probability of a statistic this far out, to either side, with no trend."""


class CumulativeFailureCurve(Output):
    """Columns of equal length, to plot in steps."""

    times: list[float]
    """Ascending ages at failure, in `time_unit`."""
    failures: list[float]
    """Mean number of failures of one unit by each age."""
    lower: list[float]
    """Lower bound on each mean."""
    upper: list[float]
    """Upper bound on each mean."""


class TrendPoint(Output):
    """The failures of one unit up to one age."""

    time: float
    """The age, in `time_unit`."""
    mean_cumulative_failures: float | None
    """Mean number observed by that age; null beyond the oldest unit."""
    bounds: Bounds
    """On that number; null before the first failure and beyond the oldest unit."""
    expected_failures: float | None
    """Number that the power-law process expects by that age."""
    expected_failures_bounds: Bounds
    """On that number."""
    failure_rate: float | None
    """Failures per `time_unit` at that age, by the power-law process."""


class TrendAnalysis(Result):
    """How the rate of failure changes with age."""

    unit_count: int
    """Number of units observed."""
    failure_count: int
    """Number of their failures."""
    confidence: float
    """Probability with which each pair of bounds holds the truth."""
    trend: Trend
    """How the rate moves with age, where the `p_value` of `power_law_test` lies below 1 − `confidence`."""
    power_law_test: PowerLawTest | None
    """Null where no failure fell within a span of observation."""
    laplace: LaplaceTest | None
    """Null where no failure fell within a span of observation."""
    power_law: PowerLaw | None
    """The Crow-AMSAA fit; null where the data give it no finite maximum."""
    mean_cumulative_function: CumulativeFailureCurve
    """The mean number of failures of a unit by each age, with no model assumed."""
    points: list[TrendPoint]
    """One for each of `at_times`."""


def analyse_trend(
    units: Sequence[RepairableUnit], *, at_times: Sequence[float] = (), confidence: float = 0.95
) -> TrendAnalysis:
    """Two tests of trend, the power-law process and the mean cumulative function. None depends on the others."""
    histories = Histories.of(units)
    data = as_life_data(histories)
    try:
        fit = fit_weibull(data)
    except InvalidInputError:
        fit = None
    region = plausible_region(data, fit, confidence=confidence) if fit else None
    test, trend = _power_law_test(histories, confidence)
    laplace = _laplace_test(histories)
    (ages,) = thinned(np.unique(histories.failure_ages)[None])
    failures, lower, upper = mean_cumulative_failures(histories, ages, confidence=confidence).tolist()
    return TrendAnalysis(
        unit_count=len(units),
        failure_count=data.failure_count,
        confidence=confidence,
        trend=trend,
        power_law_test=test,
        laplace=laplace,
        power_law=_power_law(fit, region) if fit and region else None,
        mean_cumulative_function=CumulativeFailureCurve(
            times=ages.tolist(), failures=failures, lower=lower, upper=upper
        ),
        points=_points(histories, fit, region, np.array(at_times, dtype=np.float64), confidence),
        warnings=[*_caveats(histories, fit), *_trend_caveats(trend, laplace, region, confidence)],
    )


def _power_law_test(histories: Histories, confidence: float) -> tuple[PowerLawTest | None, Trend]:
    if (tails := trend_tails(histories)) is None:
        return None, "not_shown"
    statistic, below, above = tails
    test = PowerLawTest(statistic=statistic, p_value=min(2 * min(below, above), 1.0))
    return test, "not_shown" if test.p_value >= 1 - confidence else "increasing" if below < above else "decreasing"


def _laplace_test(histories: Histories) -> LaplaceTest | None:
    statistic = laplace_statistic(histories)
    return None if statistic is None else LaplaceTest(statistic=statistic, p_value=2 * special.ndtr(-abs(statistic)))


def _power_law(fit: WeibullFit, region: Region) -> PowerLaw:
    return PowerLaw(
        shape=fit.life.shape,
        scale=fit.life.scale,
        log_likelihood=fit.log_likelihood,
        standard_errors=WeibullStandardErrors(shape=finite(fit.shape_error), scale=finite(fit.scale_error)),
        bounds_method=region.method,
        bounds=PowerLawBounds(shape=bounds_of(region.shape_bounds), scale=bounds_of(region.age_at([1.0])[0].tolist())),
    )


def _points(
    histories: Histories, fit: WeibullFit | None, region: Region | None, times: FloatArray, confidence: float
) -> list[TrendPoint]:
    ages, places = np.unique(times, return_inverse=True)
    observed = mean_cumulative_failures(histories, ages, confidence=confidence).T[places]
    observed[observed[:, 0] == 0, 1:] = np.nan
    observed[times > histories.end_ages.max()] = np.nan
    expected, rates = np.full((times.size, 3), np.nan), np.full(times.size, np.nan)
    if fit and region:
        with np.errstate(over="ignore", invalid="ignore"):
            expected, rates = np.exp(region.log_cumulative_hazard(times)), fit.life.hazard(times)
    return [
        TrendPoint(
            time=time,
            mean_cumulative_failures=finite(seen[0]),
            bounds=bounds_of(seen),
            expected_failures=finite(fitted[0]),
            expected_failures_bounds=bounds_of(fitted),
            failure_rate=finite(rate),
        )
        for time, seen, fitted, rate in zip(times, observed.tolist(), expected.tolist(), rates, strict=True)
    ]


def _caveats(histories: Histories, fit: WeibullFit | None) -> Iterator[Caveat]:
    if histories.failure_ages.size == 0:
        yield Caveat(
            code="no_failures", message="No unit has failed. /rates/estimate gives an upper bound on the rate."
        )
        return
    if histories.failure_ages.size < FEW_FAILURES:
        yield Caveat(
            code="few_failures",
            message=f"With fewer than {FEW_FAILURES} failures only a strong trend can show. Go by the bounds.",
        )
    if fit is None:
        yield Caveat(
            code="no_finite_fit",
            message="No power-law process fits best: the failures all come at the end, or thin out faster than it "
            "allows. Read the mean cumulative function instead.",
        )
    elif spread_p_value(histories.failures_by_unit, relative_exposures(histories, fit)) < SPREAD_P_VALUE:
        yield Caveat(
            code="units_differ",
            message="The units' counts differ by more than chance, so the power law's bounds are too narrow. Those "
            "of the mean cumulative function allow for it. Consider the worst units apart.",
        )
    if has_unobserved_ages(histories):
        yield Caveat(
            code="unobserved_ages",
            message="At some ages no unit was under observation. The mean cumulative function counts no failures "
            "there, while the power law counts from age zero: compare their slopes, not their heights.",
        )


def _trend_caveats(
    trend: Trend, laplace: LaplaceTest | None, region: Region | None, confidence: float
) -> Iterator[Caveat]:
    """Where the other figures of the result seem to contradict `trend`."""
    if trend != "not_shown":
        return
    if region and not region.shape_bounds[0] <= 1 <= region.shape_bounds[1]:
        direction = "rises" if region.shape_bounds[0] > 1 else "falls"
        yield Caveat(
            code="trend_if_units_alike",
            message=f"By the power law's bounds the rate {direction} with age, but the test falls short of showing it. "
            "The power law takes all units as alike and compares old ones with young ones, while the test looks only "
            "within each unit. If the units are alike but for their age, go by the power law.",
        )
    elif laplace and laplace.p_value < 1 - confidence:
        yield Caveat(
            code="tests_disagree",
            message="Laplace's test finds a trend that the power-law test does not, as when the rate changes late in "
            "life. Look at the mean cumulative function.",
        )
