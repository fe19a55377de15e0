"""The span for which a log of events is complete."""

import re
from datetime import datetime, timedelta

import polars as pl

from windram.errors import InvalidInputError
from windram.fleet.records import COVERAGE
from windram.ingest.cells import first_given
from windram.ingest.rows import Rows
from windram.ingest.values.date_spellings import FIRST_YEAR, LAST_YEAR, read_spellings
from windram.ingest.values.zones import Zone

_INTERVAL = re.compile(r"(.+?) (?:-|–|to) (.+?)(?: \(.*\))?")
_LONG_TAIL = timedelta(days=7)


def cover(rows: Rows, events: pl.DataFrame, turbines: list[str], zone: Zone) -> pl.DataFrame:
    """For each turbine, the span that the caller or the file states, else the file's first event to its last."""
    stated_start, stated_end = _stated(rows, zone)
    first, last_start, last = events.select(
        first=pl.min("started_at"), last_start=pl.max("started_at"), last=pl.coalesce("ended_at", "started_at").max()
    ).row(0)
    start, end = stated_start or first, stated_end or last
    if start is None or end is None or end <= start:
        if stated_start or stated_end:
            rows.warn("nothing_covered", "The stated span is empty, so the file covers no time. Set `start` and `end`.")
        return pl.DataFrame(schema=COVERAGE)
    if first and (last < start or first >= end):
        rows.warn("events_outside_span", "No event lies in the stated span, which counts as free of stops. Check it.")
    if stated_end is None and _LONG_TAIL < last - last_start > (last_start - first) / 2:
        rows.warn(
            "long_last_event",
            f"No event starts after {last_start:%Y-%m-%d}, but one lasts until {last:%Y-%m-%d}, so the file was taken "
            "to be complete until then. If it is not, set `end`.",
        )
    return pl.DataFrame([(turbine, start, end) for turbine in turbines], COVERAGE, orient="row")


def _stated(rows: Rows, zone: Zone) -> tuple[datetime | None, datetime | None]:
    options, stated = rows.options, rows.header.stated
    if "timeinterval" not in stated or (options.start and options.end):
        return options.start, options.end
    interval = _INTERVAL.fullmatch(stated["timeinterval"][:200])
    start, end, exported = _moments(
        [*(interval.groups() if interval else [None, None]), stated.get("exported")], rows, zone
    )
    if start is None or end is None:
        detail = f"The stated time interval {stated['timeinterval'][:80]!r} cannot be read. Set `start` and `end`."
        raise InvalidInputError("unreadable_span", detail, pointer="/start")
    # An export of the running month says nothing of the days still to come.
    return options.start or start, options.end or min(end, exported or end)


def _moments(texts: list[str | None], rows: Rows, zone: Zone) -> list[datetime | None]:
    order = rows.options.date_order or rows.date_order
    spelt = read_spellings(pl.Series(texts, dtype=pl.String), order)
    local = pl.Series(spelt.readings[order or "day_first"])
    if order is None and spelt.open_order.any():
        return [None] * len(texts)
    moments = first_given(spelt.with_own_offset(local), zone.to_utc(local, "earliest"))
    return [moment if moment and FIRST_YEAR <= moment.year <= LAST_YEAR else None for moment in moments]
