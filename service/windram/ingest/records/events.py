"""Reads interval logs and state-change logs."""

from datetime import timedelta

import polars as pl

from windram.fleet.records import COVERAGE, EVENTS
from windram.ingest import vocabulary
from windram.ingest.cells import distinct, first_given, translate, word_key
from windram.ingest.known_fleet import KnownFleet
from windram.ingest.layout.header import Header
from windram.ingest.records.conditions import COVERED, Conditions, read_conditions
from windram.ingest.records.coverage import cover
from windram.ingest.records.open_ends import ask_of_open_ends, counter_step, likely_notices
from windram.ingest.rows import Rows
from windram.ingest.values.names import default_turbine, read_labels, read_names, read_turbine_names, spelt_as_known
from windram.ingest.values.side_values import check_names_shared_by_sites
from windram.ingest.values.spans import Spans, read_spans
from windram.ingest.values.zones import Zone
from windram.schemas.import_options import EventLayout, ReadOptions


def event_layout(header: Header, options: ReadOptions) -> EventLayout | None:
    """None where the columns allow neither layout, or not the one that was asked for."""
    layout = options.layout or ("intervals" if header.has_ends else "state_changes")
    fits = header.has_ends if layout == "intervals" else options.layout or not header.lacks_ends_and_states
    return layout if fits else None


def read_events(rows: Rows, ruled: pl.DataFrame, fleet: KnownFleet, zone: Zone) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The accepted events, and the spans that they cover."""
    intervals = event_layout(rows.header, rows.options) == "intervals"
    turbines = read_turbine_names(rows, ruled, fleet)
    check_names_shared_by_sites(rows, "turbine", turbines)
    spans = read_spans(rows, "started_at", "ended_at" if intervals else None, turbines, zone)
    # Without a code, the status tells the states of a state-change log apart.
    code = read_labels(rows, "code") if intervals or rows.has("code") else read_names(rows, "condition", known=())
    component = read_names(rows, "component", ruled=ruled["component"], known=fleet.components)
    message = rows.free_text("message")
    state_change = spans.end.is_null() & (_marks_a_change(rows) if intervals else True)
    step = counter_step(rows, turbines, spans) if intervals else None
    if step:
        no_stops = (spans.end == spans.start).fill_null(True)
    else:
        no_stops = likely_notices(rows, turbines, spans, code, message) & ~state_change if intervals else ~state_change
    conditions = read_conditions(rows, ruled, no_stops, intervals=intervals)
    condition, end = _with_ends(rows, conditions, spans, no_stops, step)
    if intervals and not step:
        assumed_open = conditions.unstated & end.is_null() & ~state_change & (condition == "down")
        ask_of_open_ends(rows, turbines, spans, conditions.unstated & no_stops, assumed_open)

    rows.reject((condition == COVERED) & end.is_null(), "ended_at", "missing_value", "A covered span needs an end.")
    rows.warn_of(
        end.is_null() & ~state_change & (condition == "down"),
        "open_stops",
        "the stop has no end, so it counts as still going on. A later export that has its end will close it.",
    )
    rows.warn_of(spans.date_only, "dates_without_time", "the start has no time of day, so midnight was taken.")
    columns = [turbines, spans.start, end, state_change, condition, code, message, conditions.category, component]
    records = rows.records(EVENTS, columns)

    covered = records.filter(condition=COVERED).select(COVERAGE.names())
    events = records.filter(pl.col("condition") != COVERED) if covered.height else records
    if not intervals and _newest_first(events):
        # Of two changes at one instant, the one that comes last holds.
        events = events.reverse()
    if (covered.height or rows.header.source == "windram") and not (rows.options.start or rows.options.end):
        return events, covered.filter(pl.col("started_at") < pl.col("ended_at"))
    names = distinct(records["turbine"])
    # An export for one turbine covers its span even if nothing happened in it.
    if not rows.cells.height and (turbine := default_turbine(rows)):
        names = [spelt_as_known(turbine, fleet.turbines)]
    return events, cover(rows, events, names, zone)


def _with_ends(
    rows: Rows, conditions: Conditions, spans: Spans, no_stops: pl.Series, step: timedelta | None
) -> tuple[pl.Series, pl.Series]:
    """Conditions and ends. A notice lasts no time. Where a stop's length is not known, neither is that time."""
    condition, end = conditions.condition, spans.end
    if step:
        unknown, unknown_until = end.is_null(), spans.start + step
        rows.warn_of(unknown, "empty_counters", "the counter is empty, so its interval counts as unknown.")
    else:
        if (notices := conditions.unstated & no_stops).any():
            end = spans.start.zip_with(notices, end)
        unknown, unknown_until = spans.within_a_day & (condition == "down"), spans.start + timedelta(days=1)
        message = "the stop began and ended on one date, at no stated time, so that day counts as unknown."
        rows.warn_of(unknown, "ends_without_time", message)
    if not unknown.any():
        return condition, end
    return condition.clone().scatter(unknown.arg_true(), "unknown"), unknown_until.zip_with(unknown, end)


def _newest_first(events: pl.DataFrame) -> bool:
    start = pl.col("started_at")
    steps = events.group_by("turbine").agg(back=(start < start.shift()).sum(), on=(start > start.shift()).sum())
    return bool(steps["back"].sum() > steps["on"].sum())


def _marks_a_change(rows: Rows) -> pl.Series:
    """Among intervals, the rows that never get an end: those marked so, and Greenbyte's informational ones."""
    marked = translate(rows.text("state_change"), vocabulary.flag, pl.Boolean)
    informational = translate(rows.text("condition"), lambda status: word_key(status) == "informational", pl.Boolean)
    return first_given(marked, informational, False)
