"""The whole analysis of one set of life data."""

import math
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from windram.methods.lifedata.alternatives import compare_distributions
from windram.methods.lifedata.caveats import NO_FAILURES, fit_caveats, misfit_caveats
from windram.methods.lifedata.curves import fitted_curve, observed_curves
from windram.methods.lifedata.data import LifeData
from windram.methods.lifedata.goodness_of_fit import goodness_of_fit
from windram.methods.lifedata.groups import Groups, compare_groups
from windram.methods.lifedata.region import BoundsMethod, Region, plausible_region, region_without_failures
from windram.methods.lifedata.regression import regress_ranks
from windram.methods.lifedata.results import (
    BLife,
    FitMethod,
    LifeAnalysis,
    ReliabilityPoint,
    RemainingLife,
    WeibullBounds,
    WeibullStandardErrors,
    bounds_of,
    finite,
)
from windram.methods.lifedata.small_sample import corrected_peak
from windram.methods.lifedata.weibull import fit_weibull, weibull_at
from windram.methods.lifedata.weibull_likelihood import log_likelihood_at
from windram.model import Confidence, Input, NonNegative
from windram.warm_up import at_start

MAX_AT_TIMES = 1_000
MAX_B_LIVES = 100

Shape = Annotated[float, Field(strict=True, ge=1e-3, le=1e6)]
Percent = Annotated[float, Field(strict=True, ge=1e-12, lt=100)]


class FitOptions(Input):
    """How to fit, and which figures to derive."""

    method: FitMethod = "mle"
    """Maximum likelihood, or least squares on the Weibull plot: in the fractions (`y`) or in the ages (`x`)."""
    fixed_shape: Shape | None = None
    """A shape known from like parts, without unit. Only the scale is then fitted, even to one failure or none."""
    small_sample_correction: Annotated[bool, Field(strict=True)] = False
    """Take out the upward bias that the maximum-likelihood shape has with few failures."""
    confidence: Confidence = 0.95
    """Probability with which each pair of bounds should hold the truth."""
    bounds_method: BoundsMethod | None = None
    """By default `corrected_likelihood_ratio`, and `wald` from 100 failures up if they fix the shape well."""
    at_times: list[NonNegative] = Field(default_factory=list, max_length=MAX_AT_TIMES)
    """Times at which to give the reliability, in `time_unit`."""
    age: NonNegative | None = None
    """Present age of a working part, in `time_unit`: asks for its remaining life and conditional reliability."""
    b_life_percents: list[Percent] = Field(default_factory=lambda: [10.0, 50.0], max_length=MAX_B_LIVES)
    """Failed shares, in percent, whose ages are wanted; by default 10 and 50."""

    @model_validator(mode="after")
    def _correction_has_a_shape_to_correct(self) -> Self:
        if self.small_sample_correction and (self.fixed_shape or self.method != "mle"):
            raise ValueError("`small_sample_correction` goes only with the method `mle`, and without `fixed_shape`")
        return self


