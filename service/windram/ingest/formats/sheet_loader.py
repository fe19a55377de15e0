"""A program that loads a workbook's sheets within a cap on memory: the file on standard input, a pickle out.

The loader holds each sheet as a full rectangle, with a copy of a shared text in every cell that uses it. So a few
kilobytes of file can ask for many gigabytes, and an allocation that fails there ends the whole process.
"""

import contextlib
import io
import pickle
import re
import sys
import zipfile

import fastexcel
import polars as pl
from polars.exceptions import PanicException

MAX_MEMORY_BYTES = 800 * 2**20
DAMAGED, OUT_OF_MEMORY = 3, 4

_ODS_TIME = re.compile(rb"""office:time-value=["'](-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)(\.\d+)?S)?["']""")


def load(content: bytes, wanted: str | None) -> tuple[list[str], list[tuple[str, bytes]]]:
    """The names of all sheets, and the wanted ones as Arrow files of text columns, with the hidden ones last."""
    workbook = fastexcel.read_excel(_with_times_as_text(content))
    sheets = []
    for name in workbook.sheet_names:
        if wanted is None or name.strip().casefold() == wanted.strip().casefold():
            sheet = workbook.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
            hidden, cells = sheet.visible != "visible", sheet.to_polars()
            del sheet
            filled = pl.DataFrame([column for column in cells if column.null_count() < cells.height])
            filled.write_ipc(arrow := io.BytesIO())
            sheets.append((hidden, name, arrow.getvalue()))
    return workbook.sheet_names, [(name, arrow) for _, name, arrow in sorted(sheets, key=lambda sheet: sheet[0])]


def _with_times_as_text(content: bytes) -> bytes:
    """The loader would give an ods workbook's times of day and durations as empty cells."""
    if not content.startswith(b"PK"):
        return content
    with zipfile.ZipFile(io.BytesIO(content)) as old:
        if "content.xml" not in old.namelist() or b"office:time-value" not in (cells := old.read("content.xml")):
            return content
        with zipfile.ZipFile(changed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
            for name in dict.fromkeys(old.namelist()):
                new.writestr(name, _ODS_TIME.sub(_as_clock, cells) if name == "content.xml" else old.read(name))
    return changed.getvalue()


def _as_clock(time: re.Match[bytes]) -> bytes:
    days, hours, minutes, seconds = (int((part or b"0")[:12]) for part in time.groups()[1:5])
    return b'office:string-value="%s%02d:%02d:%02d%s"' % (time[1], 24 * days + hours, minutes, seconds, time[6] or b"")


def _cap_memory() -> None:
    # Windows has no such cap, and a lower one may already be in force.
    with contextlib.suppress(ImportError, ValueError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))


if __name__ == "__main__":
    _cap_memory()
    try:
        pickle.dump(load(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
    except MemoryError:
        sys.exit(OUT_OF_MEMORY)
    except BaseException as error:
        # Each Rust library has a panic class of its own.
        if (
            isinstance(error, fastexcel.FastExcelError | zipfile.BadZipFile)
            or type(error).__name__ == PanicException.__name__
        ):
            sys.exit(DAMAGED)
        raise
