"""A fleet's settings, and what it holds."""

from datetime import datetime
from functools import cache
from typing import Annotated, Self
from zoneinfo import available_timezones

from pydantic import AfterValidator, ConfigDict, Field, model_validator

from windram.model import WHOLE, Input, Name, NonNegative, Output, Result, Text, Timestamp
from windram.schemas.common import Page

MAX_DECLARED_COMPONENTS = 1_000
MAX_PARTS_OF_A_KIND = 1_000

PartCount = Annotated[int, Field(strict=True, ge=1, le=MAX_PARTS_OF_A_KIND), WHOLE]


@cache
def _zones() -> dict[str, str]:
    return {name.casefold(): name for name in available_timezones() - {"localtime", "Factory"}}


def _known_zone(name: str) -> str:
    if name.casefold() not in _zones():
        raise ValueError("name an IANA zone, such as Europe/Lisbon or UTC; one hour ahead all year is Etc/GMT-1")
    return _zones()[name.casefold()]


TimeZone = Annotated[Name, AfterValidator(_known_zone)]


class ObservationSettings(Input):
    observed_from: Timestamp | None = None
    """Start of the time for which failure records are complete."""
    observed_until: Timestamp | None = None
    """End of that time, exclusive; up to now if null."""
    time_zone: TimeZone = "UTC"
    """IANA zone of the times in a file that carry none."""


class FleetSettings(ObservationSettings):
    """What a caller says of a fleet."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [{"observed_from": "2020-01-01T00:00:00Z", "component_counts": {"blade": 3}}],
        }
    )

    component_counts: Annotated[dict[Name, PartCount], Field(max_length=MAX_DECLARED_COMPONENTS)] | None = None
    """Parts of each kind in one turbine, such as 3 blades; one if not listed. Left out, it stays as stored."""
    label: Annotated[Text, Field(max_length=200)] | None = None
    """A name for people to read. Left out, it stays as stored; empty, it is removed."""
    synthetic: Annotated[bool, Field(strict=True)] | None = None
    """Whether the records are made up. Left out, it stays as stored; false at first."""
    price_per_mwh: NonNegative | None = Field(None, examples=[80])
    """What a MWh earns, in the fleet's currency. Left out, it stays as stored; null, it is removed."""
    replan_automatically: Annotated[bool, Field(strict=True)] | None = None
    """Whether to plan again, with the saved costs, once the records have changed and then rested for ten seconds.

    Left out, it stays as stored; false at first.
    """

    @model_validator(mode="after")
    def _window_runs_forward(self) -> Self:
        if self.observed_from and self.observed_until and self.observed_until <= self.observed_from:
            raise ValueError("`observed_until` must come after `observed_from`")
        return self


class Fleet(Output, ObservationSettings):
    """A stored fleet."""

    model_config = ConfigDict(extra="ignore")

    id: str
    """Id of the fleet, chosen by the client."""
    label: str | None
    """A name for people to read."""
    synthetic: bool
    """Whether the records are made up."""
    component_counts: dict[str, int]
    """Parts of each kind in one turbine; one if not listed."""
    price_per_mwh: float | None = None
    """What a MWh earns, in the fleet's currency; null if it was not given."""
    replan_automatically: bool = False
    """Whether it is planned again by itself after its records change."""
    created_at: datetime
    """When the fleet was created."""
    updated_at: datetime
    """When its settings or records last changed."""


class FleetDetail(Fleet, Result):
    """A stored fleet, and how much it holds."""

    turbine_count: int
    """Number of turbines."""
    event_count: int
    """Number of status events."""
    failure_record_count: int
    """Number of failure records."""
    production_count: int = 0
    """Number of rows of production."""
    production_from: datetime | None = None
    """Start of the first of them."""
    production_until: datetime | None = None
    """End of the last of them."""
    components: list[str]
    """The components that are declared or have failure records."""
    logged_from: datetime | None = None
    """Start of the time that its status logs cover; null if they cover none."""
    logged_until: datetime | None = None
    """End of that time, exclusive."""
    has_costs: bool = False
    """Whether it has saved costs."""
    has_plan: bool = False
    """Whether it has a latest plan."""


class FleetPage(Page[Fleet]):
    """Fleets, in the order of their ids."""
