"""Reads the sheets of an xlsx workbook as text cells."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from functools import partial

import fastexcel
import polars as pl
from polars.exceptions import PanicException

from windram.errors import InvalidInputError, LimitError
from windram.ingest.grid import BLOCK, HEAD_LINES, MAX_COLUMNS, Grid
from windram.ingest.workbook_size import check_size
from windram.model import Caveat

_BLOCK_ROWS = 50_000
# What zipfile raises for an archive that is broken, encrypted or of a newer kind.
_BROKEN_ARCHIVE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OverflowError)


def is_archive(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def sheet_grids(content: bytes, sheet: str | None) -> tuple[list[Grid], list[Caveat]]:
    """The named sheet, or all of them with the hidden ones last."""
    error_cells = _inspect(content)
    try:
        workbook = fastexcel.read_excel(content)
        sheets = [
            workbook.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
            for name in _chosen(workbook.sheet_names, sheet)
        ]
        sheets.sort(key=lambda loaded: loaded.visible != "visible")
        grids = [_grid(loaded.name, loaded.to_polars()) for loaded in sheets]
    except (fastexcel.FastExcelError, PanicException) as error:
        raise _damaged() from error
    message = f"{error_cells} cells of the workbook hold an error such as #N/A, and were read as empty."
    return grids, [Caveat(code="error_cells", message=message)] if error_cells else []


def _inspect(content: bytes) -> int:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            names = {name.lower().replace("\\", "/") for name in archive.namelist()}
            if "xl/workbook.xml" not in names or names & {"xl/workbook.bin", "content.xml"}:
                detail = "The file is an archive, but no xlsx workbook. Unpack it, or save it as CSV or xlsx."
                raise InvalidInputError("unsupported_file", detail)
            # Other methods cannot be unzipped a bounded piece at a time, and no spreadsheet writes them.
            if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in archive.infolist()):
                raise _damaged()
            return check_size(archive)
    except _BROKEN_ARCHIVE as error:
        raise _damaged() from error


def _damaged() -> InvalidInputError:
    return InvalidInputError("damaged_file", "The workbook is damaged or cut short. Save it again, as xlsx or CSV.")


def _chosen(names: list[str], sheet: str | None) -> list[str]:
    if sheet is None:
        return names
    if matching := [name for name in names if name.strip().casefold() == sheet.strip().casefold()]:
        return matching[:1]
    detail = f"The workbook has no sheet {sheet!r}. Its sheets are {', '.join(map(repr, names[:30]))}."
    raise InvalidInputError("unknown_sheet", detail, pointer="/sheet")


def _grid(name: str, cells: pl.DataFrame) -> Grid:
    filled = cells.select(column.name for column in cells if column.null_count() < cells.height)
    if filled.width > MAX_COLUMNS:
        raise LimitError(f"Sheet {name!r} has more than {MAX_COLUMNS:,} columns.")
    return Grid("xlsx", _rows(filled, 0, HEAD_LINES), partial(_blocks, filled), sheet=name)


def _blocks(cells: pl.DataFrame) -> Iterator[tuple[pl.DataFrame, float]]:
    for first in range(0, cells.height, _BLOCK_ROWS):
        yield _rows(cells, first, _BLOCK_ROWS), min(1.0, (first + _BLOCK_ROWS) / cells.height)


def _rows(cells: pl.DataFrame, first: int, count: int) -> pl.DataFrame:
    if cells.is_empty():
        return pl.DataFrame(schema=BLOCK)
    row = pl.concat_list(pl.all().fill_null(""))
    return cells.slice(first, count).select(line=pl.int_range(pl.len()) + first + 1, cells=row)