def analyse_life(data: LifeData, options: FitOptions | None = None, *, groups: Groups | None = None) -> LifeAnalysis:
    """Fit a Weibull life with bounds, derive its figures, and test how well it describes the data.

    `groups` holds the same units, split by something that may set their lives apart.
    """
    options = options or FitOptions()
    if data.failure_count == 0 and options.fixed_shape:
        return _without_failures(data, options, options.fixed_shape)
    fit = fit_weibull(data, fixed_shape=options.fixed_shape)
    life, log_likelihood, estimate, r_squared = fit.life, fit.log_likelihood, None, None
    if options.method != "mle":
        line = regress_ranks(data, on_ages=options.method == "rank_regression_x", fixed_shape=options.fixed_shape)
        estimate, r_squared = (line.shape, line.level), line.r_squared
    elif options.small_sample_correction:
        peak = corrected_peak(data, fit)
        estimate = (math.exp(peak.log_shape), peak.level)
    if estimate:
        life = weibull_at(fit.ages, *estimate)
        log_likelihood = log_likelihood_at(fit.ages, math.log(life.shape), estimate[1])

    region = plausible_region(data, fit, confidence=options.confidence, method=options.bounds_method, estimate=estimate)
    alternatives = compare_distributions(data, fit)
    kaplan_meier, probability_plot = observed_curves(data, life, options.confidence)
    errors = WeibullStandardErrors(shape=finite(fit.shape_error) or None, scale=finite(fit.scale_error))
    goodness, group_test = goodness_of_fit(fit), compare_groups(groups, fit) if groups else None
    return LifeAnalysis(
        life=life,
        goodness_of_fit=goodness,
        group_test=group_test,
        log_likelihood=finite(log_likelihood),
        r_squared=r_squared,
        standard_errors=errors if options.method == "mle" else None,
        alternatives=alternatives,
        fitted_curve=fitted_curve(data, region),
        kaplan_meier=kaplan_meier,
        probability_plot=probability_plot,
        warnings=[
            *misfit_caveats(fit, goodness, group_test, groups or {}),
            *fit_caveats(data, fit, region, alternatives),
        ],
        **_figures(data, region, options),
    )


def _without_failures(data: LifeData, options: FitOptions, shape: float) -> LifeAnalysis:
    region = region_without_failures(data, shape=shape, confidence=options.confidence)
    return LifeAnalysis(
        life=None,
        log_likelihood=None,
        r_squared=None,
        standard_errors=None,
        alternatives=[],
        fitted_curve=None,
        kaplan_meier=None,
        probability_plot=None,
        warnings=[NO_FAILURES],
        **_figures(data, region, options),
    )


def _figures(data: LifeData, region: Region, options: FitOptions) -> dict[str, Any]:
    """The fields of the result that need only the plausible region."""
    hazards = [1.0, *(-math.log1p(-percent / 100) for percent in options.b_life_percents)]
    scale, *b_lives = region.age_at(hazards).tolist()
    (mean,) = region.mean_life().tolist()
    shape = None if options.fixed_shape else bounds_of(region.shape_bounds)
    return {
        "method": options.method,
        "failure_count": data.failure_count,
        "suspension_count": data.suspension_count,
        "confidence": options.confidence,
        "bounds_method": region.method,
        "bounds": WeibullBounds(shape=shape, scale=bounds_of(scale), mean_life=bounds_of(mean)),
        "wear_out": None if options.fixed_shape else region.shape_bounds[0] > 1,
        "mean_life": finite(mean[0]),
        "b_lives": [
            BLife(percent=percent, time=finite(figure[0]), bounds=bounds_of(figure))
            for percent, figure in zip(options.b_life_percents, b_lives, strict=True)
        ],
        "points": _points(data, region, options.at_times, 0.0),
        "remaining_life": None if options.age is None else _remaining_life(data, region, options.at_times, options.age),
    }


def _points(data: LifeData, region: Region, times: list[float], age: float) -> list[ReliabilityPoint]:
    figures = region.reliability(np.array(times), age=age).tolist() if times else []
    return [
        ReliabilityPoint(time=time, reliability=figure[0] if data.failure_count else None, bounds=bounds_of(figure))
        for time, figure in zip(times, figures, strict=True)
    ]


def _remaining_life(data: LifeData, region: Region, times: list[float], age: float) -> RemainingLife:
    mean, median = region.remaining_life(age).tolist()
    return RemainingLife(
        age=age,
        mean=finite(mean[0]),
        mean_bounds=bounds_of(mean),
        median=finite(median[0]),
        median_bounds=bounds_of(median),
        points=_points(data, region, times, age),
    )


@at_start
def _compile() -> None:
    analyse_life(LifeData.of([1.0, 2.0, 3.0, 4.0, 5.0], [6.0]), FitOptions(method="rank_regression_y"))
