"""Turns the cells of readings into numbers, a block at a time, with one decimal mark for the whole file."""

from dataclasses import dataclass

import polars as pl

from windram.errors import InvalidInputError
from windram.ingest.cells import SPREADSHEET_ERROR, plain_digits, tidy
from windram.ingest.formats.grid import Grid
from windram.ingest.values.numbers import parse_numbers
from windram.schemas.import_options import DecimalMark


@dataclass
class NumberReader:
    grid: Grid
    # None until a number has shown it.
    mark: DecimalMark | None

    def read(self, cells: pl.Series) -> tuple[pl.Series, pl.Series]:
        """The numbers, null in a gap; and which cells hold something that is neither a number nor a gap."""
        numbers = cells.cast(pl.Float64, strict=False)
        is_plain = numbers.null_count() == (cells.fill_null("") == "").sum()
        if not is_plain or (self.mark != "point" and cells.str.contains(".", literal=True).any()):
            cells = plain_digits(tidy(cells)).str.replace_all(r"(\d)[ '’](\d{3})", "${1}${2}")
            numbers = self._with_marks(cells)
            unread = cells.is_not_null() & numbers.is_null() & ~cells.str.contains(SPREADSHEET_ERROR)
        else:
            unread = pl.repeat(False, len(cells), eager=True)
        return pl.select(pl.when(numbers.is_finite()).then(numbers)).to_series(), unread.fill_null(False)

    def _with_marks(self, cells: pl.Series) -> pl.Series:
        point, comma = parse_numbers(cells, ".", ","), parse_numbers(cells, ",", ".")
        self.mark = self.mark or self._evident_mark(cells, point, comma)
        return comma if self.mark == "comma" else point

    def _evident_mark(self, cells: pl.Series, point: pl.Series, comma: pl.Series) -> DecimalMark | None:
        points, commas = (point.is_not_null() & comma.is_null()).sum(), (comma.is_not_null() & point.is_null()).sum()
        if points or commas:
            return "point" if points >= commas else "comma"
        open_to_both = cells.filter((point != comma).fill_null(False))
        if open_to_both.is_empty():
            return None
        if self.grid.delimiter in (None, "comma"):
            return "point"
        raise InvalidInputError(
            "ambiguous_numbers",
            f"The mark in {open_to_both[0][:60]!r} may stand for decimals or for thousands. Set `decimal_mark` to "
            "`point` or `comma`.",
            pointer="/decimal_mark",
            choices=["point", "comma"],
        )
