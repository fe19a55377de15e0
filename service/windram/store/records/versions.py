"""What each import said of each record.

A record is what its imports said, laid over each other in order, on top of what a caller last wrote directly.
So one import is taken back by laying the others again.
"""

import polars as pl
from sqlalchemy import Connection, select

from windram.store.records import bulk, rows
from windram.store.records.kinds import TURBINES, RecordKind
from windram.store.records.merge import among, overlay, without
from windram.store.tables.fleets import coverage, event_blocks, failure_records, record_versions
from windram.store.tables.production import production_blocks

_VERSIONS = record_versions.c


def save_versions(
    connection: Connection, kind: RecordKind, fleet: str, records: pl.DataFrame, import_id: int | None
) -> None:
    if records.is_empty():
        return
    connection.execute(
        record_versions.insert(),
        {
            "fleet": fleet,
            "table_name": kind.table.name,
            "import_id": import_id,
            "lowest_record_id": records["id"].min(),
            "highest_record_id": records["id"].max(),
            "parquet": bulk.to_parquet(records.select("id", *kind.fields)),
        },
    )


def ids_sent_after(connection: Connection, kind: RecordKind, fleet: str, import_id: int) -> pl.DataFrame:
    """The `id` of each record that a later import holds."""
    pieces = select(_VERSIONS.parquet).filter_by(fleet=fleet, table_name=kind.table.name)
    contents = connection.scalars(pieces.where(_VERSIONS.import_id > import_id))
    return pl.concat([kind.schema.to_frame().select("id"), *(bulk.from_parquet([piece], ["id"]) for piece in contents)])


def take_back(connection: Connection, kind: RecordKind, fleet: str, import_id: int) -> tuple[int, int]:
    """How many records of this kind were removed, and how many went back to other values."""
    of_import = select(_VERSIONS.number).filter_by(fleet=fleet, table_name=kind.table.name, import_id=import_id)
    removed = restored = 0
    for number in connection.scalars(of_import).all():
        taken = record_versions.delete().where(_VERSIONS.number == number).returning(_VERSIONS.parquet)
        said = bulk.from_parquet([connection.execute(taken).scalar_one()])
        # What a caller has since written directly stays as it is.
        current = rows.current_state_of(connection, kind, fleet, said).filter(pl.col("import_id").is_not_null())
        if current.is_empty():
            continue
        replayed = _replay(connection, kind, fleet, current)
        if kind is TURBINES:
            replayed = pl.concat([replayed, _still_in_use(connection, fleet, without(current, replayed))])
        differing = replayed.join(current, kind.schema.names(), "anti", nulls_equal=True)
        gone = without(current, replayed)
        rows.replace_records(connection, kind, fleet, pl.concat([gone, among(current, differing)]), differing)
        removed += gone.height
        restored += differing.join(current, ["id", *kind.fields], "anti", nulls_equal=True).height
    return removed, restored


def _replay(connection: Connection, kind: RecordKind, fleet: str, records: pl.DataFrame) -> pl.DataFrame:
    """These records as the saved versions make them. One that has no version is missing."""
    pieces = select(_VERSIONS.number, _VERSIONS.import_id).filter_by(fleet=fleet, table_name=kind.table.name)
    pieces = pieces.where(
        _VERSIONS.lowest_record_id <= records["id"].max(), _VERSIONS.highest_record_id >= records["id"].min()
    )
    turbines, state = rows.turbine_ids(connection, fleet), kind.schema.to_frame()
    for number, import_id in connection.execute(pieces.order_by(_VERSIONS.number)).all():
        content = connection.execute(select(_VERSIONS.parquet).filter_by(number=number)).scalar_one()
        said = among(bulk.from_parquet([content]), records)
        if kind is not TURBINES:
            said = said.join(turbines, "turbine_id", "semi")
        if said.is_empty():
            continue
        if import_id is None:
            state = without(state, said)
        changes = overlay(kind, state, said, import_id)
        state = pl.concat([without(state, changes.after), changes.after, changes.added])
    return state


def _still_in_use(connection: Connection, fleet: str, turbines: pl.DataFrame) -> pl.DataFrame:
    """Those that a record refers to, or will again once an import is undone; with nothing but their names."""
    in_use = turbines_in_use(connection, fleet)
    written_directly = select(_VERSIONS.parquet).filter_by(fleet=fleet, table_name=failure_records.name, import_id=None)
    for content in connection.scalars(written_directly):
        in_use.update(bulk.from_parquet([content], ["turbine_id"]).to_series().unique())
    used = turbines.filter(pl.col("id").is_in(list(in_use)))
    return pl.concat([TURBINES.schema.to_frame(), used.select("id", "name")], how="diagonal")


def turbines_in_use(connection: Connection, fleet: str) -> set[int]:
    tables = (event_blocks, failure_records, coverage, production_blocks)
    queries = [select(table.c.turbine_id).where(table.c.fleet == fleet).distinct() for table in tables]
    return {turbine_id for query in queries for turbine_id in connection.scalars(query)}
