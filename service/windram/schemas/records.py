"""A fleet's turbines, status events, failure records and coverage, as callers write them."""

from datetime import datetime
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, RootModel, WithJsonSchema, model_validator

from windram.fleet.records import Action, Category, EventCondition
from windram.model import Input, Name, NonNegative, Positive, Text, Timestamp

MAX_RECORDS_IN_A_BATCH = 100_000


def _as_files_are_read(text: str) -> str:
    """So that an export imports again to the same text."""
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")


def _not_blank(name: str) -> str:
    if not name.strip():
        raise ValueError("give more than spaces, or leave it out")
    return name


def _whole_number_as_text(value: object) -> object:
    return str(value) if type(value) is int else value


def _require_order(start: datetime | None, end: datetime | None, message: str) -> None:
    if start and end and end < start:
        raise ValueError(message)


def _example(example: Any) -> ConfigDict:
    return ConfigDict(json_schema_extra={"examples": [example]})


Label = Annotated[Name, AfterValidator(_as_files_are_read), AfterValidator(_not_blank)]
LabelOrNumber = Annotated[
    Label,
    BeforeValidator(_whole_number_as_text, json_schema_input_type=Name | int),
    WithJsonSchema({"type": "string"}, mode="serialization"),
]
FreeText = Annotated[Text, AfterValidator(lambda text: _as_files_are_read(text) or None)]
Flag = Annotated[bool, Field(strict=True)]
_BATCH = Field(max_length=MAX_RECORDS_IN_A_BATCH)

_TURBINE = {"name": "T01", "commissioned_at": "2020-01-01T00:00:00Z", "rating_mw": 2.0}
_EVENT = {
    "turbine": "T01",
    "started_at": "2024-03-04T06:10:00Z",
    "ended_at": "2024-03-04T09:40:00Z",
    "condition": "down",
    "code": "1510",
    "message": "Low gearbox oil pressure",
    "category": "forced_outage",
}
_FAILURE = {
    "turbine": "T01",
    "component": "gearbox",
    "occurred_at": "2024-03-04T06:10:00Z",
    "restored_at": "2024-03-04T09:40:00Z",
    "action": "repair",
    "cost": 1800,
    "external_id": "WO-1042",
}
_SPAN = {"turbine": "T01", "started_at": "2024-03-01T00:00:00Z", "ended_at": "2024-04-01T00:00:00Z"}


class TurbineEntry(Input):
    """One turbine."""

    model_config = _example(_TURBINE)

    name: Label
    """Its name, which no other turbine of the fleet has."""
    commissioned_at: Timestamp | None = None
    """When it went into service, with new parts."""
    decommissioned_at: Timestamp | None = None
    """When it went out of service for good."""
    rating_mw: Positive | None = None
    """Rated power, in MW."""
    model: Label | None = None
    """Maker and type."""

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        _require_order(self.commissioned_at, self.decommissioned_at, "`decommissioned_at` is before `commissioned_at`")
        return self


class _OfTurbine(Input):
    turbine: Label
    """Name of the turbine."""


class EventEntry(_OfTurbine):
    """One entry of a turbine's status log."""

    model_config = _example(_EVENT)

    started_at: Timestamp
    """When it began."""
    ended_at: Timestamp | None = None
    """When it ended, exclusive; null while it lasts, and for a change of state."""
    state_change: Flag = False
    """Whether it holds until the turbine's next such event, and so has no end of its own."""
    condition: EventCondition
    """What it says of the turbine: `down` is a stop, `unknown` a gap in the information."""
    code: LabelOrNumber | None = None
    """The controller's status code. Stored as text."""
    message: FreeText | None = None
    """The controller's text."""
    category: Category | None = None
    """Its IEC category."""
    component: Label | None = None
    """The component that it concerns."""

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.state_change and self.ended_at:
            raise ValueError("a change of state has no `ended_at`: it holds until the next")
        _require_order(self.started_at, self.ended_at, "`ended_at` is before `started_at`")
        return self


class FailureEntry(_OfTurbine):
    """One failure, or one piece of planned work."""

    model_config = _example(_FAILURE)

    component: Label
    """The kind of part."""
    position: LabelOrNumber | None = None
    """Which of several parts of that kind, such as blade 2. Stored as text."""
    occurred_at: Timestamp
    """When the part failed, or the planned work began."""
    restored_at: Timestamp | None = None
    """When the turbine was back in service."""
    action: Action | None = None
    """What was done; `repair` for a new record that does not say. Only a replacement ends a part's life."""
    planned: Flag | None = None
    """Whether it was planned work and no failure; false for a new record that does not say."""
    cost: NonNegative | None = None
    """What it cost, in the fleet's one currency."""
    external_id: LabelOrNumber | None = None
    """Its id in the system that sent it, such as a work order's number. Stored as text."""
    description: FreeText | None = None
    """What happened, in words."""

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        _require_order(self.occurred_at, self.restored_at, "`restored_at` is before `occurred_at`")
        return self


class CoverageEntry(_OfTurbine):
    """A span for which all of a turbine's events are stored. Time that no span covers is unknown, never up."""

    model_config = _example(_SPAN)

    started_at: Timestamp
    """Start of the span."""
    ended_at: Timestamp
    """End of the span, exclusive."""

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.ended_at <= self.started_at:
            raise ValueError("`ended_at` must come after `started_at`")
        return self


class TurbineBatch(RootModel[Annotated[list[TurbineEntry], _BATCH]]):
    """Turbines to add or update."""

    model_config = _example([_TURBINE])


class EventBatch(RootModel[Annotated[list[EventEntry], _BATCH]]):
    """Status events to add or update."""

    model_config = _example([_EVENT])


class FailureBatch(RootModel[Annotated[list[FailureEntry], _BATCH]]):
    """Failure records to add or update."""

    model_config = _example([_FAILURE])


class CoverageBatch(RootModel[Annotated[list[CoverageEntry], _BATCH]]):
    """Spans of coverage to add."""

    model_config = _example([_SPAN])
