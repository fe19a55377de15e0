"""Finds and replaces stored records of any kind, keeping the events' columnar copy in step."""

import polars as pl
from sqlalchemy import Connection, select

from windram.store import fleets
from windram.store.records import bulk, event_blocks
from windram.store.records.kinds import EVENTS, RecordKind
from windram.store.records.merge import among
from windram.store.tables.fleets import turbines

_FEW_VALUES = 1_000
_TURBINE_IDS = pl.Schema({"turbine_id": pl.Int64(), "turbine": pl.String()})


def turbine_ids(connection: Connection, fleet: str) -> pl.DataFrame:
    query = select(turbines.c.id, turbines.c.name).where(turbines.c.fleet == fleet)
    return bulk.read_frame(connection, query, _TURBINE_IDS)


def with_turbine_names(records: pl.DataFrame, ids: pl.DataFrame) -> pl.DataFrame:
    names = pl.col("turbine_id").replace_strict(ids["turbine_id"], ids["turbine"], return_dtype=pl.String)
    return records.with_columns(turbine=names)


def candidates_for(connection: Connection, kind: RecordKind, fleet: str, rows: pl.DataFrame) -> pl.DataFrame:
    """At least the stored records that these new rows may be."""
    if kind is not EVENTS:
        return _look_up(connection, kind, fleet, rows.select(kind.looked_up_by))
    stored = event_blocks.read_blocks(connection, fleet, event_blocks.blocks_of(rows))
    return stored.join(rows, kind.looked_up_by, "semi")


def current_state_of(connection: Connection, kind: RecordKind, fleet: str, versions: pl.DataFrame) -> pl.DataFrame:
    """The records with these ids, but for events that a correction has moved to another turbine or year."""
    if kind is not EVENTS:
        return among(_look_up(connection, kind, fleet, versions.select("id")), versions)
    return among(event_blocks.read_blocks(connection, fleet, event_blocks.blocks_of(versions)), versions)


def _look_up(connection: Connection, kind: RecordKind, fleet: str, values: pl.DataFrame) -> pl.DataFrame:
    """At least the records that share a value with these. To name one value costs more than to read one record."""
    if values.height > _FEW_VALUES and fleets.count_rows(connection, kind.table, fleet) <= 2 * values.height:
        return bulk.read_records(connection, kind, fleet)
    return bulk.read_sharing(connection, kind, fleet, values)


def replace_records(
    connection: Connection, kind: RecordKind, fleet: str, removed: pl.DataFrame, added: pl.DataFrame
) -> None:
    """A record that changes is in both frames."""
    if removed.is_empty() and added.is_empty():
        return
    bulk.delete_by_id(connection, kind.table, fleet, removed["id"])
    bulk.insert_frame(connection, kind.table, fleet, added)
    if kind is EVENTS:
        event_blocks.change_blocks(connection, fleet, removed, added)
