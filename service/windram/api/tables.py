"""Report tables: the same flat rows as JSON or as CSV."""

import csv
import io
from collections.abc import Sequence
from typing import Annotated, Any, Literal

from fastapi import Query, Response
from pydantic import BaseModel

from windram.spreadsheet_text import guard_formula

TableFormat = Annotated[Literal["json", "csv"], Query(alias="format", description="`csv` gives the rows of `items`.")]
ALSO_CSV: dict[int | str, dict[str, Any]] = {200: {"content": {"text/csv": {"schema": {"type": "string"}}}}}


def csv_response(row_type: type[BaseModel], rows: Sequence[BaseModel], filename: str) -> Response:
    """`filename` goes into a header, so build it from ids and fixed words only."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(row_type.model_fields)
    writer.writerows([_cell(value) for value in row.model_dump(mode="json").values()] for row in rows)
    headers = {"Content-Disposition": f'attachment; filename="{filename}"'}
    # The mark makes a spreadsheet read the file as UTF-8.
    return Response(
        text.getvalue().encode("utf-8-sig" if not text.getvalue().isascii() else "utf-8"), 200, headers, "text/csv"
    )


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return "true" if value else "false"
    return guard_formula(value) if isinstance(value, str) else value
