"""The requests and results of the rate routes."""

from typing import Any, Self

from pydantic import ConfigDict, Field, model_validator

from windram.methods.lifedata.analysis import MAX_AT_TIMES
from windram.methods.rates.estimate import Estimator, RateEstimate, RatePeriod
from windram.methods.rates.histories import MAX_FAILURES, RepairableUnit
from windram.methods.rates.trend import TrendAnalysis
from windram.model import Confidence, Input, NonNegative, TimeUnit
from windram.schemas.basis import Basis
from windram.schemas.common import FromFleet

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
DEMO_FLEET: dict[str, Any] = {"from_fleet": {"fleet": "demo"}}


class RateEstimateRequest(Input):
    """Failures counted over one or more periods."""

    model_config = ConfigDict(json_schema_extra={"examples": [WINDSTATS, DEMO_FLEET]})

    periods: list[RatePeriod] = Field(default_factory=list, max_length=MAX_PERIODS)
    """The counts, and the turbines and time that they cover."""
    from_fleet: FromFleet | None = None
    """Count unplanned failure records, or else forced outages, with each calendar year as a period."""
    estimator: Estimator = "pooled"
    """`pooled` divides all failures by all turbine-years; `period_mean` averages the periods' own rates."""
    confidence: Confidence = 0.95
    """Probability with which each pair of bounds should hold the truth."""

    @model_validator(mode="after")
    def _has_data(self) -> Self:
        if bool(self.periods) == bool(self.from_fleet):
            raise ValueError("give either `periods` or `from_fleet`")
        return self


class RateEstimateResult(RateEstimate):
    """Failure rates per turbine and year."""

    basis: Basis | None = None
    """The stored data behind the result; null without `from_fleet`."""


class RateTrendRequest(Input):
    """The ages at which repairable units failed."""

    model_config = ConfigDict(json_schema_extra={"examples": [MADE_UP_TURBINES, DEMO_FLEET | {"time_unit": "years"}]})

    units: list[RepairableUnit] = Field(default_factory=list, max_length=MAX_UNITS)
    """Every unit observed, also those that never failed."""
    from_fleet: FromFleet | None = None
    """Take each turbine as a unit, with its unplanned failure records, or else its forced outages."""
    time_unit: TimeUnit = "hours"
    """Unit of every age and time; a year has 365 days."""
    at_times: list[NonNegative] = Field(default_factory=list, max_length=MAX_AT_TIMES)
    """Ages at which to give the observed and the expected failures, in `time_unit`."""
    confidence: Confidence = 0.95
    """Probability with which each pair of bounds should hold the truth."""

    @model_validator(mode="after")
    def _has_data_within_limits(self) -> Self:
        if bool(self.units) == bool(self.from_fleet):
            raise ValueError("give either `units` or `from_fleet`")
        if sum(len(unit.failures) for unit in self.units) > MAX_FAILURES:
            raise ValueError(f"the `units` may have at most {MAX_FAILURES:,} failures in all")
        return self


class RateTrendResult(TrendAnalysis):
    """How the rate of failure changes with age."""

    time_unit: TimeUnit
    """Unit of every age and time."""
    basis: Basis | None = None
    """The stored data behind the result; null without `from_fleet`."""
