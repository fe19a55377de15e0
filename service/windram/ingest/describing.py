"""Says how a file was understood."""

from typing import Literal

import polars as pl
import polars.selectors as cs

from windram.ingest.records.events import event_layout
from windram.ingest.rows import MAX_CODE_READINGS, Rows
from windram.ingest.suggestions import suggestions
from windram.ingest.values.zones import Zone
from windram.schemas.import_options import ImportKind, ImportMapping
from windram.schemas.import_reading import ColumnReading, FileReading

PREVIEW_ROWS = 10

_LAYOUTS: dict[ImportKind, Literal["logbook", "turbine_list"]] = {"failures": "logbook", "turbines": "turbine_list"}


def describe(
    rows: Rows,
    given: ImportMapping,
    zone: Zone,
    records: pl.DataFrame,
    coverage: pl.DataFrame,
    skipped_lines: list[int],
) -> FileReading:
    header, grid, names = rows.header, rows.header.grid, rows.header.headings.names
    kind, questions = header.kind, [asked.question for asked in rows.asked]
    suggested_mapping, suggested_options = suggestions(questions, given)
    used = header.field_places | rows.ruled_places | rows.read_places
    start, end = coverage.select(pl.min("started_at"), pl.max("ended_at")).row(0)
    preview = records.head(PREVIEW_ROWS).select("line", pl.exclude("line"))
    if kind == "failures":
        preview = preview.with_columns(pl.col("action").fill_null("repair"), pl.col("planned").fill_null(False))
    return FileReading(
        file_type=grid.file_type,
        encoding=grid.encoding,
        delimiter=grid.delimiter,
        sheet=grid.sheet,
        header_line=header.line,
        source=header.source,
        layout=_LAYOUTS.get(kind) or event_layout(header, rows.options),
        headings=header.headings.named,
        columns=[
            ColumnReading(field=field, headings=[names[place] for place in found.all_places], source=found.source)
            for field, found in header.fields.items()
        ],
        unused_headings=[name for place, name in enumerate(names) if name and place not in used],
        codes=rows.codes[:MAX_CODE_READINGS],
        time_zone=zone.name,
        date_order=rows.date_order,
        decimal_mark=rows.decimal_mark,
        start=start,
        end=end,
        skipped_lines=skipped_lines,
        preview=preview.with_columns(cs.datetime().dt.strftime("%Y-%m-%dT%H:%M:%S%.fZ")).to_dicts(),
        questions=questions,
        suggested_mapping=suggested_mapping,
        suggested_options=suggested_options,
        remarks=rows.remarks,
    )
