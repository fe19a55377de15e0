"""Reads interval logs and state-change logs."""

import polars as pl

from windram.errors import InvalidInputError
from windram.fleet.records import COVERAGE, EVENTS
from windram.ingest import vocabulary
from windram.ingest.cells import distinct, first_given, translate, word_key
from windram.ingest.known_fleet import KnownFleet
from windram.ingest.layout.side_columns import refuse_names_shared_by_sites
from windram.ingest.records.conditions import COVERED, read_conditions
from windram.ingest.records.coverage import cover
from windram.ingest.rows import Rows
from windram.ingest.values.durations import duration_field
from windram.ingest.values.names import default_turbine, read_labels, read_names, read_turbine_names, spelt_as_known
from windram.ingest.values.spans import read_spans
from windram.ingest.values.zones import Zone
from windram.schemas.import_options import EventLayout, ImportField

_STATES: list[ImportField] = ["code", "condition", "stop_category", "fault_flag", "category"]


def event_layout(rows: Rows) -> EventLayout:
    has_ends = rows.has("ended_at") or duration_field(rows) is not None
    layout = rows.options.layout or ("intervals" if has_ends else "state_changes")
    if has_ends if layout == "intervals" else any(map(rows.has, _STATES)) or rows.options.layout:
        return layout
    detail = (
        f"A log of events needs an end, a duration or a state in each row. The headings are "
        f"{rows.header.headings.listed()}. Name the column in `mapping` as `ended_at`, `duration_hours` or `code`; "
        "or, if these are failures, set `kind`."
    )
    raise InvalidInputError(
        "missing_columns", detail, pointer="/mapping/columns/ended_at", choices=rows.header.headings.named
    )


def read_events(rows: Rows, ruled: pl.DataFrame, fleet: KnownFleet, zone: Zone) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The accepted events, and the spans that they cover."""
    intervals = event_layout(rows) == "intervals"
    turbines = read_turbine_names(rows, ruled, fleet)
    refuse_names_shared_by_sites(rows, "turbine", turbines)
    spans = read_spans(rows, "started_at", "ended_at" if intervals else None, turbines, zone)
    # Without a code, the status tells the states of a state-change log apart.
    code = read_labels(rows, "code") if intervals or rows.has("code") else read_names(rows, "condition", known=())
    component = read_names(rows, "component", ruled=ruled["component"], known=fleet.components)
    message = rows.free_text("message")
    condition, category = read_conditions(rows, ruled, intervals=intervals)
    state_change = spans.end.is_null() & (_marks_a_change(rows) if intervals else True)

    rows.reject(
        (condition == COVERED) & spans.end.is_null(), "ended_at", "missing_value", "A covered span needs an end."
    )
    rows.warn_of(
        spans.end.is_null() & ~state_change & (condition == "down"),
        "open_stops",
        "the stop has no end, so it counts as still going on. A later export that has its end will close it.",
    )
    rows.warn_of(spans.date_only, "dates_without_time", "the start has no time of day, so midnight was taken.")
    columns = [turbines, spans.start, spans.end, state_change, condition, code, message, category, component]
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


def _newest_first(events: pl.DataFrame) -> bool:
    start = pl.col("started_at")
    steps = events.group_by("turbine").agg(back=(start < start.shift()).sum(), on=(start > start.shift()).sum())
    return bool(steps["back"].sum() > steps["on"].sum())


def _marks_a_change(rows: Rows) -> pl.Series:
    """Among intervals, the rows that never get an end: those marked so, and Greenbyte's informational ones."""
    marked = translate(rows.text("state_change"), vocabulary.flag, pl.Boolean)
    informational = translate(rows.text("condition"), lambda status: word_key(status) == "informational", pl.Boolean)
    return first_given(marked, informational, False)
