"""Stores the records that callers send, and says what became of them."""

from collections.abc import Sequence
from typing import TypeVar, cast

import polars as pl

from windram.analyses.upsert_result import conflicts, list_some, upsert_result
from windram.errors import ConflictError, LimitError
from windram.fleet.names import name_key
from windram.ingest.values.names import spelt_as_known
from windram.model import Caveat, Input
from windram.schemas.fleets import Fleet
from windram.schemas.record_filters import RecordFilter
from windram.schemas.stored_records import StoredRecord, UpsertResult
from windram.store import fleets, questions
from windram.store.database import Connection, Database
from windram.store.records import correct, lists
from windram.store.records.kinds import EVENTS, TURBINES, RecordKind
from windram.store.records.write import FleetWriter

MAX_TURBINE_YEARS_IN_A_BATCH = 3_000

Stored = TypeVar("Stored", bound=StoredRecord)


def upsert_batch(database: Database, kind: RecordKind, fleet: str, entries: Sequence[Input]) -> UpsertResult:
    """Whole or not at all."""
    records = pl.DataFrame(
        {name: [getattr(entry, name) for entry in entries] for name in kind.frame_schema}, kind.frame_schema
    )
    require_few_turbine_years(kind, records, MAX_TURBINE_YEARS_IN_A_BATCH)
    with database.write() as connection:
        writer = FleetWriter(connection, fleet)
        settings = fleets.get_fleet(connection, fleet)
        warnings: list[Caveat] = []
        for column, known in known_names(connection, kind, settings).items():
            records, unified = unify_names(records, column, known)
            warnings += unified
        tally = writer.upsert(kind, records)
        questions.review(connection, fleet)
    warnings += conflicts(kind, tally)
    return upsert_result(kind, settings, records, tally, writer.turbines_created, warnings)


def require_few_turbine_years(kind: RecordKind, records: pl.DataFrame, most: int) -> None:
    """Each turbine-year of events is one block to rewrite."""
    if kind is EVENTS and (count := records.n_unique([pl.col("turbine"), pl.col(kind.start).dt.year()])) > most:
        raise LimitError(f"These events span {count:,} turbine-years, and {most:,} is the most. Send them in parts.")


def known_names(connection: Connection, kind: RecordKind, fleet: Fleet) -> dict[str, list[str]]:
    """The spellings that the fleet has, by the column that holds such names."""
    names = {"name" if kind is TURBINES else "turbine": fleets.turbine_names(connection, fleet.id)}
    if "component" in kind.fields:
        names["component"] = [*fleet.component_counts, *fleets.recorded_components(connection, fleet.id)]
    return names


def unify_names(records: pl.DataFrame, column: str, known: Sequence[str]) -> tuple[pl.DataFrame, list[Caveat]]:
    """As files are read: `Gearbox` beside `gearbox` would split one part's failures, and `t01` add a survivor."""
    exact = set(known)
    unknown = [name for name in records[column].drop_nulls().unique(maintain_order=True) if name not in exact]
    if not unknown:
        return records, []
    spellings = {name_key(name): name for name in reversed([*known, *unknown])}
    changed = {name: spelling for name in unknown if (spelling := spellings[name_key(name)]) != name}
    if not changed:
        return records, []
    pairs = list_some([f"{name!r} as {spelling!r}" for name, spelling in changed.items()])
    warning = Caveat(
        code="names_unified", message=f"In `{column}`, a name in use was taken for another spelling: {pairs}."
    )
    return records.with_columns(pl.col(column).replace(changed)), [warning]


def read_page(
    database: Database, kind: RecordKind, fleet: str, wanted: RecordFilter, shape: type[Stored]
) -> tuple[list[Stored], str | None]:
    with database.read() as connection:
        records, next_cursor = lists.list_records(connection, kind, fleet, wanted)
    return [_shaped(shape, record) for record in records], next_cursor


def read_one(database: Database, kind: RecordKind, fleet: str, key: int | str, shape: type[Stored]) -> Stored:
    with database.read() as connection:
        return _shaped(shape, lists.get_record(connection, kind, fleet, key))


def correct_one(
    database: Database, kind: RecordKind, fleet: str, key: int | str, entry: Input, shape: type[Stored]
) -> Stored:
    values = dict(entry)
    with database.write() as connection:
        for column, known in known_names(connection, kind, fleets.get_fleet(connection, fleet)).items():
            if kind is not TURBINES and values[column] is not None:
                values[column] = spelt_as_known(values[column], known)
            elif kind is TURBINES and values[column] != key:
                _refuse_other_spelling(values[column], [name for name in known if name != key])
        return _shaped(shape, correct.correct_record(connection, kind, fleet, key, values))


def _refuse_other_spelling(name: str, others: list[str]) -> None:
    """A turbine may change its own spelling, but files could not tell it from another's."""
    if (spelling := spelt_as_known(name, others)) != name:
        detail = (
            f"The fleet already has the turbine {spelling!r}. Choose a name that differs by more than its spelling."
        )
        raise ConflictError("duplicate_record", detail, pointer="/name")


def delete_one(database: Database, kind: RecordKind, fleet: str, record_id: int) -> None:
    with database.write() as connection:
        correct.delete_record(connection, kind, fleet, record_id)


def _shaped(shape: type[Stored], record: lists.Record) -> Stored:
    # Not validated again: whatever is stored can be listed.
    return cast("Stored", shape.model_construct(**record))
