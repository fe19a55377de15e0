"""Reads the sheets of an xlsx, xls or ods workbook as text cells."""

import copy
import io
import os
import pickle
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from functools import partial

import polars as pl

from windram.errors import InvalidInputError, LimitError, TooLargeError
from windram.ingest.formats import sheet_loader
from windram.ingest.formats.archives import BROKEN_ARCHIVE, ZIP_SIGNATURES
from windram.ingest.formats.grid import BLOCK, HEAD_LINES, MAX_COLUMNS, Grid
from windram.model import Caveat
from windram.schemas.import_reading import FileType

MAX_UNZIPPED_BYTES = 400 * 2**20
MAX_PARTS = 1000
MAX_LOAD_SECONDS = 300

_BLOCK_ROWS = 50_000
# The container of an xls workbook, but also of other old Office files and of any workbook that has a password.
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def is_workbook(start: bytes) -> bool:
    return start.startswith((*ZIP_SIGNATURES, _COMPOUND_FILE))


def sheet_grids(content: bytes, sheet: str | None) -> tuple[list[Grid], list[Caveat]]:
    """The named sheet, or all of them with the hidden ones last."""
    file_type, has_errors = _check_xls(content) if content.startswith(_COMPOUND_FILE) else _check_zipped(content)
    names, sheets = _load_apart(content, sheet)
    if sheet and not sheets:
        detail = (
            f"The workbook has no sheet {sheet!r}. Its sheets are {', '.join(repr(name[:60]) for name in names[:30])}."
        )
        raise InvalidInputError("unknown_sheet", detail, pointer="/sheet", choices=[name[:200] for name in names])
    message = "The workbook has cells that hold an error, such as #N/A. They were read as empty."
    warnings = [Caveat(code="error_cells", message=message)] if has_errors else []
    return [_grid(file_type, name, pl.read_ipc(arrow)) for name, arrow in sheets], warnings


def _check_xls(content: bytes) -> tuple[FileType, bool]:
    if not any(f"{stream}\x00".encode("utf-16-le") in content for stream in ("Workbook", "Book", "WORKBOOK", "BOOK")):
        detail = "The file is a workbook with a password, or another Office document. Save it as CSV or xlsx."
        raise InvalidInputError("unsupported_file", detail)
    return "xls", False


def _check_zipped(content: bytes) -> tuple[FileType, bool]:
    """The kind of workbook, and whether any cell holds an error."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return _check_directory(archive), _check_parts(archive)
    except BROKEN_ARCHIVE as error:
        raise _damaged() from error


def _check_directory(archive: zipfile.ZipFile) -> FileType:
    parts = archive.infolist()
    names = {part.filename.lower().replace("\\", "/") for part in parts}
    if not names & {"xl/workbook.xml", "content.xml"}:
        detail = "The file is an archive inside another, or no xlsx or ods workbook. Unpack it, or save it as CSV."
        raise InvalidInputError("unsupported_file", detail)
    if len(parts) > MAX_PARTS:
        raise _too_large(f"has more than {MAX_PARTS:,} parts")
    _check_unzipped(sum(part.file_size for part in parts))
    # Other methods cannot be unzipped a bounded piece at a time, and no spreadsheet writes them.
    if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
        raise _damaged()
    return "xlsx" if "xl/workbook.xml" in names else "ods"


def _check_parts(archive: zipfile.ZipFile) -> bool:
    """Measures the size that the directory only declares. Says whether any cell holds an error."""
    unzipped_bytes, has_errors = 0, False
    for part in map(copy.copy, archive.infolist()):
        part.file_size = 2 * MAX_UNZIPPED_BYTES
        with archive.open(part) as stream:
            while piece := stream.read(2**22):
                unzipped_bytes += len(piece)
                _check_unzipped(unzipped_bytes)
                has_errors = has_errors or b' t="e"' in piece or b':value-type="error"' in piece
    return has_errors


def _check_unzipped(size_bytes: int) -> None:
    if size_bytes > MAX_UNZIPPED_BYTES:
        raise _too_large(f"is larger than {MAX_UNZIPPED_BYTES >> 20} MiB once unzipped")


def _load_apart(content: bytes, sheet: str | None) -> tuple[list[str], list[tuple[str, bytes]]]:
    # Each thread would take address space from the cap.
    lean = {"POLARS_MAX_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "RUST_BACKTRACE": "0"}
    try:
        loader = subprocess.run(
            [sys.executable, "-P", sheet_loader.__file__],
            input=pickle.dumps((content, sheet)),
            capture_output=True,
            env=os.environ | lean,
            timeout=MAX_LOAD_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise _too_large(f"takes more than {MAX_LOAD_SECONDS} s to load") from None
    if loader.returncode == 1:
        raise RuntimeError(f"The sheet loader failed: {loader.stderr.decode(errors='replace')[-2000:]}")
    if loader.returncode == sheet_loader.DAMAGED:
        raise _damaged()
    if loader.returncode:
        memory = f"{sheet_loader.MAX_MEMORY_BYTES >> 20} MiB"
        raise _too_large(f"takes more than {memory} to load; a stray cell far from the table can cause that")
    loaded: tuple[list[str], list[tuple[str, bytes]]] = pickle.loads(loader.stdout)
    return loaded


def _too_large(cause: str) -> TooLargeError:
    return TooLargeError("workbook_too_large", f"The workbook {cause}. Save the table as CSV, or send it in parts.")


def _damaged() -> InvalidInputError:
    return InvalidInputError("damaged_file", "The workbook is damaged or cut short. Save it again, as xlsx or CSV.")


def _grid(file_type: FileType, name: str, cells: pl.DataFrame) -> Grid:
    if cells.width > MAX_COLUMNS:
        raise LimitError(f"Sheet {name!r} has more than {MAX_COLUMNS:,} columns.")
    return Grid(file_type, _rows(cells, 0, HEAD_LINES), partial(_blocks, cells), sheet=name)


def _blocks(cells: pl.DataFrame) -> Iterator[tuple[pl.DataFrame, float]]:
    for first in range(0, cells.height, _BLOCK_ROWS):
        yield _rows(cells, first, _BLOCK_ROWS), min(1.0, (first + _BLOCK_ROWS) / cells.height)


def _rows(cells: pl.DataFrame, first: int, count: int) -> pl.DataFrame:
    if cells.is_empty():
        return pl.DataFrame(schema=BLOCK)
    row = pl.concat_list(pl.all().fill_null(""))
    return cells.slice(first, count).select(line=pl.int_range(pl.len()) + first + 1, cells=row)
