"""Finds the table in a file: its delimiter or sheet, the row of headings, and what the lines above that state."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import polars as pl

from windram.errors import InvalidInputError
from windram.ingest.cells import tidy, word_key
from windram.ingest.formats.grid import MAX_COLUMNS, Grid
from windram.ingest.layout.columns import Found, Headings
from windram.ingest.layout.fields import DURATIONS, FIELDS, REQUIRED
from windram.ingest.layout.fixed_spellings import Source, source_of
from windram.ingest.layout.recognition import Recognition, count_fields
from windram.ingest.layout.samples import Samples, is_moment
from windram.model import Caveat
from windram.schemas.import_options import ImportField, ImportKind, ImportMapping, ReadOptions

# Rows that are tried as headings unless `header_line` says otherwise.
SEARCHED_ROWS = 60
STATES: list[ImportField] = ["code", "condition", "stop_category", "fault_flag", "category"]

# Of those, the likeliest are judged by the cells below them too.
_JUDGED_ROWS = 3
_STATEMENT = re.compile(r"[#\s]*(turbine|time\s?zone|time interval)\s*:\s*(\S.*)", re.IGNORECASE)
_EXPORTED = re.compile(r"exported by Greenbyte at (\d{4}-\d\d-\d\d \d\d:\d\d:\d\d)")


@dataclass(frozen=True)
class Header:
    kind: ImportKind
    grid: Grid
    line: int
    headings: Headings
    samples: Samples
    # The headings are exactly as this service writes them, so the cells are too.
    verbatim: bool
    source: Source
    fields: dict[ImportField, Found]
    # From the lines above: `turbine`, `timezone`, `timeinterval` and `exported`.
    stated: dict[str, str]
    missing: list[ImportField]

    @property
    def field_places(self) -> set[int]:
        return {place for found in self.fields.values() for place in found.all_places}

    @property
    def free_places(self) -> list[int]:
        taken = self.field_places
        return [place for place, name in enumerate(self.headings.names) if name and place not in taken]

    @property
    def has_ends(self) -> bool:
        return any(field in self.fields for field in ("ended_at", *DURATIONS))

    @property
    def lacks_ends_and_states(self) -> bool:
        return not self.has_ends and not any(field in self.fields for field in STATES)


@dataclass(frozen=True)
class _Row:
    line: int
    headings: Headings
    as_written: bool
    stated: dict[str, str]


def statement(line: str) -> dict[str, str]:
    """What a line such as `# Time zone: UTC` states."""
    if found := _STATEMENT.fullmatch(line.strip()):
        return {word_key(found[1]): found[2]}
    return {"exported": found[1]} if (found := _EXPORTED.search(line)) else {}


def find_header(
    grids: list[Grid], kind: ImportKind, options: ReadOptions, given: ImportMapping, remembered: ImportMapping
) -> tuple[Header, list[Caveat]]:
    """The row that names the most fields, among those that name all the required ones if any does."""
    judged = (
        [
            _judge(grid, row, kind, options, given, remembered)
            for row in _likely_rows(grid, kind, options, given, remembered)
        ]
        for grid in grids
    )
    best = [max(headers, key=_merit) for headers in judged if headers]
    if not best:
        if options.header_line:
            raise InvalidInputError("no_headings", f"Line {options.header_line} is empty.", pointer="/header_line")
        raise InvalidInputError("empty_file", "The file holds no table. Export it again.")
    fitting_sheets = [header for header in best if header.grid.sheet and not header.missing]
    header = max(fitting_sheets or best, key=_merit)
    return header, _warnings(header, fitting_sheets)


def require_fitting(header: Header, given: ImportMapping) -> None:
    """Refuses a mapping that names a field or a column which the file cannot have."""
    for field in given.columns:
        if field not in FIELDS[header.kind]:
            fields = ", ".join(FIELDS[header.kind])
            detail = f"A file of {header.kind} has no field `{field}`. Its fields are {fields}."
            raise InvalidInputError("unknown_field", detail, pointer=f"/mapping/columns/{field}")
    header.headings.require(given)


def _merit(header: Header) -> tuple[int, ...]:
    if header.missing:
        names = header.headings.named
        # A record has a date, and may well have a word such as `Stop`.
        return False, len(names) > 1, not any(map(is_moment, names)), len(header.fields), len(names)
    # A table that the fixed spellings suffice for stays the one that is read.
    spelt = [field for field, found in header.fields.items() if not found.by_words]
    return (
        True,
        len(spelt) * (len(spelt) >= len(REQUIRED[header.kind])),
        sum(not found.guessed for found in header.fields.values()),
    )


def _rows(grid: Grid, options: ReadOptions) -> Iterator[_Row]:
    filled = grid.head.filter(pl.col("cells").list.join("").str.strip_chars() != "")
    head = filled.filter(pl.col("line") <= options.header_line) if options.header_line else filled.head(SEARCHED_ROWS)
    head = head.with_columns(pl.col("cells").list.head(MAX_COLUMNS))
    tidied = iter(tidy(head["cells"].explode()).fill_null("").to_list())
    stated: dict[str, str] = {}
    for line, raw in head.iter_rows():
        cells = [next(tidied) for _ in raw]
        if options.header_line in (None, line):
            yield _Row(line, Headings(cells), raw == cells, stated)
        stated = stated | statement(" ".join(cells))


def _likely_rows(grid: Grid, kind: ImportKind, options: ReadOptions, *mappings: ImportMapping) -> list[_Row]:
    def promise(row: _Row) -> tuple[int, int]:
        mapped = row.headings.mapped_fields(*mappings)
        named = sum(bool(found.places) for found in mapped.values())
        spelt = len(row.headings.spelt_fields(kind, mapped))
        return named + max(spelt, count_fields(row.headings, kind)) + spelt, len(row.headings.named)

    rows = list(_rows(grid, options))
    widest = max(rows, key=lambda row: len(row.headings.named), default=None)
    likely = sorted(rows, key=promise, reverse=True)[:_JUDGED_ROWS]
    likely = [row for row in likely if row is likely[0] or promise(row)[0]]
    return [row for row in rows if row is widest or any(row is other for other in likely)]


def _judge(
    grid: Grid, row: _Row, kind: ImportKind, options: ReadOptions, given: ImportMapping, remembered: ImportMapping
) -> Header:
    headings, source = row.headings, source_of(row.headings.names, kind)
    remembered = _remembered_for(source, remembered)
    supplied = {field for field in REQUIRED[kind] if _supplied(field, options, row, given, remembered)}
    mapped = headings.mapped_fields(given, remembered)
    spelt = headings.spelt_fields(kind, mapped)
    if not all(field in mapped or field in spelt or field in supplied for field in REQUIRED[kind]):
        spelt = {}
    samples = Samples(grid.head.filter(pl.col("line") > row.line)["cells"])
    fields = Recognition(headings, samples, kind, supplied).complete(mapped, spelt)
    if options.read_remarks and "description" in fields:
        supplied.add("component")
    missing = [field for field in REQUIRED[kind] if field not in fields and field not in supplied]
    verbatim = source == "windram" and row.as_written
    return Header(kind, grid, row.line, headings, samples, verbatim, source, fields, row.stated, missing)


def _remembered_for(source: Source, remembered: ImportMapping) -> ImportMapping:
    """Exports with fixed columns lose none of them to what was said about other files."""
    if source == "greenbyte":
        columns = {field: headings for field, headings in remembered.columns.items() if headings}
        return remembered.model_copy(update={"columns": columns})
    return ImportMapping() if source == "windram" else remembered


def _supplied(field: ImportField, options: ReadOptions, row: _Row, *mappings: ImportMapping) -> bool:
    """Whether rows get the field from somewhere other than a column of its own."""
    if field not in ("turbine", "component"):
        return False
    columns = {rule.column for mapping in mappings for rule in mapping.codes if rule.column and getattr(rule, field)}
    by_rule = any(row.headings.place(column) is not None for column in columns)
    return bool(getattr(options, field)) or field in row.stated or by_rule


def _warnings(header: Header, fitting_sheets: list[Header]) -> list[Caveat]:
    warnings = []
    if others := [repr(other.grid.sheet) for other in fitting_sheets if other is not header]:
        message = f"Only sheet {header.grid.sheet!r} was read. To import {', '.join(others[:20])} too, set `sheet`."
        warnings.append(Caveat(code="other_sheets", message=message))
    for field, found in header.fields.items():
        name = header.headings.names[found.places[0]]
        if found.source == "recognised" and name in header.headings.repeated and len(found.places) == 1:
            message = f"`{field}` was read from the first column {name!r}. To take the next, map it to '{name} (2)'."
            warnings.append(Caveat(code="repeated_heading", message=message))
    return warnings
