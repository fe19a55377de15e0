"""Reads a file's columns of times together: one order of day and month, then UTC."""

from dataclasses import dataclass
from datetime import timedelta

import numpy as np
import polars as pl

from windram.errors import InvalidInputError
from windram.ingest.cells import blank_where, first_given, plain_digits, translate
from windram.ingest.questions import ask
from windram.ingest.rows import Rows
from windram.ingest.values.date_spellings import FIRST_YEAR, LAST_YEAR, Spelt, read_spellings
from windram.ingest.values.names import plain_label
from windram.ingest.values.side_values import side_text
from windram.ingest.values.zones import Zone, zone_in_heading, zone_named
from windram.schemas.import_options import DateOrder, ImportField
from windram.schemas.import_reading import QuestionChoice

# What business systems write for "no date yet".
_NO_DATE = (
    r"^[0./\- :]*[./\-][0./\- :]*$|^0+$|^9999[-./]?12[-./]?31|^(?:31.12|12.31).9999|^(?i:open|ongoing|active)$"
    r"|^(?:19[07]0-01-01|0?1[./]0?1[./]19[07]0)(?: [0:.]+)?$"
)
# A sheet's time of day loads with the date of its epoch.
_SHEET_EPOCH = r"^1899-12-3[01][ T]"
_CLOCK_ALONE = r"(?i)^(?:1899-12-3[01][ T])?\d\d?:\d\d(?::[\d.,]+)?(?: ?[ap]m)?$"
_CLOCK_AFTER_DATE = r"(?:T|,? +)\d\d?:\d\d.*$"
_MIDNIGHT = r"^(?:1899-12-3[01][ T])?[0:.]+$"
# An order that reads this many times more dates than the next is the file's; the rest are slips.
_CLEAR_MAJORITY = 5


@dataclass(frozen=True)
class Times:
    """The two differ only in the hour that comes twice when the clocks go back."""

    earliest: pl.Series
    latest: pl.Series
    date_only: pl.Series
    # The clock reads 00:00, as it does where a program has added a time to a bare date.
    midnight: pl.Series
    # The cell has only a time of day, and its date was taken from the row's first time.
    date_borrowed: pl.Series

    @property
    def repeated(self) -> pl.Series:
        return (self.earliest != self.latest).fill_null(False)


def read_times(rows: Rows, fields: list[ImportField], zone: Zone) -> list[Times]:
    """Rejects the rows whose time cannot be read. An empty cell gives null. The first field is the start."""
    start, *ends = fields
    texts = {start: _dated(_text(rows, start), side_text(rows, "date"))[0]}
    borrowed = {start: rows.constant(False)}
    for field in ends:
        texts[field], borrowed[field] = _dated(_text(rows, field), texts[start])
    spelt = {field: read_spellings(text, rows.options.date_order) for field, text in texts.items()}
    order = rows.date_order = _settle_order(rows, spelt)
    for field in ends:
        end_readings, start_readings = (spelt[name].readings[order or "day_first"] for name in (field, start))
        end_readings[borrowed[field].to_numpy() & (end_readings < start_readings)] += np.timedelta64(1, "D")
    if len(fields) == 2 and rows.header.kind != "turbines" and rows.options.time_zone is None:
        for field, other in (fields, fields[::-1]):
            if not zone_in_heading(rows.heading(field) or ""):
                _share_offsets(spelt[field], spelt[other], order, zone)
    times = []
    for field in fields:
        reading = spelt[field].readings[order or "day_first"]
        midnight = pl.Series(reading == reading.astype("datetime64[D]"))
        earliest, latest, date_only = _in_utc(rows, field, texts[field], spelt.pop(field), order, zone)
        outside = ~earliest.dt.year().is_between(FIRST_YEAR, LAST_YEAR)
        rows.reject(outside, field, "bad_time", f"In UTC, the time lies outside {FIRST_YEAR} to {LAST_YEAR}.")
        earliest, latest = rows.if_read(field, earliest), rows.if_read(field, latest)
        times.append(Times(earliest, latest, date_only, midnight, borrowed[field]))
    return times


