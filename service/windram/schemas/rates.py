"""The requests and results of the rate routes."""

from typing import Any, Self

from pydantic import ConfigDict, Field, model_validator

from windram.methods.lifedata.analysis import MAX_AT_TIMES
from windram.methods.rates.estimate import Estimator, RateEstimate, RatePeriod
from windram.methods.rates.histories import MAX_FAILURES, RepairableUnit
from windram.methods.rates.trend import TrendAnalysis
from windram.model import Confidence, Input, NonNegative, TimeUnit

MAX_PERIODS = 10_000
MAX_UNITS = 100_000

# Ding, chapter 4: four quarters of the Windstats reports.
WINDSTATS: dict[str, Any] = {
    "periods": [
        {"turbines": turbines, "years": 0.25, "failures": {"gearbox": gearbox, "rest": rest}}
        for turbines, gearbox, rest in ((4924, 37, 169), (5186, 15, 129), (4767, 12, 124), (4869, 22, 174))
    ],
    "estimator": "period_mean",
}
MADE_UP_TURBINES: dict[str, Any] = {
    "time_unit": "days",
    "units": [
        {"name": "T01", "failures": [610, 1180, 1490, 1660, 1790], "end_age": 1825},
        {"name": "T02", "failures": [840, 1350, 1570, 1740], "end_age": 1825},
        {"name": "T03", "failures": [1020, 1310, 1420], "entry_age": 365, "end_age": 1460},
    ],
    "at_times": [1500, 2190],
}


class RateEstimateRequest(Input):
    """Failures counted over one or more periods."""

    model_config = ConfigDict(json_schema_extra={"examples": [WINDSTATS]})

    periods: list[RatePeriod] = Field(min_length=1, max_length=MAX_PERIODS)
    """The counts, and the turbines and time that they cover."""
    estimator: Estimator = "pooled"
    """`pooled` divides all failures by all turbine-years; `period_mean` averages the periods' own rates."""
    confidence: Confidence = 0.95
    """Probability with which each pair of bounds should hold the truth."""


class RateEstimateResult(RateEstimate):
    """Failure rates per turbine and year."""


class RateTrendRequest(Input):
    """The ages at which repairable units failed."""

    model_config = ConfigDict(json_schema_extra={"examples": [MADE_UP_TURBINES]})

    units: list[RepairableUnit] = Field(min_length=1, max_length=MAX_UNITS)
    """Every unit observed, also those that never failed."""
    time_unit: TimeUnit = "hours"
    """Unit of every age and time; a year has 365 days."""
    at_times: list[NonNegative] = Field(default_factory=list, max_length=MAX_AT_TIMES)
    """Ages at which to give the observed and the expected failures, in `time_unit`."""
    confidence: Confidence = 0.95
    """Probability with which each pair of bounds should hold the truth."""

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        if sum(len(unit.failures) for unit in self.units) > MAX_FAILURES:
            raise ValueError(f"the `units` may have at most {MAX_FAILURES:,} failures in all")
        return self


class RateTrendResult(TrendAnalysis):
    """How the rate of failure changes with age."""

    time_unit: TimeUnit
    """Unit of every age and time."""
