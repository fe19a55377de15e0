"""The work list, its filters, and what a CMMS says of an item."""

from datetime import datetime
from typing import Literal

from pydantic import ConfigDict, field_validator

from windram.fleet.plan.results import Status, WorkItem
from windram.model import Input, Name, Result, Text
from windram.schemas.common import Repeatable
from windram.schemas.query_values import NameList, QueryTime


class WorkFilter(Input):
    """The query of the work list."""

    # The route warns of other parameters. To refuse them would break callers who send some.
    model_config = ConfigDict(extra="allow")

    include: Literal["due", "all"] = "due"
    """The parts that fall due within the horizon, or every installed part."""
    turbine: Repeatable[NameList] = []
    """Only these turbines: `T1,T3`, or the parameter repeated."""
    component: Repeatable[NameList] = []
    """Only these components, likewise."""
    status: Repeatable[Status] = []
    """Only items with one of these statuses. All but `proposed` are also found once they have left the list."""
    due_before: QueryTime | None = None
    """Only items that fall due before this: a time, a date in the fleet's zone, or Unix milliseconds."""
    format: Literal["json", "csv"] = "json"
    """`csv` gives the rows of `items`."""

    @field_validator("status", mode="before")
    @classmethod
    def _split_at_commas(cls, given: object) -> object:
        return [part.strip() for text in given for part in str(text).split(",")] if isinstance(given, list) else given


class WorkItemChange(Input):
    """What has become of a job. A field that is left out stays as it is, and null clears it."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"status": "ordered", "external_id": "WO-20417"}]})

    status: Status | None = None
    """`ordered` keeps the job at its date in later plans, `declined` leaves it out, and `done` takes the part as
    renewed. `proposed`, or null, hands it back to the plan."""
    external_id: Name | None = None
    """Number of its order in your CMMS."""
    note: Text | None = None
    """Your note on it."""
    declined_until: QueryTime | None = None
    """Until when a declined job is left out: a time, or a date in the fleet's zone. By default a year from now."""


class WorkList(Result):
    """The work of the latest plan."""

    as_of: datetime
    """When the plan starts."""
    horizon_end: datetime
    """When its horizon ends, exclusive."""
    items: list[WorkItem]
    """The parts that fall due within the horizon, the earliest first; with `include=all`, the others after them."""
