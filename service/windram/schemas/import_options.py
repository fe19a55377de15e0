"""How a caller steers the reading of a file."""

import codecs
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, ConfigDict, Field, model_validator

from windram.fleet.records import Action, Category, EventCondition
from windram.model import Input, Name, Timestamp
from windram.schemas.common import Windowed
from windram.schemas.records import Label

MAX_CODE_RULES = 5_000
MAX_PATTERN_RULES = 500

ImportKind = Literal["events", "failures", "turbines", "production"]
EventLayout = Literal["intervals", "state_changes"]
DateOrder = Literal["day_first", "month_first", "year_first"]
DecimalMark = Literal["point", "comma"]
Delimiter = Literal["comma", "semicolon", "tab", "pipe"]
PowerUnit = Literal["kw", "mw", "w", "kwh", "mwh"]
TimesMark = Literal["start", "end"]
ImportField = Literal[
    "turbine",
    "component",
    # Events
    "started_at",
    "ended_at",
    "duration",
    "duration_hours",
    "duration_minutes",
    "duration_seconds",
    "duration_days",
    "state_change",
    "condition",
    "stop_category",
    "fault_flag",
    "service_flag",
    "code",
    "message",
    "category",
    # Failures
    "position",
    "occurred_at",
    "restored_at",
    "action",
    "planned",
    "cost",
    "external_id",
    "description",
    # Turbines
    "name",
    "commissioned_at",
    "decommissioned_at",
    "rating_mw",
    "rating_kw",
    "model",
    # Production
    "power",
    "wind_speed",
    "potential_power",
]


def _known_encoding(name: str) -> str:
    try:
        b"a".decode(name, "replace")
        known = codecs.lookup(name).name
    except (LookupError, ValueError):
        known = None
    # Python's escape schemes pass for encodings, but no file is saved in one.
    if known is None or "escape" in known or known in ("punycode", "utf-7"):
        raise ValueError("name a text encoding, such as utf-8, utf-16, cp1252 or cp1251")
    return known


class CodeRule(Input):
    """What the rows with one code mean. For each thing that it sets, an exact value outranks a pattern.

    A rule for `*` that sets nothing says that its column does not matter, so that no question is asked about it.
    """

    column: Name | None = None
    """Heading of the column to look in; by default an event's code or status, or a failure's component or action."""
    value: Name
    """The value to match, in any letter case; `*` stands for any run of characters."""
    condition: EventCondition | None = None
    """What such an event says of its turbine: `down` is a stop, `unknown` a gap in the information."""
    category: Category | None = None
    """IEC category of such an event."""
    component: Label | None = None
    """The component that such a row concerns."""
    position: Label | None = None
    """Which of several parts of that kind such a failure record concerns."""
    turbine: Label | None = None
    """The turbine that such a row concerns, for files that name it by a location or asset number."""
    action: Action | None = None
    """What was done, in such a failure record."""
    planned: bool | None = None
    """Whether such a failure record is planned work."""
    cancelled: bool | None = None
    """Whether such a failure record is an order that was never carried out, and so no failure."""
    ignore: bool | None = None
    """Leave such rows out; they are counted in `rows_ignored`."""


class ImportMapping(Input):
    """What a file's own columns and codes mean. The fleet remembers it for later files of the same kind."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [{"columns": {"turbine": "Anlage"}, "codes": [{"value": "31*", "component": "converter"}]}]
        }
    )

    columns: dict[ImportField, Name | Annotated[list[Name], Field(max_length=6)]] = {}
    """The heading of each field that is not recognised. A list joins columns, such as a date and a time of day;
    an empty list leaves the field unread."""
    codes: Annotated[list[CodeRule], Field(max_length=MAX_CODE_RULES)] = []
    """The meaning of codes. Among patterns, the first that matches counts."""

    @model_validator(mode="after")
    def _few_patterns(self) -> Self:
        if sum("*" in rule.value for rule in self.codes) > MAX_PATTERN_RULES:
            raise ValueError(f"at most {MAX_PATTERN_RULES} rules may hold a `*`")
        return self


class ReadOptions(Windowed):
    """Settles what a file leaves open. Each is found from the file when it is left out."""

    time_zone: Name | None = None
    """IANA zone, or offset such as `UTC+01:00`, of times that carry none; by default the file's, else the fleet's."""
    date_order: DateOrder | None = None
    """How to read a date such as 01/02/2024."""
    decimal_mark: DecimalMark | None = None
    """How to read a number such as 1,250."""
    encoding: Annotated[Name, AfterValidator(_known_encoding)] | None = None
    """Encoding of a text file, such as `cp1251`."""
    delimiter: Delimiter | None = None
    """What separates the fields of a text file."""
    sheet: Name | None = None
    """Name of the workbook's sheet to read; by default the one whose headings fit."""
    header_line: Annotated[int, Field(ge=1, le=1000)] | None = None
    """Line or row of the headings, counted from 1."""
    layout: EventLayout | None = None
    """Whether an event has its own end, or holds until the turbine's next."""
    rows_without_end: Literal["notices", "open_stops"] | None = None
    """What an event with neither an end nor a status is. By default a notice where most rows have no end."""
    turbine: Label | None = None
    """The turbine of rows that name none."""
    component: Label | None = None
    """The component of failure records that name none."""
    action: Action | None = None
    """The action of failure records that name none; by default `repair`."""
    read_remarks: bool = False
    """Take a failure record's `action`, and its `component` if no column gives one, from its description."""
    start: Timestamp | None = None
    """Start of the span for which a log of events is complete; by default the file's, else its first event."""
    end: Timestamp | None = None
    """End of that span, exclusive; by default the file's, else its last event."""
    power_unit: PowerUnit | None = None
    """Unit of a production file's power: a mean, or the energy of one row. By default the one in its heading."""
    times_mark: TimesMark | None = None
    """Whether a production file's times are the start or the end of their interval; by default the start."""
    interval_minutes: Annotated[int, Field(ge=5, le=60)] | None = None
    """Length of a production file's intervals; by default the commonest step between its times."""
