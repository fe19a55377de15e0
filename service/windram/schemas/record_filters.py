"""The query parameters of a fleet's lists. A filter that is given several times keeps the records of each value."""

from typing import Annotated, Literal

from pydantic import Field

from windram.fleet.records import Action, Category, EventCondition
from windram.model import Input, Name
from windram.schemas.common import Repeatable
from windram.schemas.query_values import NameList, QueryTime

MAX_PAGE_SIZE = 1_000
LARGEST_ID = 2**53


class Paging(Input):
    limit: Annotated[int, Field(ge=1, le=MAX_PAGE_SIZE)] = 100
    """Most entries on a page."""
    cursor: Annotated[str, Field(pattern=r"^[0-9]{1,18}$")] | None = None
    """A page's `next_cursor`."""


class RecordFilter(Paging):
    format: Literal["json", "csv"] = "json"
    """`csv` gives the rows of `items`: all of them, unless you send `limit`."""
    import_id: Repeatable[Annotated[int, Field(ge=1, le=LARGEST_ID)]] | None = None
    """Only records that this import last added or changed."""


class TurbineFilter(RecordFilter):
    model: Repeatable[Name] | None = None
    """Only turbines of this maker and type."""


class TimedFilter(RecordFilter):
    # Microseconds since 1970, and an id.
    cursor: Annotated[str, Field(pattern=r"^-?[0-9]{1,16}_[0-9]{1,18}$")] | None = None
    """A page's `next_cursor`."""
    turbine: Repeatable[NameList] | None = None
    """Only these turbines' records: `T1,T3`, or the parameter repeated."""
    start: Repeatable[QueryTime] | None = None
    """Only records that begin at this time or later. It may be a date in the fleet's zone, or Unix milliseconds."""
    end: Repeatable[QueryTime] | None = None
    """Only records that begin before this time, written likewise."""


class EventFilter(TimedFilter):
    condition: Repeatable[EventCondition] | None = None
    """Only events with this condition; `down` gives the stops."""
    category: Repeatable[Category] | None = None
    """Only events of this IEC category."""
    component: Repeatable[Name] | None = None
    """Only events that concern this component."""
    code: Repeatable[Name] | None = None
    """Only events with this code."""
    open: Repeatable[bool] | None = None
    """Only events that still wait for their end, or only the others."""


class FailureFilter(TimedFilter):
    component: Repeatable[Name] | None = None
    """Only records of this component."""
    position: Repeatable[Name] | None = None
    """Only records of the part in this position."""
    action: Repeatable[Action] | None = None
    """Only repairs, or only replacements."""
    planned: Repeatable[bool] | None = None
    """Only planned work, or only failures."""
    external_id: Repeatable[Name] | None = None
    """Only the record with this external id."""
