"""Tables: the same flat rows as JSON or as CSV."""

from collections.abc import Collection, Sequence
from typing import Annotated, Any, Literal

from fastapi import Query, Response
from pydantic import BaseModel

from windram.csv_table import csv_bytes
from windram.model import Caveat

TableFormat = Annotated[Literal["json", "csv"], Query(alias="format", description="`csv` gives the rows of `items`.")]
ALSO_CSV: dict[int | str, dict[str, Any]] = {200: {"content": {"text/csv": {"schema": {"type": "string"}}}}}


def attachment(filename: str) -> dict[str, str]:
    """`filename` goes into a header, so build it from ids and fixed words only."""
    return {"Content-Disposition": f'attachment; filename="{filename}"'}


def csv_response(
    row_type: type[BaseModel],
    rows: Sequence[BaseModel],
    filename: str,
    *,
    leave_out: Collection[str] = (),
    warnings: Sequence[Caveat] = (),
) -> Response:
    """A table has no place for `warnings`, so their codes go into a header."""
    headers = attachment(filename)
    if warnings:
        headers["X-Warnings"] = ", ".join(dict.fromkeys(warning.code for warning in warnings))
    return Response(csv_bytes(row_type, rows, leave_out=leave_out), 200, headers, "text/csv")
