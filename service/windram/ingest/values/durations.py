"""Lengths of time: 26:30:00, `2 days 02:30:00`, `1h 30m`, or a number in the unit of its heading."""

import re

import polars as pl

from windram.errors import InvalidInputError
from windram.ingest.cells import blank_where, by_distinct, first_given, plain_digits, translate
from windram.ingest.questions import ask
from windram.ingest.rows import Rows
from windram.ingest.values.numbers import read_numbers
from windram.ingest.values.side_values import side_text
from windram.schemas.import_options import ImportField, ImportMapping
from windram.schemas.import_reading import QuestionChoice

_UNIT_SECONDS: dict[ImportField, int | None] = {
    "duration_hours": 3600,
    "duration_minutes": 60,
    "duration_seconds": 1,
    "duration_days": 86_400,
    "duration": None,
}
# As SAP writes them, in a column beside the number.
_UNITS = {"d": 86_400, "day": 86_400, "tag": 86_400, "h": 3600, "hr": 3600, "std": 3600, "min": 60, "s": 1}
_MINUTES_FIRST = re.compile(r"[(\[](?:mm?:ss|min:sec)", re.IGNORECASE)
_LONGEST_SECONDS = 100 * 365 * 86_400
_AMOUNT = r"\d+(?:[.,]\d+)?"
_SPELT_OUT = (
    rf"(?i)^P?(?:(?P<days>{_AMOUNT}) ?d(?:ays?)?,? ?)?T?(?:(?P<hours>{_AMOUNT}) ?h(?:ours?|rs?)? ?)?"
    rf"(?:(?P<minutes>{_AMOUNT}) ?m(?:inutes?|ins?)? ?)?(?:(?P<seconds>{_AMOUNT}) ?s(?:econds?|ecs?)?)?$"
)
_CLOCK = rf"(?i)^(?:(?P<days>\d+) ?d(?:ays?)?,? )?(?P<hours>\d+):(?P<minutes>[0-5]\d)(?::(?P<seconds>{_AMOUNT}))?$"


def duration_field(rows: Rows) -> ImportField | None:
    found = [field for field in _UNIT_SECONDS if rows.has(field)]
    return min(found, key=lambda field: rows.header.fields[field].source == "recognised", default=None)


def read_durations(rows: Rows, field: ImportField, wanted: pl.Series, *, required: bool) -> pl.Series:
    """The durations of the wanted rows. Unless they are `required`, numbers of no known unit are passed over."""
    text = plain_digits(blank_where(rows.text(field), ~wanted))
    unit_seconds = _UNIT_SECONDS[field]
    if field in ("duration_minutes", "duration_seconds") or _MINUTES_FIRST.search(rows.heading(field) or ""):
        text = text.str.replace(r"^(\d+):(\d\d)$", "${1}m ${2}s")
    seconds = by_distinct(_seconds, text)
    rest = blank_where(text, seconds.is_not_null())
    if unit_seconds and rest.count():
        units = side_text(rows, "duration_unit") if rows.header.source == "sap_pm" else rows.no_text
        own_unit = translate(units, lambda unit: _UNITS.get(unit.lower()), pl.Int64)
        seconds = first_given(seconds, read_numbers(rows, field, rest) * own_unit.fill_null(unit_seconds))
    elif not unit_seconds and _has_units(rows, rest):
        own_unit = translate(side_text(rows, "duration_unit"), lambda unit: _UNITS.get(unit.lower()), pl.Int64)
        seconds = first_given(seconds, read_numbers(rows, field, rest) * own_unit)
    elif required:
        bare = rest.str.contains(r"^[\d.,]+$").fill_null(False)
        if bare.any() and rows.by_words(field) and rows.is_optional(field):
            question = f"In which unit is the duration {rows.example(bare, field)}?"
            choices = _unit_choices(rows.heading(field) or "")
            ask(rows, "duration_unit", rows.heading(field), question, "Such cells were left unread", bare, choices)
        elif bare.any():
            detail = (
                f"The duration {rows.example(bare, field)} has no unit. In `mapping`, name its column as "
                "`duration_hours`, `duration_minutes` or `duration_seconds`."
            )
            raise InvalidInputError(
                "unknown_duration_unit", detail, pointer="/mapping/columns", choices=rows.header.headings.named
            )
        rows.reject(rest.is_not_null(), field, "bad_duration", "Not a duration. Write it as 26:30:00.")
    too_long = seconds.abs() > _LONGEST_SECONDS
    rows.reject(too_long, field, "bad_duration", "The duration is longer than 100 years.")
    seconds = rows.if_read(field, blank_where(seconds, too_long))
    return (seconds * 1e6).round().cast(pl.Int64).cast(pl.Duration("us"))


def _has_units(rows: Rows, numbers: pl.Series) -> bool:
    """Whether a column gives the unit of each of these."""
    units = side_text(rows, "duration_unit").filter(numbers.is_not_null())
    return bool(len(units)) and not units.has_nulls() and units.str.to_lowercase().is_in(list(_UNITS)).all()


def _unit_choices(heading: str) -> list[QuestionChoice]:
    return [
        QuestionChoice(label=field.removeprefix("duration_").title(), mapping=ImportMapping(columns={field: heading}))
        for field, seconds in _UNIT_SECONDS.items()
        if seconds
    ]


def _seconds(text: pl.Series) -> pl.Series:
    """Of the durations that carry their own units."""
    return first_given(_sum_parts(text, _CLOCK), _sum_parts(text, _SPELT_OUT), _sheet_duration(text))


def _sum_parts(text: pl.Series, pattern: str) -> pl.Series:
    parts = text.str.extract_groups(pattern).struct.unnest()
    amounts = [
        pl.col(name).str.replace(",", ".", literal=True).cast(pl.Float64, strict=False) * seconds
        for name, seconds in (("days", 86_400), ("hours", 3600), ("minutes", 60), ("seconds", 1))
    ]
    return parts.select(pl.when(pl.coalesce(amounts).is_not_null()).then(pl.sum_horizontal(amounts))).to_series()


def _sheet_duration(text: pl.Series) -> pl.Series:
    """A sheet's duration loads as a time just after its epoch, in a calendar that has 29 February 1900."""
    early = blank_where(text, ~text.str.contains(r"^(?:1899|190\d)-"))
    moment = pl.lit(early).str.to_datetime("%Y-%m-%d %H:%M:%S%.f", time_unit="us", strict=False)
    epoch = (
        pl.when(moment < pl.datetime(1900, 3, 1)).then(pl.datetime(1899, 12, 31)).otherwise(pl.datetime(1899, 12, 30))
    )
    return pl.select((moment - epoch).dt.total_milliseconds() / 1000).to_series()
