"""The query parameters of a fleet's lists."""

from typing import Annotated

from pydantic import Field

from windram.fleet.records import Action, Category, EventCondition
from windram.model import Input, Name, Timestamp
from windram.schemas.common import Windowed

MAX_PAGE_SIZE = 1_000
LARGEST_ID = 2**53


class Paging(Input):
    limit: Annotated[int, Field(ge=1, le=MAX_PAGE_SIZE)] = 100
    """Most entries on a page."""
    cursor: Annotated[str, Field(pattern=r"^[0-9]{1,18}$")] | None = None
    """A page's `next_cursor`."""


class RecordFilter(Paging):
    import_id: Annotated[int, Field(ge=1, le=LARGEST_ID)] | None = None
    """Only records that this import last added or changed."""


class TurbineFilter(RecordFilter):
    model: Name | None = None
    """Only turbines of this maker and type."""


class TimedFilter(RecordFilter, Windowed):
    # Microseconds since 1970, and an id.
    cursor: Annotated[str, Field(pattern=r"^-?[0-9]{1,16}_[0-9]{1,18}$")] | None = None
    """A page's `next_cursor`."""
    turbine: Name | None = None
    """Only this turbine's records."""
    start: Timestamp | None = None
    """Only records that begin at this time or later."""
    end: Timestamp | None = None
    """Only records that begin before this time."""


class EventFilter(TimedFilter):
    condition: EventCondition | None = None
    """Only events with this condition; `down` gives the stops."""
    category: Category | None = None
    """Only events of this IEC category."""
    component: Name | None = None
    """Only events that concern this component."""
    code: Name | None = None
    """Only events with this code."""
    open: bool | None = None
    """Only events that still wait for their end, or only the others."""


class FailureFilter(TimedFilter):
    component: Name | None = None
    """Only records of this component."""
    position: Name | None = None
    """Only records of the part in this position."""
    action: Action | None = None
    """Only repairs, or only replacements."""
    planned: bool | None = None
    """Only planned work, or only failures."""
    external_id: Name | None = None
    """Only the record with this external id."""
