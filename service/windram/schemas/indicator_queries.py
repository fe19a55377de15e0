"""The query parameters of the indicator routes."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from windram.fleet.failures import Source
from windram.fleet.indicators.availability import TechnicalRules
from windram.fleet.indicators.energy import ExternalRules
from windram.fleet.indicators.grouping import GroupBy
from windram.fleet.indicators.pareto import Cause, Measure
from windram.fleet.stop_rules import StopRules
from windram.model import Input, Name
from windram.schemas.fleets import TimeZone
from windram.schemas.query_values import NameList, QueryTime

MAX_TURBINES_CHOSEN = 10_000

Groups = Annotated[list[GroupBy], Field(max_length=6)]


class Selection(Input):
    """A part of a fleet's records. `analyses.selection.from_fleet_of` settles its dates and lists."""

    start: QueryTime | None = None
    """Start of the window: a time, a date in the fleet's zone, or Unix milliseconds; by default `observed_from`."""
    end: QueryTime | None = None
    """End of the window, exclusive, so a date's own day is left out; by default the end of observation."""
    turbine: Annotated[list[NameList], Field(max_length=MAX_TURBINES_CHOSEN)] = []
    """Only these turbines, as `T1,T3`; may be repeated. A turbine's name may itself hold a comma."""
    component: Name | None = None
    """Only the stops and failures that are put down to this component."""

    @model_validator(mode="after")
    def _window_runs_forward(self) -> Self:
        # A date and a time can be compared only in the fleet's zone.
        if self.start and self.end and type(self.start) is type(self.end) and self.end <= self.start:
            raise ValueError("`end` must come after `start`")
        return self


class ZonedSelection(Selection):
    time_zone: TimeZone | None = None
    """IANA zone in which days, months and years begin, those of `start` and `end` too; by default the fleet's."""


class IndicatorQuery(StopRules, ZonedSelection):
    by: Groups = ["turbine"]
    """What has a row of its own; repeat it to combine, as in `by=turbine&by=month`."""
    format: Literal["json", "csv"] = "json"
    """`csv` gives the rows of `items`."""


class AvailabilityQuery(TechnicalRules, IndicatorQuery):
    pass


class CategoryQuery(IndicatorQuery):
    by: Groups = ["fleet"]
    """What has rows of its own; repeat it to combine, as in `by=turbine&by=month`."""


class EnergyQuery(ExternalRules, IndicatorQuery):
    by: Annotated[list[Literal[GroupBy, "category"]], Field(max_length=7)] = ["turbine"]  # type: ignore[assignment]
    """What has a row of its own; repeat it to combine, as in `by=month&by=category`."""


class FailureRateQuery(IndicatorQuery):
    by: Groups = ["component"]
    """What has a row of its own; repeat it to combine, as in `by=turbine&by=component`."""
    source: Source | None = None
    """Count unplanned failure records, or forced outages in the events; by default records, if the fleet has any."""
    confidence: Annotated[float, Field(ge=0.5, le=0.999999)] = 0.95
    """Probability with which each pair of bounds should hold the truth."""


class OutlierQuery(FailureRateQuery):
    by: Annotated[list[Literal["turbine", "component"]], Field(max_length=2)] = ["turbine"]  # type: ignore[assignment]
    """`component` tests each component of each turbine."""
    confidence: Annotated[float, Field(ge=0.5, le=0.999999)] = 0.95
    """Probability that no row is called significant if all turbines are alike."""


class ParetoChoice(Input):
    source: Source | None = None
    """Rank the stops in the events, or the unplanned failure records; by default events, if the fleet has any."""
    cause: Cause | None = None
    """What tells causes apart; by default `code`. Failure records have only `component`."""
    rank_by: Measure = "hours"
    """Stopped hours, the number of outages, or lost energy, which also lists the causes that only derate."""
    only_failures: bool = False
    """Leave out the stops that are not of `failure_categories`."""


class ParetoQuery(ParetoChoice, CategoryQuery):
    pass
