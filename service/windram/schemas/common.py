"""Shapes that several route families share."""

from typing import TYPE_CHECKING, Annotated, Generic, Self, TypeVar

from pydantic import ConfigDict, Field, GetJsonSchemaHandler, model_validator
from pydantic.json_schema import JsonSchemaValue
from pydantic_core import CoreSchema

from windram.model import Input, Name, Output, Timestamp

FleetId = Annotated[str, Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9._-]*$", max_length=100)]
Item = TypeVar("Item")
MAX_FILTER_VALUES = 1000
# `Page[Fleet]` has no source. pydantic's search for its docstrings would double the time that a process takes to start.
GENERIC = ConfigDict(use_attribute_docstrings=False)


class _OneOrMany:
    """Describes a list as a single value too, which is what a client that sends one has always sent."""

    @staticmethod
    def __get_pydantic_json_schema__(schema: CoreSchema, handler: GetJsonSchemaHandler) -> JsonSchemaValue:
        many = handler(schema)
        return {"anyOf": [*many["items"].get("anyOf", [many["items"]]), many]}


# A query parameter that may be given several times.
Repeatable = Annotated[list[Item], Field(max_length=MAX_FILTER_VALUES), _OneOrMany]


class Windowed(Input):
    """For a request with a `start` and an `end`, which each describes in its own words."""

    if TYPE_CHECKING:
        start: Timestamp | None = None
        end: Timestamp | None = None

    @model_validator(mode="after")
    def _window_runs_forward(self) -> Self:
        if self.start and self.end and self.end <= self.start:
            raise ValueError("`end` must come after `start`")
        return self


class FromFleet(Windowed):
    """Stored records that stand in for inline data."""

    fleet: FleetId
    """Id of the fleet."""
    component: Name | None = None
    """Only this component."""
    turbines: Annotated[list[Name], Field(min_length=1, max_length=10_000)] | None = None
    """Only these turbines; by default all."""
    model: Name | None = None
    """Only turbines of this `model`."""
    start: Timestamp | None = None
    """Start of the window; by default the fleet's `observed_from`."""
    end: Timestamp | None = None
    """End of the window, exclusive; by default the end of observation."""


class Page(Output, Generic[Item]):
    """One page of a list."""

    model_config = GENERIC

    items: list[Item] = Field(description="The entries of this page.")
    next_cursor: str | None = Field(description="Send as `cursor` to get the next page; null on the last.")
