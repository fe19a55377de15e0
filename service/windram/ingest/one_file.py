"""Reads the table of one file into records, with an account of how it was read."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import polars as pl

from windram.fleet.records import COVERAGE, FAILURE_RECORDS
from windram.ingest.describing import describe
from windram.ingest.known_fleet import KnownFleet
from windram.ingest.layout.header import Header, require_fitting
from windram.ingest.layout.side_columns import all_side_places
from windram.ingest.layout.suggested_columns import missing_columns
from windram.ingest.layout.table import read_body
from windram.ingest.records.events import event_layout, read_events
from windram.ingest.records.failures import read_failures
from windram.ingest.records.turbines import read_turbines
from windram.ingest.records.unread_columns import ask_of_guessed_columns, ask_of_unread_columns
from windram.ingest.rows import MAX_PROBLEMS, Rows, name_lines
from windram.ingest.rules import apply_rules, merge
from windram.ingest.suggestions import consequence
from windram.ingest.values.zones import file_zone
from windram.model import Caveat
from windram.schemas.import_options import ImportMapping, ReadOptions
from windram.schemas.import_reading import FileReading, RowProblem

_SPLITTING_SHARE = 0.6


@dataclass(frozen=True)
class ReadFile:
    # EVENTS, FAILURE_RECORDS or TURBINES, then `line`; duplicates included. They come in the file's order,
    # except that a state-change log with its newest row first is turned round. `action` and `planned` may be null.
    records: pl.DataFrame
    # For each failure record, a hash of all the cells of its row.
    digests: pl.Series | None
    # COVERAGE; empty unless the file holds events.
    coverage: pl.DataFrame
    # FAILURE_RECORDS and `line`: the rejected rows that are orders never carried out.
    cancelled_orders: pl.DataFrame
    # rows_read = records.height + rows_rejected + rows_ignored
    rows_read: int
    rows_rejected: int
    rows_ignored: int
    problems: list[RowProblem]
    unread_cells: list[RowProblem]
    reading: FileReading
    # The caller's mapping laid over the remembered one: what the fleet remembers from now on.
    mapping: ImportMapping
    warnings: list[Caveat]
    # For each of the reading's questions, the `line` of the rows that hang on it.
    question_lines: list[pl.Series]


def require_columns(header: Header, options: ReadOptions, given: ImportMapping, fleet: KnownFleet) -> None:
    require_fitting(header, given)
    if header.missing or (header.kind == "events" and event_layout(header, options) is None):
        raise missing_columns(header, given, set(fleet.turbines))


def read_table(
    header: Header,
    warnings: list[Caveat],
    options: ReadOptions,
    given: ImportMapping,
    fleet: KnownFleet,
    report: Callable[[float], None],
) -> ReadFile:
    require_columns(header, options, given, fleet)
    merged = merge(given, fleet.mapping)
    # An export already holds what the remembered rules made of its rows.
    in_force = given if header.source == "windram" else merged
    places = header.field_places | header.headings.named_by(in_force.codes)
    body = read_body(header, places, all_side_places(header), lambda share: report(_SPLITTING_SHARE * share))
    # Nothing may refer to the file's bytes any longer, so that the rest of the work has their room.
    header = replace(header, grid=replace(header.grid, blocks=lambda: iter(())))
    rows = Rows(header, body.cells, options, list(warnings), in_force)
    ruled = apply_rules(rows, in_force.codes, given_count=len(given.codes))
    # The cells of a row that is too long may have shifted, so no rule is trusted to leave it out.
    if (ignored := ruled["ignore"].fill_null(False) & ~body.cells["overflows"]).any():
        rows, ruled = (
            Rows(header, body.cells.filter(~ignored), options, rows.warnings, in_force),
            ruled.filter(~ignored),
        )
    _check_widths(rows)
    zone = file_zone(rows, fleet.time_zone)

    digests = rows.cells.get_column("digest", default=None)
    coverage, cancelled = COVERAGE.to_frame(), FAILURE_RECORDS.to_frame().with_columns(line=pl.lit(0, pl.Int64))
    if header.kind == "events":
        records, coverage = read_events(rows, ruled, fleet, zone)
    elif header.kind == "failures":
        records, cancelled = read_failures(rows, ruled, fleet, zone)
    else:
        records = read_turbines(rows, fleet, zone)
    ask_of_unread_columns(rows)
    ask_of_guessed_columns(rows)
    report(1.0)

    rejected = int((~rows.accepted).sum())
    unread_cells, unread_count = rows.unread_cells()
    _warn_of_left_out(rows, rejected, cancelled.height, body.skipped_lines, body.skipped_rows)
    _warn_of_unread(rows, unread_cells, unread_count)
    rows.asked.sort(key=lambda asked: consequence(asked.question))
    return ReadFile(
        records=records,
        digests=None if digests is None else digests.filter(rows.accepted),
        coverage=coverage,
        cancelled_orders=cancelled,
        rows_read=records.height + rejected + int(ignored.sum()),
        rows_rejected=rejected,
        rows_ignored=int(ignored.sum()),
        problems=rows.problems(),
        unread_cells=unread_cells,
        reading=describe(rows, given, zone, records, coverage, body.skipped_lines),
        mapping=merged,
        warnings=rows.warnings,
        question_lines=[asked.lines for asked in rows.asked],
    )


def _check_widths(rows: Rows) -> None:
    """Some programs leave off the empty cells at a row's end, but a row may also have been cut short."""
    cells, fields = rows.cells, rows.header.fields
    message = "The row has more fields than there are headings. Put quotes around text that holds the delimiter."
    rows.reject(cells["overflows"], None, "too_many_fields", message)
    for name in ("turbine", "started_at", "ended_at", "condition", "stop_category", "occurred_at"):
        if name in fields:
            cut = cells["width"] <= max(fields[name].places)
            rows.reject(cut, name, "too_few_fields", "The row ends before this column.")
    last_read = max(place for found in fields.values() for place in found.places)
    rows.warn_of(cells["width"] <= last_read, "short_rows", "the row ends early; its last fields were taken as empty.")
    message = "a quoted text runs over lines that look like rows. If they are, mend the stray quote."
    rows.warn_of(cells["swallows"], "rows_inside_quotes", message)


def _warn_of_left_out(rows: Rows, rejected: int, cancelled: int, skipped_lines: list[int], skipped_rows: int) -> None:
    if rejected:
        listed = f"The first {MAX_PROBLEMS:,} are" if rejected > MAX_PROBLEMS else "Each is"
        message = (
            f"{rejected:,} of {rows.cells.height:,} rows were rejected, and count in no figure. {listed} in `problems`."
        )
        among = f" Of these, {cancelled:,} are orders that were never carried out." if cancelled else ""
        rows.warn("rows_rejected", message + among)
    if skipped_rows:
        lines = name_lines(skipped_lines[:5], skipped_rows)
        rows.warn("lines_skipped", f"{lines}: skipped as totals, units, notes or repeated headings.")
    if not rows.cells.height:
        rows.warn("no_rows", "The file has headings, but no rows to import.")


def _warn_of_unread(rows: Rows, cells: list[RowProblem], count: int) -> None:
    if cells:
        first = cells[0]
        message = (
            f"Cells that could not be read: {count:,}, such as {first.value!r} (line {first.line}, column "
            f"{first.column!r}). Their rows were kept without them. See `unread_cells`."
        )
        rows.warn("cells_unread", message)
