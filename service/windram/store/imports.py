"""The list of a fleet's imports, their undoing, and the mappings that the fleet remembers."""

from sqlalchemy import Connection, select

from windram.errors import NotFoundError
from windram.schemas.import_options import ImportKind, ImportMapping
from windram.schemas.import_reading import Question
from windram.schemas.imports import ImportFilter, ImportPage, StoredImport, UndoResult
from windram.store import fleets, production, questions
from windram.store.database import upsert_into
from windram.store.records.kinds import ALL_KINDS, RECORD_KINDS, TURBINES
from windram.store.records.versions import take_back
from windram.store.tables.fleets import import_mappings, imports


def add_import(connection: Connection, fleet: str, entry: StoredImport, file_digest: str) -> None:
    values = entry.model_dump(exclude={"open_questions"})
    connection.execute(imports.insert().values(fleet=fleet, file_digest=file_digest, **values))
    fleets.set_counters(connection, fleet, last_import_id=entry.id)


def get_import(connection: Connection, fleet: str, import_id: int) -> StoredImport:
    fleets.read_fleet_row(connection, fleet)
    row = connection.execute(select(imports).filter_by(fleet=fleet, id=import_id)).first()
    if row is None:
        raise NotFoundError("import_not_found", f"The fleet {fleet!r} has no import {import_id}, or it was undone.")
    return _with_questions(connection, fleet, [StoredImport.model_validate(row)])[0]


def list_imports(connection: Connection, fleet: str, wanted: ImportFilter) -> ImportPage:
    fleets.read_fleet_row(connection, fleet)
    query = select(imports).filter_by(fleet=fleet).order_by(imports.c.id.desc()).limit(wanted.limit + 1)
    if wanted.kind:
        query = query.filter_by(kind=wanted.kind)
    if wanted.cursor:
        query = query.where(imports.c.id < int(wanted.cursor))
    found = [StoredImport.model_validate(row) for row in connection.execute(query)]
    items = _with_questions(connection, fleet, found[: wanted.limit])
    return ImportPage(items=items, next_cursor=str(items[-1].id) if len(found) > len(items) else None)


def _with_questions(connection: Connection, fleet: str, entries: list[StoredImport]) -> list[StoredImport]:
    asked: dict[int, list[Question]] = {}
    for found in questions.list_open(connection, fleet):
        asked.setdefault(found.import_id, []).append(found.question)
    return [entry.model_copy(update={"open_questions": asked.get(entry.id, [])}) for entry in entries]


def undo_import(connection: Connection, fleet: str, import_id: int) -> UndoResult:
    fleets.lock_fleet(connection, fleet)
    entry = get_import(connection, fleet, import_id)
    # Before the turbines, which stay for as long as any record refers to them.
    of_production = production.take_back(connection, fleet, import_id)
    outcomes = {kind: take_back(connection, kind, fleet, import_id) for kind in ALL_KINDS}
    connection.execute(imports.delete().filter_by(fleet=fleet, id=import_id))
    questions.forget(connection, fleet, import_id)
    questions.review(connection, fleet, reopen=True)
    fleets.note_change(connection, fleet)
    removed, restored = of_production if entry.kind == "production" else outcomes[RECORD_KINDS[entry.kind]]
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