def _share_offsets(bare: Spelt, other: Spelt, order: DateOrder | None, zone: Zone) -> None:
    """A time with no offset takes that of the other time in its row.

    Where all those offsets are the zone's own, the zone serves better: it knows when the clocks change.
    """
    lacking = np.isnan(bare.offset_minutes) & ~np.isnan(other.offset_minutes)
    if not (lacking & ~np.isnat(bare.readings[order or "day_first"])).any():
        return
    local = pl.Series(other.readings[order or "day_first"])
    stated = other.with_own_offset(local)
    in_zone = stated.eq_missing(zone.to_utc(local, "earliest")) | stated.eq_missing(zone.to_utc(local, "latest"))
    if not (in_zone | stated.is_null()).all():
        bare.offset_minutes[lacking] = other.offset_minutes[lacking]


def _dated(text: pl.Series, dates: pl.Series) -> tuple[pl.Series, pl.Series]:
    """Puts a date before each time of day that stands alone, and says which those are."""
    alone = text.str.contains(_CLOCK_ALONE).fill_null(False) & dates.is_not_null()
    if not alone.any():
        return text, alone
    if text.filter(alone).str.contains(_MIDNIGHT).all() and text.filter(~alone).count():
        # Among whole dates, that is how a zero shows in a column of times.
        return blank_where(text, alone), alone & False
    joined = dates.str.replace(_CLOCK_AFTER_DATE, "") + " " + text.str.replace(_SHEET_EPOCH, "")
    return joined.zip_with(alone, text), alone


def _text(rows: Rows, field: ImportField) -> pl.Series:
    """The field as one text, though it may have a column for the date and others for the time of day."""
    if not rows.has(field):
        return rows.text(field)
    parts = [plain_digits(part) for part in rows.parts(field)]
    if len(parts) > 2:
        parts = [translate(part, plain_label) for part in parts]
    # Year, month and day, each in a column.
    if len(parts) > 2 and 2 * parts[0].str.contains(r"^\d{4}$").sum() > parts[0].count():
        parts = [parts[0] + "-" + parts[1] + "-" + parts[2], *parts[3:]]
    date, *clock = parts
    date = blank_where(date, date.str.contains(_NO_DATE))
    if not clock:
        return date
    if len(clock) == 1:
        time = translate(clock[0].str.replace(_SHEET_EPOCH, ""), _clock)
    else:
        time = pl.select(pl.concat_str([pl.lit(part).fill_null("?") for part in clock], separator=":")).to_series()
        time = blank_where(time, time.str.contains(r"^[?:]+$"))
    whole_moment = time.str.contains(r"^\d+[-./]\w+[-./]\d+[ T]\d")
    joined = date.str.replace(_CLOCK_AFTER_DATE, "") + " " + time
    return first_given(blank_where(time, ~whole_moment), joined, date)


def _clock(text: str) -> str:
    """A time of day that is written as a share of the day, as bare digits, or as the hour alone."""
    digits = text.replace(",", ".")
    if digits.startswith("0.") and digits[2:].isdecimal():
        seconds = round(float(digits) * 86_400)
        return f"{seconds // 3600}:{seconds // 60 % 60}:{seconds % 60}"
    if digits.isdecimal() and len(digits) in (1, 2, 4, 6):
        return f"{digits[:2]}:{digits[2:4] or 0}:{digits[4:] or 0}"
    return text


def _settle_order(rows: Rows, spelt: dict[ImportField, Spelt]) -> DateOrder | None:
    columns = {field: column for field, column in spelt.items() if column.open_order.any()}
    if not columns:
        return None
    if rows.options.date_order:
        return rows.options.date_order
    try:
        order = _evident_order(rows, columns)
    except InvalidInputError as refusal:
        needed = {field: column for field, column in columns.items() if not _may_go_unread(rows, field)}
        if not needed:
            _ask_for_order(rows, columns, refusal)
            return None
        order = _evident_order(rows, needed)
    for field, column in columns.items():
        if column.short_year.any():
            example = rows.example(pl.Series(column.short_year), field)
            rows.warn("short_years", f"{example} has a year of two digits, and was read as {order}. See `date_order`.")
            break
    return order


