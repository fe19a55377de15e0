"""Writes a fleet's records as a CSV file that imports again to the same records."""

import codecs
from collections.abc import Iterator, Sequence
from typing import IO

import polars as pl
from sqlalchemy import Connection

from windram.spreadsheet_text import guard_formulas
from windram.store import fleets
from windram.store.records import bulk, event_blocks
from windram.store.records.kinds import COVERAGE, EVENTS, TURBINES, RecordKind
from windram.store.records.load import choose_turbines, of_turbines

_RFC_3339 = "%Y-%m-%dT%H:%M:%S%.fZ"


def write_export(
    connection: Connection, kind: RecordKind, fleet: str, turbines: Sequence[str] | None, file: IO[bytes]
) -> None:
    fleets.read_fleet_row(connection, fleet)
    chosen = choose_turbines(connection, fleet, turbines)
    # The mark makes a spreadsheet read the file as UTF-8.
    file.write(codecs.BOM_UTF8)
    for place, records in enumerate(_parts(connection, kind, fleet, chosen)):
        if place == 0:
            file.write(",".join(records.columns).encode() + b"\n")
        for piece in records.iter_slices(bulk.ROWS_AT_A_TIME):
            guarded = piece.with_columns(guard_formulas(pl.col(pl.String)))
            file.write(guarded.write_csv(include_header=False, datetime_format=_RFC_3339).encode())


def _parts(connection: Connection, kind: RecordKind, fleet: str, turbines: pl.DataFrame) -> Iterator[pl.DataFrame]:
    ids = turbines.select(turbine_id="id", turbine="name")
    if kind is TURBINES:
        yield turbines.select(kind.fields)
    elif kind is EVENTS:
        # Without these rows an import would take the time between two logs for time free of stops.
        spans = of_turbines(COVERAGE, bulk.read_records(connection, COVERAGE, fleet), ids)
        covered = spans.with_columns(state_change=False, condition=pl.lit("covered"))
        yield pl.concat([kind.frame_schema.to_frame(), covered], how="diagonal")
        blocks = event_blocks.list_blocks(connection, fleet).join(ids, "turbine_id", "semi", maintain_order="left")
        blocks = blocks.with_columns(part=pl.col("event_count").cum_sum() // event_blocks.EVENTS_IN_A_PART)
        for some in blocks.partition_by("part"):
            yield of_turbines(kind, event_blocks.read_blocks(connection, fleet, some), ids)
    else:
        yield _with_twins_numbered(of_turbines(kind, bulk.read_records(connection, kind, fleet), ids))


def _with_twins_numbered(records: pl.DataFrame) -> pl.DataFrame:
    """Jobs that differed only in a column that was not read need one here, or an import would take them for one."""
    if not records.hash_rows().is_duplicated().any():
        return records
    return records.with_columns(twin=pl.int_range(1, pl.len() + 1).over(records.columns))
