"""The way in: a file's bytes to records, with an account of how they were read."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import polars as pl

from windram.fleet.records import COVERAGE
from windram.ingest.formats.archives import plain_file
from windram.ingest.formats.opening import open_grids
from windram.ingest.known_fleet import KnownFleet as KnownFleet
from windram.ingest.layout.header import Header, find_header
from windram.ingest.layout.side_columns import side_places
from windram.ingest.layout.table import read_body
from windram.ingest.layout.vague_columns import settle_vague_columns, vague_places
from windram.ingest.reading import describe
from windram.ingest.records.events import read_events
from windram.ingest.records.failures import read_failures
from windram.ingest.records.turbines import read_turbines
from windram.ingest.rows import MAX_PROBLEMS, Rows, name_lines
from windram.ingest.rules import apply_rules, merge, rule_places
from windram.ingest.values.zones import file_zone
from windram.model import Caveat
from windram.schemas.import_options import CodeRule, ImportKind, ImportMapping, ReadOptions
from windram.schemas.import_reading import FileReading, RowProblem

_SPLITTING_SHARE = 0.6


@dataclass(frozen=True)
class ReadFile:
    # EVENTS, FAILURE_RECORDS or TURBINES, then `line`; duplicates included. They come in the file's order,
    # except that a state-change log with its newest row first is turned round. `action` and `planned` may be null.
    records: pl.DataFrame
    # COVERAGE; empty unless the file holds events.
    coverage: pl.DataFrame
    # rows_read = records.height + rows_rejected + rows_ignored
    rows_read: int
    rows_rejected: int
    rows_ignored: int
    problems: list[RowProblem]
    reading: FileReading
    # The caller's mapping laid over the remembered one: what the fleet remembers from now on.
    mapping: ImportMapping
    warnings: list[Caveat]
    # For each of the reading's questions, the `line` of the rows that hang on it.
    question_lines: list[pl.Series] = field(default_factory=list)


def read_file(
    content: bytes,
    kind: ImportKind,
    *,
    options: ReadOptions | None = None,
    mapping: ImportMapping | None = None,
    fleet: KnownFleet | None = None,
    report: Callable[[float], None] = lambda _: None,
) -> ReadFile:
    """A bad row becomes a problem; a file that cannot be read as a whole raises a `WindramError`."""
    options, given, fleet = options or ReadOptions(), mapping or ImportMapping(), fleet or KnownFleet()
    merged = merge(given, fleet.mapping)
    grids, file_doubts = open_grids(plain_file(content), options)
    header, header_doubts = find_header(grids, kind, options, given, fleet.mapping)

    # An export already holds what the remembered rules made of its rows.
    rules = given.codes if header.source == "windram" else merged.codes
    places = _places_in_use(header, rules) | side_places(header) | vague_places(header, kind)
    body = read_body(header, places, lambda share: report(_SPLITTING_SHARE * share))
    # Nothing may refer to the file's bytes any longer, so that the rest of the work has their room.
    header = replace(header, grid=replace(header.grid, blocks=lambda: iter(())))
    del content, grids
    header = settle_vague_columns(header, body.cells, kind, merged)
    rows = Rows(header, body.cells, options, file_doubts + header_doubts)
    ruled = apply_rules(rows, rules, given_count=len(given.codes))
    # The cells of a row that is too long may have shifted, so no rule is trusted to leave it out.
    if (ignored := ruled["ignore"].fill_null(False) & ~body.cells["overflows"]).any():
        rows, ruled = Rows(header, body.cells.filter(~ignored), options, rows.warnings), ruled.filter(~ignored)
    _check_widths(rows)
    zone = file_zone(rows, fleet.time_zone)

    coverage = pl.DataFrame(schema=COVERAGE)
    if kind == "events":
        records, coverage = read_events(rows, ruled, fleet, zone)
    else:
        records = read_failures(rows, ruled, fleet, zone) if kind == "failures" else read_turbines(rows, fleet, zone)
    report(1.0)

    rejected = int((~rows.accepted).sum())
    _warn_of_left_out(rows, rejected, body.skipped_lines, body.skipped_rows)
    return ReadFile(
        records=records,
        coverage=coverage,
        rows_read=records.height + rejected + int(ignored.sum()),
        rows_rejected=rejected,
        rows_ignored=int(ignored.sum()),
        problems=rows.problems(),
        reading=describe(rows, kind, zone, records, coverage, body.skipped_lines, _places_in_use(header, rules)),
        mapping=merged,
        warnings=rows.warnings,
    )


def _places_in_use(header: Header, rules: list[CodeRule]) -> set[int]:
    return {place for found in header.fields.values() for place in found.all_places} | rule_places(header, rules)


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


def _warn_of_left_out(rows: Rows, rejected: int, skipped_lines: list[int], skipped_rows: int) -> None:
    if rejected:
        listed = f"The first {MAX_PROBLEMS:,} are" if rejected > MAX_PROBLEMS else "Each is"
        message = (
            f"{rejected:,} of {rows.cells.height:,} rows were rejected, and count in no figure. {listed} in `problems`."
        )
        rows.warn("rows_rejected", message)
    if skipped_rows:
        lines = name_lines(skipped_lines[:5], skipped_rows)
        rows.warn("lines_skipped", f"{lines}: skipped as totals, units, notes or repeated headings.")
    if not rows.cells.height:
        rows.warn("no_rows", "The file has headings, but no rows to import.")
