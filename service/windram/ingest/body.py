"""Gathers the rows below the headings: only the columns in use, tidied, and without totals, units or notes."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import polars as pl

from windram.errors import InvalidInputError, LimitError
from windram.ingest.cells import blank_where, tidy
from windram.ingest.delimited import MARKS
from windram.ingest.header import Header, statement
from windram.spreadsheet_text import unguard_formulas

MAX_ROWS = 2_000_000

_BLANK = r"^[\s\x00\x1a\-–—:=]*$"
_TOTAL = r"(?:grand |sub-?)?(?:totals?|totale|sum|summe|gesamt|soma|suma|average|count)"
_NOTE = rf"(?i)^\s*(?:#(?:\s|$)|```|\*+(?:\s|$)|end of (?:report|file|list)|{_TOTAL}(?:[\s:(]|$))"
_UNIT = re.compile(
    r"[-–%€$£#]?|[(\[].*[)\]]|[ymdhs][-/.:T ymdhs]*|[kM]?Wh?|m/s|min|hours|utc|local|eur|usd|gbp|text|date|time",
    re.IGNORECASE,
)
_CELLS = pl.col("cells")


@dataclass(frozen=True)
class Body:
    # `line`, `width` (the row's own number of cells), `overflows`, `swallows`, then each column under its place.
    cells: pl.DataFrame
    skipped_lines: list[int]
    skipped_rows: int


def read_body(header: Header, places: set[int], report: Callable[[float], None]) -> Body:
    blocks = []
    skipped_lines: list[int] = []
    skipped_rows = rows = 0
    for block, share in header.grid.blocks():
        below = block.filter(pl.col("line") > header.line).with_columns(text=_CELLS.list.join(" "))
        below = below.filter(~pl.col("text").str.contains(_BLANK))
        cells = _cells_in_use(below, header, places)
        aside = _asides(below, cells, header, first=rows == 0)
        _refuse_second_export(below.filter(aside), header)
        skipped_lines = [*skipped_lines, *below["line"].filter(aside).head(100)][:100]
        skipped_rows += int(aside.sum())
        blocks.append(cells.filter(~aside))
        rows += below.height
        if rows > MAX_ROWS:
            raise LimitError(f"The file has more than {MAX_ROWS:,} rows. Send it in parts.")
        report(share)
    return Body(pl.concat(blocks, rechunk=True), skipped_lines, skipped_rows)


def _cells_in_use(rows: pl.DataFrame, header: Header, places: set[int]) -> pl.DataFrame:
    width = len(header.headings.names)
    swallows = pl.lit(False)
    if header.grid.delimiter:
        # Delimiters are left in the text only where quotes held them.
        delimiters = pl.col("text").str.count_matches(MARKS[header.grid.delimiter], literal=True)
        swallows = pl.col("text").str.contains("\n", literal=True) & (delimiters >= max(2, width - 1))
    shape = rows.select(
        "line",
        width=_CELLS.list.len().clip(upper_bound=width).cast(pl.Int16),
        overflows=_CELLS.list.slice(width).list.join("").str.strip_chars() != "",
        swallows=swallows,
    )
    columns = (rows["cells"].list.get(place, null_on_oob=True).alias(str(place)) for place in sorted(places))
    cells = shape.hstack([blank_where(column, column == "") if header.verbatim else tidy(column) for column in columns])
    guarded = [str(place) for place in places if cells[str(place)].str.starts_with("'").any()]
    return cells.with_columns(unguard_formulas(pl.col(name)) for name in guarded)


def _asides(rows: pl.DataFrame, cells: pl.DataFrame, header: Header, *, first: bool) -> pl.Series:
    """Rows that are no records. One that has a date where a record has it is a record, however it starts."""
    fields = header.fields
    timed = fields.get("started_at") or fields.get("occurred_at")
    place = (timed or fields["name"]).places[0]
    key = cells[str(place)].fill_null("")
    aside = key == header.headings.names[place]
    if timed:
        aside |= rows["text"].str.contains(_NOTE) & ~key.str.contains(r"^[^#]*\d.*\d.*\d.*\d.*\d")
    elif not header.verbatim:
        aside |= rows["text"].str.contains(_NOTE) & ~key.str.contains(r"^# ?\d+$")
    if first and rows.height and (timed or not key[0] or key[0][0] in "(["):
        aside[0] = aside[0] or all(_UNIT.fullmatch(cell.strip()) for cell in rows["cells"][0])
    return aside


def _refuse_second_export(notes: pl.DataFrame, header: Header) -> None:
    """Exports pasted one below the other would all be taken for the turbine, zone and span of the first."""
    for line, text in notes.filter(pl.col("text").str.contains(":")).select("line", "text").iter_rows():
        for key, value in statement(" ".join(text.split())).items():
            if key != "exported" and value.split() != header.stated.get(key, "").split():
                detail = (
                    f"Another export starts at line {line} ({text.strip()[:80]!r}). Send each as a file of its own."
                )
                raise InvalidInputError("several_exports", detail)
