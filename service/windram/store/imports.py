"""The list of a fleet's imports, their undoing, and the mappings that the fleet remembers."""

from sqlalchemy import Connection, select

from windram.errors import NotFoundError
from windram.schemas.import_options import ImportKind, ImportMapping
from windram.schemas.imports import ImportFilter, ImportPage, StoredImport, UndoResult
from windram.store import fleets
from windram.store.database import upsert_into
from windram.store.records.kinds import ALL_KINDS, EVENTS, FAILURE_RECORDS, TURBINES, RecordKind
from windram.store.records.versions import take_back
from windram.store.tables.fleets import import_mappings, imports

RECORD_KINDS: dict[ImportKind, RecordKind] = {"events": EVENTS, "failures": FAILURE_RECORDS, "turbines": TURBINES}


def add_import(connection: Connection, fleet: str, entry: StoredImport) -> None:
    connection.execute(imports.insert().values(fleet=fleet, **entry.model_dump()))
    fleets.set_counters(connection, fleet, last_import_id=entry.id)


def get_import(connection: Connection, fleet: str, import_id: int) -> StoredImport:
    fleets.read_fleet_row(connection, fleet)
    row = connection.execute(select(imports).filter_by(fleet=fleet, id=import_id)).first()
    if row is None:
        raise NotFoundError("import_not_found", f"The fleet {fleet!r} has no import {import_id}, or it was undone.")
    return StoredImport.model_validate(row)


def list_imports(connection: Connection, fleet: str, wanted: ImportFilter) -> ImportPage:
    fleets.read_fleet_row(connection, fleet)
    query = select(imports).filter_by(fleet=fleet).order_by(imports.c.id.desc()).limit(wanted.limit + 1)
    if wanted.kind:
        query = query.filter_by(kind=wanted.kind)
    if wanted.cursor:
        query = query.where(imports.c.id < int(wanted.cursor))
    found = [StoredImport.model_validate(row) for row in connection.execute(query)]
    items = found[: wanted.limit]
    return ImportPage(items=items, next_cursor=str(items[-1].id) if len(found) > len(items) else None)


def undo_import(connection: Connection, fleet: str, import_id: int) -> UndoResult:
    fleets.lock_fleet(connection, fleet)
    entry = get_import(connection, fleet, import_id)
    outcomes = {kind: take_back(connection, kind, fleet, import_id) for kind in ALL_KINDS}
    connection.execute(imports.delete().filter_by(fleet=fleet, id=import_id))
    fleets.note_change(connection, fleet)
    removed, restored = outcomes[RECORD_KINDS[entry.kind]]
    return UndoResult(records_removed=removed, records_restored=restored, turbines_removed=outcomes[TURBINES][0])


def get_mapping(connection: Connection, fleet: str, kind: ImportKind) -> ImportMapping:
    fleets.read_fleet_row(connection, fleet)
    text = connection.scalar(select(import_mappings.c.mapping).filter_by(fleet=fleet, kind=kind))
    return ImportMapping() if text is None else ImportMapping.model_validate_json(text)


def put_mapping(connection: Connection, fleet: str, kind: ImportKind, mapping: ImportMapping) -> None:
    fleets.lock_fleet(connection, fleet)
    text = mapping.model_dump_json(exclude_none=True)
    insert = upsert_into(connection, import_mappings).values(fleet=fleet, kind=kind, mapping=text)
    connection.execute(insert.on_conflict_do_update(index_elements=["fleet", "kind"], set_={"mapping": text}))
