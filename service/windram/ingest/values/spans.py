"""The start and end of each row, also in the hour that comes twice when the clocks go back."""

from dataclasses import dataclass, replace
from datetime import timedelta

import polars as pl

from windram.ingest.cells import blank_where, first_given
from windram.ingest.rows import Rows
from windram.ingest.values.date_spellings import LAST_YEAR
from windram.ingest.values.durations import duration_field, read_durations
from windram.ingest.values.times import Times, read_times
from windram.ingest.values.zones import Zone
from windram.schemas.import_options import ImportField

_TIME = pl.col("time")
_RISES, _FALLS = _TIME.gt(_TIME.shift()), _TIME.lt(_TIME.shift())
# Durations are often rounded; the choices that they tell apart lie at least half an hour from each other.
_ROUNDING = timedelta(minutes=10)


@dataclass(frozen=True)
class Spans:
    start: pl.Series
    # Null where the row gives neither an end nor a duration.
    end: pl.Series
    date_only: pl.Series
    # In the hour that comes twice, with no duration to say in which pass.
    repeated: pl.Series
    # Start and end are one date, so the length is not known. `end` is null in a logbook, and else that date's start.
    within_a_day: pl.Series
    # The file's own ends are those of equal intervals, so `end` comes from the time that each counted.
    counted: bool = False


def read_spans(
    rows: Rows, start_field: ImportField, end_field: ImportField | None, turbines: pl.Series, zone: Zone
) -> Spans:
    """Without `end_field`, ends and durations are left unread."""
    starts, *rest = read_times(rows, [start_field, end_field] if end_field else [start_field], zone)
    rows.require(starts.earliest, start_field)
    start = starts.latest.zip_with(_second_pass(starts, turbines), starts.earliest)
    spans = Spans(start, start.clear(len(start)), starts.date_only, starts.repeated, rows.constant(False))
    if end_field:
        spans = _with_ends(rows, end_field, spans, starts, rest[0])
    rows.warn_of(
        spans.repeated,
        "repeated_local_time",
        "the time came twice when the clocks went back. The first was taken, unless the order of the rows or of "
        "start and end shows the second. Times with an offset leave no doubt.",
    )
    return spans


def _with_ends(rows: Rows, field: ImportField, spans: Spans, starts: Times, ends: Times) -> Spans:
    end = ends.latest.zip_with((ends.earliest < spans.start).fill_null(False), ends.earliest)
    spans = replace(spans, end=end, repeated=spans.repeated | ends.repeated)
    # A date alone stands for a whole day, of which `end` is the beginning.
    day = blank_where(end, ~(ends.date_only if rows.header.verbatim else _is_date(ends)))
    dateless = ends.date_borrowed
    if duration := duration_field(rows):
        spans, length = _with_durations(rows, field, duration, spans, starts, ends, day)
        dateless &= length.is_null()
    start, end = spans.start, spans.end

    timeless = (end < start).fill_null(False) & _on_day(start, day)
    within_a_day = (end == start).fill_null(False) & day.is_not_null() & starts.midnight
    if field == "restored_at":
        timeless |= within_a_day | ((end == start).fill_null(False) & ends.midnight & (not rows.header.verbatim))
        message = "the work ended on the day it began, at no stated time, so `restored_at` was left empty."
        rows.warn_of(timeless, "ends_without_time", message)
        end = blank_where(end, timeless)
    else:
        # With no end, a stop would be taken as still going on.
        rows.reject(timeless, field, "bad_time", "The end is on the day of the start, and needs a time of day.")
    message = "the end has no date, so the first such time of day from the start on was taken."
    rows.warn_of(dateless, "ends_without_date", message)
    # An end outranks the order of the rows.
    start = starts.earliest.zip_with((end < start).fill_null(False), start)
    rows.reject(end < start, field, "ends_before_start", "The end comes before the start.")
    rows.reject(end.dt.year() > LAST_YEAR, field, "bad_time", f"The end lies after the year {LAST_YEAR}.")
    return replace(spans, start=start, end=rows.if_read(field, end), within_a_day=within_a_day)


