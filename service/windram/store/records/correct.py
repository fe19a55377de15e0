"""Corrects and deletes single records."""

import polars as pl
from sqlalchemy import Connection

from windram.errors import ConflictError
from windram.store import fleets, questions
from windram.store.records import merge, rows
from windram.store.records.kinds import TURBINES, RecordKind
from windram.store.records.lists import Record, get_record
from windram.store.records.load import choose_turbines
from windram.store.records.versions import turbines_in_use
from windram.store.tables.fleets import coverage, event_blocks, events, failure_records
from windram.store.tables.production import production_blocks, production_versions


def correct_record(connection: Connection, kind: RecordKind, fleet: str, key: int | str, values: Record) -> Record:
    """Replace every field, null ones too. The record keeps its id, and no undoing of an import takes it back."""
    fleets.lock_fleet(connection, fleet)
    old = get_record(connection, kind, fleet, key)
    new: Record = values | {name: usual for name, usual in kind.defaults.items() if values[name] is None}
    new |= {"id": old["id"], "import_id": None}
    if kind is not TURBINES:
        new["turbine_id"] = choose_turbines(connection, fleet, [new["turbine"]])["id"].item()
    corrected = _as_frame(kind, new)
    # Jobs that a file told apart by a column that is not stored are twins already, and may be corrected.
    if not corrected.select(merge.keys(kind.identity)).equals(_as_frame(kind, old).select(merge.keys(kind.identity))):
        _refuse_twin(connection, kind, fleet, corrected)
    rows.replace_records(connection, kind, fleet, _as_frame(kind, old), corrected)
    questions.review(connection, fleet)
    fleets.note_change(connection, fleet)
    return new


def delete_record(connection: Connection, kind: RecordKind, fleet: str, key: int | str) -> None:
    fleets.lock_fleet(connection, fleet)
    old = _as_frame(kind, get_record(connection, kind, fleet, key))
    rows.replace_records(connection, kind, fleet, old, old.clear())
    questions.review(connection, fleet)
    fleets.note_change(connection, fleet)


def delete_turbine(connection: Connection, fleet: str, name: str, *, with_records: bool) -> None:
    fleets.lock_fleet(connection, fleet)
    turbine_id = get_record(connection, TURBINES, fleet, name)["id"]
    if turbine_id in turbines_in_use(connection, fleet):
        if not with_records:
            raise ConflictError(
                "turbine_has_records",
                f"The turbine {name!r} has records. Add `with_records=true` to delete them too, "
                "or set its `decommissioned_at` to keep its history.",
                pointer="/with_records",
            )
        for table in (events, event_blocks, failure_records, coverage, production_blocks, production_versions):
            connection.execute(table.delete().filter_by(fleet=fleet, turbine_id=turbine_id))
    delete_record(connection, TURBINES, fleet, name)


def _as_frame(kind: RecordKind, record: Record) -> pl.DataFrame:
    return pl.DataFrame([{name: record[name] for name in kind.schema}], kind.schema)


def _refuse_twin(connection: Connection, kind: RecordKind, fleet: str, record: pl.DataFrame) -> None:
    others = merge.without(rows.candidates_for(connection, kind, fleet, record), record)
    keyed = pl.concat([record, others]).select("id", *merge.keys(kind.identity))
    twins = keyed.slice(1).join(keyed.head(1), keyed.columns[1:], "semi", nulls_equal=True)
    if not twins.is_empty():
        raise ConflictError(
            "duplicate_record",
            f"With these values it would be the same {kind.noun} as the one with the id {twins['id'][0]}. "
            "Correct that one, or delete one of the two.",
        )
