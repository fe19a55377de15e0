"""Gathers the rows below the headings: only the columns in use, tidied, and without totals, units or notes."""

from collections.abc import Callable
from dataclasses import dataclass

import polars as pl

from windram.errors import InvalidInputError, LimitError
from windram.ingest.cells import as_written, tidy
from windram.ingest.formats.delimited import MARKS
from windram.ingest.layout.footnotes import TOTAL, list_asides
from windram.ingest.layout.header import Header, statement
from windram.schemas.import_options import ImportField
from windram.spreadsheet_text import unguard_formulas

MAX_ROWS = 1_200_000
MAX_DISTINCT_TEXT_MIB = 64
MAX_SKIPPED_LINES = 100

_SELDOM_REPEATED: list[ImportField] = ["started_at", "ended_at", "occurred_at", "restored_at", "name"]
_BLANK = r"^[\s\x00\x1a\-–—:=]*$"
_NOTE = rf"(?i)^\s*(?:#(?:\s|$)|```|(?:\.{{3}}|…)\s*$|\*+(?:\s|$)|end of (?:report|file|list)|{TOTAL}(?:[\s:(]|$))"
_NAME_LIKE_A_NOTE = rf"(?i)^# ?\d+$|^{TOTAL} [^:]*\d$"
_DATE_LIKE = r"^[^#]*[0-9].*[0-9].*[0-9].*[0-9].*[0-9]"
_UNIT = (
    r"(?i)^\s*(?:[-–%€$£#]?|[(\[].*[)\]]|[ymdhs][-/.:T ymdhs]*|[kM]?Wh?|m/s|min|hours|utc|local|eur|usd|gbp|text|"
    r"date|time)\s*$"
)
_LINE, _CELLS = pl.col("line"), pl.col("cells")
_TEXT = _CELLS.list.join(" ")
# Spaces around a cell, and empty cells at a row's end, make no difference.
_DIGEST = _CELLS.list.join("\x1f").str.replace_all(r"\s*\x1f\s*", "\x1f").str.strip_chars(" \x1f").hash()


@dataclass(frozen=True)
class Body:
    # `line`, `width` (the row's own number of cells), `overflows`, `swallows`, in a logbook the `digest` of all
    # its cells, then each column under its place.
    cells: pl.DataFrame
    skipped_lines: list[int]
    skipped_rows: int


def read_body(header: Header, places: set[int], side_places: set[int], report: Callable[[float], None]) -> Body:
    """The text of `side_places`, which are only looked at, does not count toward the limit."""
    # Names, codes and messages repeat, so they are gathered as numbers, and each is tidied once at the end.
    unique = {place for field in _SELDOM_REPEATED if field in header.fields for place in header.fields[field].places}
    words = {str(place): pl.Categories.random() for place in (places | side_places) - unique}
    words_seen = {str(place): 0 for place in places - unique}
    blocks = []
    skipped_lines: list[int] = []
    skipped_rows = rows = distinct_bytes = 0
    for block, share in header.grid.blocks():
        below = block.filter(pl.col("line") > header.line)
        cells = _cells_in_use(below, header, places | side_places, words)
        distinct_bytes += _bytes_of_new_words(cells, words_seen)
        if distinct_bytes > MAX_DISTINCT_TEXT_MIB * 2**20:
            raise LimitError(
                f"The columns in use hold more than {MAX_DISTINCT_TEXT_MIB} MiB of text, repeats aside. "
                "Send the file in parts."
            )
        others = _other_rows(below, cells, header, first=rows == 0)
        asides = others.filter(~pl.col("blank"))
        _refuse_second_export(asides, header)
        skipped_lines = [*skipped_lines, *asides["line"].head(MAX_SKIPPED_LINES)][:MAX_SKIPPED_LINES]
        skipped_rows += asides.height
        blocks.append(cells.filter(~_LINE.is_in(others["line"].implode())) if others.height else cells)
        rows += blocks[-1].height
        require_few_rows(rows)
        report(share)
    cells = pl.concat(blocks, rechunk=True)
    blocks.clear()
    spelt_out = (
        _clean(known.to_series(), header).gather(cells[name].to_physical()).alias(name) for name, known in words.items()
    )
    cells = cells.with_columns(spelt_out)
    if header.kind == "turbines" and not header.verbatim and (is_aside := list_asides(header, cells)).any():
        skipped_lines = sorted([*skipped_lines, *cells["line"].filter(is_aside)])[:MAX_SKIPPED_LINES]
        cells, skipped_rows = cells.filter(~is_aside), skipped_rows + int(is_aside.sum())
    return Body(cells, skipped_lines, skipped_rows)


