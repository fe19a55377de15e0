"""Reads the tables of an HTML page, which is what Maximo and some portals save under the name `.xls`."""

import re
from html.parser import HTMLParser

import polars as pl

from windram.errors import LimitError
from windram.ingest.formats.decoding import TextFile
from windram.ingest.formats.grid import BLOCK, HEAD_LINES, MAX_COLUMNS, Grid

MAX_HTML_MIB = 32

_START = re.compile(r"\s*<(?:!doctype html|html|table|head|meta|body)\b", re.IGNORECASE)


def is_html(file: TextFile) -> bool:
    return bool(_START.match(file.file.start(400).decode(file.encoding, "ignore").lstrip("\ufeff")))


def html_grid(file: TextFile) -> Grid:
    """The rows of all its tables, numbered from 1 as a spreadsheet would show them."""
    if file.file.size_bytes > MAX_HTML_MIB * 2**20:
        raise LimitError(f"The file is a web page of more than {MAX_HTML_MIB} MiB. Save it as CSV or xlsx.")
    parser = _Rows()
    parser.feed(file.file.read().decode(file.encoding, "replace"))
    rows = pl.DataFrame({"line": range(1, len(parser.rows) + 1), "cells": parser.rows}, BLOCK)
    return Grid("html", rows.head(HEAD_LINES), lambda: iter([(rows, 1.0)]), encoding=file.encoding)


class _Rows(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self._place: int | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self.rows.append([])
            self._place = None
        elif tag in ("td", "th") and self.rows:
            row, span = self.rows[-1], dict(attrs).get("colspan") or ""
            self._place = len(row)
            # A few bytes must not ask for many cells in every row.
            spans = re.fullmatch(r"[1-9][0-9]?", span) and len(self.rows) <= HEAD_LINES
            row += [""] * (int(span) if spans else 1)
            if len(row) > MAX_COLUMNS:
                raise LimitError(f"A table of the file has more than {MAX_COLUMNS:,} columns.")
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self._place = None

    def handle_data(self, data: str) -> None:
        if self._place is not None:
            self.rows[-1][self._place] += re.sub(r"\s+", " ", data)