def _may_go_unread(rows: Rows, field: ImportField) -> bool:
    return rows.by_words(field) and rows.is_optional(field)


def _ask_for_order(rows: Rows, columns: dict[ImportField, Spelt], refusal: InvalidInputError) -> None:
    unread = rows.constant(False)
    for field, column in columns.items():
        unclear = pl.Series(column.open_order & (column.readings["day_first"] != column.readings["month_first"]))
        rows.reject(unclear, field, refusal.code, refusal.detail)
        unread |= unclear
    labels = {"day_first": "The day comes first", "month_first": "The month comes first", "year_first": "The year does"}
    choices = [QuestionChoice(label=labels[order], options={"date_order": order}) for order in refusal.choices]
    column_name = rows.heading(next(iter(columns)))
    question = f"In which order are the dates of {column_name!r}?"
    ask(rows, "date_order", column_name, question, "Such cells were left unread", unread, choices)


def _evident_order(rows: Rows, columns: dict[ImportField, Spelt]) -> DateOrder:
    """The order that reads the dates which the others cannot, such as 31/01/2024."""
    orders: list[DateOrder] = ["day_first", "month_first", "year_first"]
    fits = {
        order: np.concatenate([~np.isnat(column.readings[order][column.open_order]) for column in columns.values()])
        for order in orders
    }
    best, *others = sorted(orders, key=lambda order: -fits[order].sum())
    for rival in others:
        ahead, behind = (fits[best] & ~fits[rival]).sum(), (fits[rival] & ~fits[best]).sum()
        if ahead and ahead >= _CLEAR_MAJORITY * behind:
            continue
        for field, column in columns.items():
            ours, theirs = column.readings[best], column.readings[rival]
            differs = ~np.isnat(theirs) & (ours != theirs)
            if not differs.any():
                continue
            example = rows.example(pl.Series(differs), field)
            if best == "day_first" and not behind and column.dotted[differs].all():
                rows.warn("date_order_assumed", f"{example} was read day first. If wrong, set `date_order`.")
                break
            doubt = "The file's dates are not all in one order" if behind else "Day and month cannot be told apart"
            detail = f"{doubt}: see {example}. Set `date_order` to `{best}` or `{rival}`."
            raise InvalidInputError("ambiguous_dates", detail, pointer="/date_order", choices=[best, rival])
    return best


def _in_utc(
    rows: Rows, field: ImportField, text: pl.Series, spelt: Spelt, order: DateOrder | None, zone: Zone
) -> tuple[pl.Series, pl.Series, pl.Series]:
    """The earliest and the latest moment that each value may mean, and whether it is only a date."""
    local = pl.Series(spelt.readings[order or "day_first"])
    rows.reject_errors(text, field)
    unread = text.is_not_null() & local.is_null()
    rows.reject(unread & pl.Series(spelt.open_order), field, "bad_time", f"No such date or time, read as {order}.")
    rows.reject(unread, field, "bad_time", "Not a time from 1900 to 2200. Write it as 2024-01-31 14:05:00.")

    if rows.options.time_zone is None and (own := zone_in_heading(rows.heading(field) or "")):
        zone = zone_named(own) or zone
    stated = spelt.with_own_offset(local)
    date_only = pl.Series(spelt.date_only)
    earliest = first_given(stated, zone.to_utc(local, "earliest"))
    if zone.offset is not None:
        return earliest, earliest, date_only
    # Where the clocks go forward at midnight, the day starts at one.
    day_start = zone.to_utc(blank_where(local, ~date_only) + timedelta(hours=1), "earliest")
    earliest = first_given(earliest, day_start)
    latest = first_given(stated, zone.to_utc(blank_where(local, date_only), "latest"), earliest)
    message = f"The clocks in {zone.name} skipped this time. If the log keeps one offset all year, set `time_zone`."
    rows.reject(local.is_not_null() & earliest.is_null(), field, "nonexistent_time", message)
    return earliest, latest, date_only
