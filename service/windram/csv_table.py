"""Writes flat rows as CSV that a spreadsheet opens safely."""

import csv
import io
from collections.abc import Collection, Iterable, Iterator

from pydantic import BaseModel

from windram.spreadsheet_text import guard_formula


def csv_bytes(row_type: type[BaseModel], rows: Iterable[BaseModel], *, leave_out: Collection[str] = ()) -> bytes:
    """A heading row and one line for each row, with a column for each field that is not in `leave_out`."""
    return b"".join(csv_pieces(row_type, [rows], leave_out=leave_out))


def csv_pieces(
    row_type: type[BaseModel], batches: Iterable[Iterable[BaseModel]], *, leave_out: Collection[str] = ()
) -> Iterator[bytes]:
    """The same table a batch of rows at a time, for one that is too long to hold."""
    columns = [name for name in row_type.model_fields if name not in leave_out]
    for number, rows in enumerate(batches):
        piece = io.StringIO()
        writer = csv.writer(piece)
        if number == 0:
            writer.writerow(columns)
        for row in rows:
            values = row.model_dump(mode="json")
            writer.writerow([_cell(values.get(name)) for name in columns])
        text = piece.getvalue()
        # The mark makes a spreadsheet read the file as UTF-8.
        yield text.encode("utf-8-sig" if number == 0 and not text.isascii() else "utf-8")


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return "true" if value else "false"
    return guard_formula(value) if isinstance(value, str) else value
