"""Finds the table in a file: its delimiter or sheet, the row of headings, and what the lines above that state."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import polars as pl

from windram.errors import InvalidInputError
from windram.ingest.cells import tidy, word_key
from windram.ingest.formats.grid import MAX_COLUMNS, Grid
from windram.ingest.layout.columns import Found, Headings
from windram.ingest.layout.known_headings import CHOICES, Source, source_of
from windram.model import Caveat
from windram.schemas.import_options import ImportField, ImportKind, ImportMapping, ReadOptions

# Rows that are tried as headings unless `header_line` says otherwise.
SEARCHED_ROWS = 60

_REQUIRED: dict[ImportKind, list[ImportField]] = {
    "events": ["turbine", "started_at"],
    "failures": ["turbine", "component", "occurred_at"],
    "turbines": ["name"],
}
_STATEMENT = re.compile(r"[#\s]*(turbine|time\s?zone|time interval)\s*:\s*(\S.*)", re.IGNORECASE)
_EXPORTED = re.compile(r"exported by Greenbyte at (\d{4}-\d\d-\d\d \d\d:\d\d:\d\d)")


@dataclass(frozen=True)
class Header:
    grid: Grid
    line: int
    headings: Headings
    # The headings are exactly as this service writes them, so the cells are too.
    verbatim: bool
    source: Source
    fields: dict[ImportField, Found]
    # From the lines above: `turbine`, `timezone`, `timeinterval` and `exported`.
    stated: dict[str, str]
    missing: list[ImportField]


def statement(line: str) -> dict[str, str]:
    """What a line such as `# Time zone: UTC` states."""
    if found := _STATEMENT.fullmatch(line.strip()):
        return {word_key(found[1]): found[2]}
    return {"exported": found[1]} if (found := _EXPORTED.search(line)) else {}


def find_header(
    grids: list[Grid], kind: ImportKind, options: ReadOptions, given: ImportMapping, remembered: ImportMapping
) -> tuple[Header, list[Caveat]]:
    """The row that names the most fields, among those that name all the required ones."""
    for field in given.columns:
        if field not in CHOICES[kind]:
            detail = f"A file of {kind} has no field `{field}`. Its fields are {', '.join(CHOICES[kind])}."
            raise InvalidInputError("unknown_field", detail, pointer=f"/mapping/columns/{field}")
    rows = (list(_candidates(grid, kind, options, given, remembered)) for grid in grids)
    best = [max(headers, key=_merit) for headers in rows if headers]
    if not best:
        if options.header_line:
            raise InvalidInputError("no_headings", f"Line {options.header_line} is empty.", pointer="/header_line")
        raise InvalidInputError("empty_file", "The file holds no table. Export it again.")
    fitting_sheets = [header for header in best if header.grid.sheet and not header.missing]
    header = max(fitting_sheets, key=lambda sheet: len(sheet.fields)) if fitting_sheets else max(best, key=_merit)
    header.headings.require(given)
    if header.missing:
        raise _missing_columns(header, kind)
    return header, _doubts(header, fitting_sheets)


def _merit(header: Header) -> tuple[bool, int, int]:
    return not header.missing, len(header.fields), 0 if header.fields else len(header.headings.named)


def _candidates(
    grid: Grid, kind: ImportKind, options: ReadOptions, given: ImportMapping, remembered: ImportMapping
) -> Iterator[Header]:
    filled = grid.head.filter(pl.col("cells").list.join("").str.strip_chars() != "")
    head = filled.filter(pl.col("line") <= options.header_line) if options.header_line else filled.head(SEARCHED_ROWS)
    head = head.with_columns(pl.col("cells").list.head(MAX_COLUMNS))
    tidied = iter(tidy(head["cells"].explode()).fill_null("").to_list())
    stated: dict[str, str] = {}
    for line, raw in head.iter_rows():
        cells = [next(tidied) for _ in raw]
        if options.header_line in (None, line):
            headings = Headings(cells)
            source = source_of(headings.names, kind)
            mapping = _remembered_for(source, remembered)
            fields = headings.find_fields(kind, given, mapping)
            missing = [
                field
                for field in _REQUIRED[kind]
                if field not in fields and not _supplied(field, options, stated, headings, given, mapping)
            ]
            yield Header(grid, line, headings, source == "windram" and raw == cells, source, fields, stated, missing)
        stated = stated | statement(" ".join(cells))


def _remembered_for(source: Source, remembered: ImportMapping) -> ImportMapping:
    """Exports with fixed columns lose none of them to what was said about other files."""
    if source == "greenbyte":
        columns = {field: headings for field, headings in remembered.columns.items() if headings}
        return remembered.model_copy(update={"columns": columns})
    return ImportMapping() if source == "windram" else remembered


def _supplied(
    field: ImportField, options: ReadOptions, stated: dict[str, str], headings: Headings, *mappings: ImportMapping
) -> bool:
    """Whether rows get the field from somewhere other than a column of its own."""
    if field not in ("turbine", "component"):
        return False
    columns = {rule.column for mapping in mappings for rule in mapping.codes if rule.column and getattr(rule, field)}
    by_rule = any(headings.place(column) is not None for column in columns)
    return bool(getattr(options, field)) or field in stated or by_rule


def _missing_columns(header: Header, kind: ImportKind) -> InvalidInputError:
    missing = " and ".join(f"`{field}`" for field in header.missing)
    example = f'{{"columns": {{"{header.missing[0]}": "its heading"}}}}'
    detail = (
        f"Read as {kind}, the file has no column for {missing}. Line {header.line} has the headings "
        f"{header.headings.listed()}. Name the column in `mapping`, as {example}, or set `header_line`."
    )
    for field in header.missing:
        if field in ("turbine", "component"):
            detail += f" If all rows are of one {field}, set `{field}`."
    pointer = f"/mapping/columns/{header.missing[0]}"
    return InvalidInputError("missing_columns", detail, pointer=pointer, choices=header.headings.named)


def _doubts(header: Header, fitting_sheets: list[Header]) -> list[Caveat]:
    doubts = []
    if others := [repr(other.grid.sheet) for other in fitting_sheets if other is not header]:
        message = f"Only sheet {header.grid.sheet!r} was read. To import {', '.join(others[:20])} too, set `sheet`."
        doubts.append(Caveat(code="other_sheets", message=message))
    for field, found in header.fields.items():
        name = header.headings.names[found.places[0]]
        if found.source == "recognised" and name in header.headings.repeated:
            message = f"`{field}` was read from the first column {name!r}. To take the next, map it to '{name} (2)'."
            doubts.append(Caveat(code="repeated_heading", message=message))
    return doubts