def require_few_rows(count: int) -> None:
    if count > MAX_ROWS:
        raise LimitError(f"The file has more than {MAX_ROWS:,} rows. Send it in parts.")


def _cells_in_use(
    rows: pl.DataFrame, header: Header, places: set[int], words: dict[str, pl.Categories]
) -> pl.DataFrame:
    width = len(header.headings.names)
    cells = rows.select(
        "line",
        *(_CELLS.list.get(place, null_on_oob=True).alias(str(place)) for place in places),
        width=_CELLS.list.len().clip(upper_bound=width).cast(pl.Int16),
        overflows=_among(rows, _CELLS.list.len() > width, _CELLS.list.slice(width).list.join("").str.contains(r"\S")),
        swallows=_swallows(rows, header),
        **({"digest": _DIGEST} if header.kind == "failures" else {}),
    )
    return cells.with_columns(
        pl.col(name).cast(pl.Categorical(words[name])) if name in words else _clean(cells[name], header)
        for name in map(str, places)
    )


def _bytes_of_new_words(cells: pl.DataFrame, seen: dict[str, int]) -> int:
    """Words are numbered as they first appear. `seen` holds their count in each column, and is brought up to date."""
    new = [cells[name].filter(cells[name].to_physical() >= count).unique() for name, count in seen.items()]
    for column in new:
        seen[column.name] += column.len()
    return sum(int(column.cast(pl.String).str.len_bytes().sum()) for column in new)


def _clean(cells: pl.Series, header: Header) -> pl.Series:
    cells = as_written(cells) if header.verbatim else tidy(cells)
    return pl.select(unguard_formulas(pl.lit(cells))).to_series() if cells.str.starts_with("'").any() else cells


def _among(rows: pl.DataFrame, suspect: pl.Expr, test: pl.Expr) -> pl.Expr:
    """Runs a costly test only on the few rows that might pass it."""
    return _LINE.is_in(rows.filter(suspect).filter(test)["line"].implode())


def _swallows(rows: pl.DataFrame, header: Header) -> pl.Expr:
    """Rows of several lines with as many delimiters inside quotes as a whole row has."""
    if header.grid.delimiter is None:
        return pl.lit(False)
    delimiters = _TEXT.str.count_matches(MARKS[header.grid.delimiter], literal=True)
    swallows = _TEXT.str.contains("\n", literal=True) & (delimiters >= max(2, len(header.headings.names) - 1))
    return _among(rows, _LINE.shift(-1).ne_missing(_LINE + 1), swallows)


def _other_rows(rows: pl.DataFrame, cells: pl.DataFrame, header: Header, *, first: bool) -> pl.DataFrame:
    """The rows that are no records. One with a date where a record has it is a record, however it starts."""
    timed = header.fields.get("started_at") or header.fields.get("occurred_at")
    place = (timed or header.fields["name"]).places[0]
    key = pl.col("key")
    rows = rows.with_columns(key=cells[str(place)].fill_null(""), first=_LINE.eq(_LINE.first()) & first)
    rows = rows.filter(~key.str.contains(_DATE_LIKE if timed else _NAME_LIKE_A_NOTE)).with_columns(text=_TEXT)
    units = pl.col("first") & _CELLS.list.eval(pl.element().str.contains(_UNIT)).list.all()
    if not timed:
        units &= key.str.contains(r"^$|^[(\[]")
    aside = units | (key == header.headings.names[place])
    if timed or not header.verbatim:
        aside |= pl.col("text").str.contains(_NOTE)
    return rows.with_columns(blank=pl.col("text").str.contains(_BLANK)).filter(aside | pl.col("blank"))


def _refuse_second_export(notes: pl.DataFrame, header: Header) -> None:
    """Exports pasted one below the other would all be taken for the turbine, zone and span of the first."""
    for line, text in notes.filter(pl.col("text").str.contains(":")).select("line", "text").iter_rows():
        for key, value in statement(" ".join(text.split())).items():
            if key != "exported" and value.split() != header.stated.get(key, "").split():
                detail = (
                    f"Another export starts at line {line} ({text.strip()[:80]!r}). Send each as a file of its own."
                )
                raise InvalidInputError("several_exports", detail)
