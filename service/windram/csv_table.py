"""Writes flat rows as CSV that a spreadsheet opens safely."""

import csv
import io
from collections.abc import Collection, Iterable

from pydantic import BaseModel

from windram.spreadsheet_text import guard_formula


def csv_bytes(row_type: type[BaseModel], rows: Iterable[BaseModel], *, leave_out: Collection[str] = ()) -> bytes:
    """A heading row and one line for each row, with a column for each field that is not in `leave_out`."""
    columns = [name for name in row_type.model_fields if name not in leave_out]
    table = io.StringIO()
    writer = csv.writer(table)
    writer.writerow(columns)
    for row in rows:
        values = row.model_dump(mode="json")
        writer.writerow([_cell(values.get(name)) for name in columns])
    text = table.getvalue()
    # The mark makes a spreadsheet read the file as UTF-8.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return "true" if value else "false"
    return guard_formula(value) if isinstance(value, str) else value
