"""The requests and results of `/weibull/fit` and `/life/fit`."""

from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from windram.methods.lifedata.analysis import FitOptions
from windram.methods.lifedata.data import UNGROUPED
from windram.methods.lifedata.groups import MAX_GROUPS
from windram.methods.lifedata.models.comparison import ComparisonOptions, ModelChoice
from windram.methods.lifedata.models.results import ModelComparison
from windram.methods.lifedata.results import LifeAnalysis
from windram.model import WHOLE, Input, Name, NonNegative, Positive
from windram.schemas.basis import Basis
from windram.schemas.common import FromFleet

MAX_AGES = 1_000_000
MAX_OBSERVATIONS = 100_000
MAX_COUNT = 10**12
# Sums of counts stay exact in floats.
MAX_UNITS = 10**15

LifeUnit = Literal["minutes", "hours", "days", "years", "cycles"]
# Alves da Silva and Pinheiro, Table I.
FANS: dict[str, Any] = {
    "failures": [7200, 6480, 4320, 10080, 9360, 7920, 4320, 5760, 6480, 8640],
    "method": "rank_regression_y",
    "at_times": [4000, 8000],
}
# Made up: gearboxes that failed in their second and third year, and 45 that have run for six.
SERIAL_DEFECT: dict[str, Any] = {
    "failures": [310, 420, 515, 560, 640, 690, 730, 770, 820, 880, 930, 1010, 1090, 1210, 1380],
    "observations": [{"last_working": 2200, "count": 45}],
    "time_unit": "days",
    "at_times": [365],
    "age": 1800,
}
DEMO_GEARBOXES: dict[str, Any] = {"from_fleet": {"fleet": "demo", "component": "gearbox"}, "time_unit": "days"}


class LifeObservation(Input):
    """What is known of one unit's life, or of several alike."""

    last_working: NonNegative
    """Greatest age at which it was known to work, in `time_unit`. Below `entry_age`, it is read as `entry_age`."""
    failed_by: Positive | None = None
    """Age by which it had failed, in `time_unit`: equal to `last_working` if exact, and null if it still works."""
    entry_age: NonNegative = 0.0
    """Age at which it came under observation, in `time_unit`: had it failed before, it would not be in the data."""
    count: Annotated[int, Field(strict=True, ge=1, le=MAX_COUNT), WHOLE] = 1
    """Number of such units."""
    group: Name | None = None
    """Anything that may set its life apart, such as the turbine model or the supplier. Groups are tested for that."""

    @model_validator(mode="after")
    def _fails_last(self) -> Self:
        if self.failed_by is not None and self.failed_by < max(self.last_working, self.entry_age):
            earlier = "last_working" if self.failed_by < self.last_working else "entry_age"
            raise ValueError(f"`failed_by` may not lie below `{earlier}`")
        return self


class LifeDataRequest(Input):
    """Life data, in any mix of `failures`, `suspensions` and `observations`, or else from a fleet's records."""

    failures: list[Positive] = Field(default_factory=list, max_length=MAX_AGES)
    """Ages at failure, in `time_unit`. A unit that was dead at once is an observation with a small `failed_by`."""
    suspensions: list[NonNegative] = Field(default_factory=list, max_length=MAX_AGES)
    """Ages of units that still work, or were removed before they failed, in `time_unit`."""
    observations: list[LifeObservation] = Field(default_factory=list, max_length=MAX_OBSERVATIONS)
    """Lives known from inspections, entered late, or counted in groups."""
    from_fleet: FromFleet | None = None
    """Take one component's lives from failure records, with survivors, planned replacements and late entry."""
    time_unit: LifeUnit = "hours"
    """Unit of every age and time; a year has 365 days."""

    @model_validator(mode="after")
    def _has_data(self) -> Self:
        if bool(self.failures or self.suspensions or self.observations) == bool(self.from_fleet):
            raise ValueError("give `failures`, `suspensions` or `observations`, or else `from_fleet`")
        if sum(row.count for row in self.observations) > MAX_UNITS:
            raise ValueError(f"the counts of `observations` may add up to at most {MAX_UNITS:.0e}")
        groups = {row.group or UNGROUPED for row in self.observations}
        if len(groups | {UNGROUPED} if self.failures or self.suspensions else groups) > MAX_GROUPS:
            raise ValueError(
                f"`observations` may have at most {MAX_GROUPS} values of `group`: merge those that are alike"
            )
        return self


class WeibullFitRequest(LifeDataRequest, FitOptions):
    """Life data, in any mix of `failures`, `suspensions` and `observations`, or else from a fleet's records."""

    model_config = ConfigDict(json_schema_extra={"examples": [FANS, DEMO_GEARBOXES]})


class WeibullChartRequest(WeibullFitRequest, ModelChoice):
    """A request of `/weibull/fit` or of `/life/fit`."""


class LifeFitRequest(LifeDataRequest, ComparisonOptions):
    """Life data as for `/weibull/fit`, and the models to compare on them."""

    model_config = ConfigDict(json_schema_extra={"examples": [SERIAL_DEFECT, DEMO_GEARBOXES]})


class WeibullFitResult(LifeAnalysis):
    """A fitted Weibull life, and what follows from it."""

    time_unit: LifeUnit
    """Unit of every age and time."""
    basis: Basis | None = None
    """The stored data behind the result; null without `from_fleet`."""


class LifeFitResult(ModelComparison):
    """Several life models, fitted to the same data, ranked and averaged."""

    time_unit: LifeUnit
    """Unit of every age and time."""
    basis: Basis | None = None
    """The stored data behind the result; null without `from_fleet`."""