def _with_durations(
    rows: Rows, field: ImportField, duration: ImportField, spans: Spans, starts: Times, ends: Times, day: pl.Series
) -> tuple[Spans, pl.Series]:
    """A duration gives an end that is missing, and places one that is in doubt. Also gives the durations."""
    start, end, dateless = spans.start, spans.end, ends.date_borrowed
    if field == "ended_at" and _are_counted(rows, duration, end - start):
        length = read_durations(rows, duration, rows.accepted, required=False)
        return replace(spans, end=start + length, counted=True), length
    needed = spans.repeated | end.is_null() | dateless | day.is_not_null()
    length = read_durations(rows, duration, needed, required=not rows.has(field))
    # A time of day cannot say how many days have passed.
    end = blank_where(end, dateless & (length >= timedelta(days=1)))
    start, end, settled = _fit_to_length(start, end, starts, ends, length)
    # Beside an empty end, and in a logbook, a duration of zero means that none has been entered yet.
    unknown = (length == timedelta()) & (rows.has(field) or field == "restored_at")
    lasted_until = start + blank_where(length, unknown)
    end = first_given(blank_where(lasted_until, ~_on_day(lasted_until, day)), end, lasted_until)
    return replace(spans, start=start, end=end, repeated=spans.repeated & ~settled), length


def _are_counted(rows: Rows, field: ImportField, intervals: pl.Series) -> bool:
    """Whether all rows span one length, of which the duration gives the part that the turbine stood still."""
    step = intervals.max()
    if intervals.count() < 3 or step != intervals.min() or not isinstance(step, timedelta) or step > timedelta(hours=1):
        return False
    lengths = read_durations(rows, field, rows.accepted, required=False)
    return bool((lengths < step / 2).any() and (lengths <= step * 1.01).all())


def _is_date(times: Times) -> pl.Series:
    """A sheet or a database gives a bare date as its midnight, which shows where a whole column is so."""
    given = times.earliest.is_not_null()
    return given if times.midnight.filter(given).all() else times.date_only


def _on_day(times: pl.Series, day: pl.Series) -> pl.Series:
    return ((times >= day) & (times < day + timedelta(days=1))).fill_null(False)


def _second_pass(starts: Times, turbines: pl.Series) -> pl.Series:
    """In a log that is sorted by time, the rows from where the clock steps back."""
    repeated = starts.repeated
    if not repeated.any():
        return repeated
    log = pl.DataFrame({"turbine": turbines, "time": starts.earliest}).with_row_index("row")
    others = log.lazy().filter(~repeated, _TIME.is_not_null())
    twice = log.filter(repeated)
    # Where turbines take turns, each row also shows the time of its neighbours.
    take_turns = turbines.ne_missing(turbines.shift()).sum() > turbines.n_unique()
    for group in [pl.lit(0), pl.col("turbine")] if take_turns else [pl.col("turbine")]:
        orders = others.group_by(group).agg(rises=_RISES.any(), falls=_FALLS.any())
        rises, falls = orders.select(pl.any("rises", "falls")).collect().row(0)
        if rises and falls:
            continue
        oldest_first = twice.reverse() if falls else twice
        stepped_back = _FALLS.cum_sum().over(group, _TIME.dt.year(), _TIME.dt.month()) > 0
        return log["row"].is_in(oldest_first.filter(stepped_back)["row"].implode())
    return pl.repeat(False, len(repeated), eager=True)


def _fit_to_length(
    start: pl.Series, end: pl.Series, starts: Times, ends: Times, length: pl.Series
) -> tuple[pl.Series, pl.Series, pl.Series]:
    """Takes the start and end that lie the stated duration apart. Also says where only one pair does."""

    def fits(first: pl.Series, last: pl.Series) -> pl.Series:
        return ((last - first - length).abs() <= _ROUNDING).fill_null(False)

    for first in (starts.earliest, starts.latest):
        for last in (ends.earliest, ends.latest):
            better = fits(first, last) & ~fits(start, end)
            start, end = first.zip_with(better, start), last.zip_with(better, end)
    either_pass = fits(starts.earliest, ends.earliest) & fits(starts.latest, ends.latest)
    return start, end, fits(start, end) & ~either_pass
