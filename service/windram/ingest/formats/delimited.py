"""Splits delimited text into cells, keeping the line on which each row starts.

Quotes follow RFC 4180, except that one which opens no proper field is plain text: it never swallows the rest of a file.
"""

import re
from collections.abc import Iterator
from functools import partial

import numpy as np
import polars as pl

from windram.ingest.formats.decoding import TextFile
from windram.ingest.formats.grid import HEAD_LINES, Grid
from windram.schemas.import_options import Delimiter

MAX_LINES_IN_A_ROW = 500

MARKS: dict[Delimiter, str] = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|"}
_INSIDE_QUOTES = '(?:[^"]|"")*'
_TEXT = pl.col("text")


def text_grids(file: TextFile, delimiter: Delimiter | None) -> list[Grid]:
    """The file as split by the given delimiter, or by each that occurs in it."""
    start, _ = next(file.pieces(), ("", 1.0))
    lines = _lines(start, 1).head(2 * HEAD_LINES)
    occurring = sorted((name for name in MARKS if MARKS[name] in start), key=lambda name: -start.count(MARKS[name]))
    grids = []
    for name in [delimiter] if delimiter else occurring or ["comma"]:
        mark = MARKS[name]
        head = _split(_join_quoted(lines, mark, last=True)[0], mark).filter(pl.col("line") <= HEAD_LINES)
        grids.append(Grid("text", head, partial(_blocks, file, mark), encoding=file.encoding, delimiter=name))
    return grids


def _blocks(file: TextFile, mark: str) -> Iterator[tuple[pl.DataFrame, float]]:
    unfinished = _lines("", 1).clear()
    next_line = 1
    for piece, share in file.pieces():
        lines = _lines(piece, next_line)
        next_line += lines.height
        rows, unfinished = _join_quoted(pl.concat([unfinished, lines]), mark, last=False)
        yield _split(rows, mark), share
    if unfinished.height:
        yield _split(_join_quoted(unfinished, mark, last=True)[0], mark), 1.0


def _lines(piece: str, first_line: int) -> pl.DataFrame:
    text = pl.Series("text", [piece.removesuffix("\n")]).str.split("\n")[0]
    return pl.DataFrame({"line": np.arange(first_line, first_line + len(text)), "text": text})


def _join_quoted(lines: pl.DataFrame, mark: str, *, last: bool) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Joins the lines of rows with quoted line breaks. Also gives the lines of a row that the next piece may end."""
    apart = re.escape(mark)
    field = f' *(?:"{_INSIDE_QUOTES}"(?:[^"{apart}][^{apart}]*)?|[^" {apart}][^{apart}]*)?'
    open_field = f'(?:{field}{apart})* *"{_INSIDE_QUOTES}$'
    closing_quote = f'^{_INSIDE_QUOTES}" *'
    text = lines["text"]
    opening = text.str.contains(f"^{open_field}").arg_true().to_list()
    if not opening:
        return lines, lines.clear()
    leaving = (~text.str.contains(f"^{_INSIDE_QUOTES}$|{closing_quote}{apart}{open_field}")).arg_true().to_numpy()
    closes = text.str.contains(f"{closing_quote}(?:{apart}|$)").to_numpy()
    ends = np.append(leaving, lines.height)[np.searchsorted(leaving, opening, side="right")].tolist()

    row_line = lines["line"].to_numpy(writable=True)
    free, kept = 0, lines.height
    for first, end in zip(opening, ends, strict=True):
        if first < free or end - first >= MAX_LINES_IN_A_ROW:
            continue
        if end == lines.height and not last:
            kept = first
            break
        if end < lines.height and closes[end]:
            row_line[first : end + 1] = row_line[first]
            free = end + 1
    rows = lines.with_columns(line=pl.Series(row_line)).head(kept)
    return rows.group_by("line", maintain_order=True).agg(_TEXT.str.join("\n")), lines.slice(kept)


def _split(rows: pl.DataFrame, mark: str) -> pl.DataFrame:
    apart = re.escape(mark)
    quoted = _TEXT.str.contains('"', literal=True)
    if rows.select(quoted.any()).item():
        # Quotes around text that holds neither a quote nor the delimiter can simply go.
        field = f'(?:"[^"{apart}]*"|[^"{apart}]*)'
        needless = _TEXT.str.contains(f"^{field}(?:{apart}{field})*$")
        rows = rows.with_columns(pl.when(needless).then(_TEXT.str.replace_all('"', "", literal=True)).otherwise(_TEXT))
    plain = rows.filter(~quoted, _TEXT != "").select("line", cells=_TEXT.str.split(mark))
    rows = rows.filter(quoted)
    if rows.is_empty():
        return plain
    cell = pl.element().str.strip_suffix(mark).str.strip_chars(" ")
    unquoted = (
        pl.when(cell.str.contains(f'^"{_INSIDE_QUOTES}"$'))
        .then(cell.str.strip_prefix('"').str.strip_suffix('"').str.replace_all('""', '"', literal=True))
        .otherwise(pl.element().str.strip_suffix(mark))
    )
    fields = (_TEXT + mark).str.extract_all(f' *"{_INSIDE_QUOTES}" *{apart}|[^{apart}]*{apart}')
    return pl.concat([plain, rows.select("line", cells=fields.list.eval(unquoted))]).sort("line")
