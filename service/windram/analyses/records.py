"""Stores the records that callers send, and says what became of them."""

from collections.abc import Sequence
from datetime import UTC, datetime
from typing import TypeVar, cast

import polars as pl

from windram.errors import LimitError
from windram.ingest.names import name_key, spelt_as_known
from windram.model import Caveat, Input
from windram.schemas.fleets import Fleet
from windram.schemas.record_filters import RecordFilter
from windram.schemas.records import StoredRecord, UpsertResult
from windram.store import fleets
from windram.store.database import Connection, Database
from windram.store.records import correct, lists
from windram.store.records.kinds import EVENTS, FAILURE_RECORDS, TURBINES, RecordKind
from windram.store.records.write import FleetWriter, SomeLines, Tally

# Each turbine-year is one block to rewrite.
MAX_TURBINE_YEARS_IN_A_BATCH = 3_000
_NAMES_LISTED = 5

Stored = TypeVar("Stored", bound=StoredRecord)


def upsert_batch(database: Database, kind: RecordKind, fleet: str, entries: Sequence[Input]) -> UpsertResult:
    """Whole or not at all."""
    records = pl.DataFrame(
        {name: [getattr(entry, name) for entry in entries] for name in kind.frame_schema}, kind.frame_schema
    )
    if (
        kind is EVENTS
        and records.n_unique([pl.col("turbine"), pl.col(kind.start).dt.year()]) > MAX_TURBINE_YEARS_IN_A_BATCH
    ):
        raise LimitError(f"A batch of events may span {MAX_TURBINE_YEARS_IN_A_BATCH:,} turbine-years. Import a file.")
    with database.write() as connection:
        writer = FleetWriter(connection, fleet)
        settings = fleets.get_fleet(connection, fleet)
        doubts: list[Caveat] = []
        for column, known in known_names(connection, kind, settings).items():
            records, unified = unify_names(records, column, known)
            doubts += unified
        tally = writer.upsert(kind, records)
    if tally.disagreeing.count:
        doubts.append(repeats_disagree(kind, "Entries (from 0)", tally.disagreeing))
    return account_for(kind, settings, records, tally, writer.turbines_created, doubts)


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
    pairs = _some([f"{name!r} as {spelling!r}" for name, spelling in changed.items()])
    doubt = Caveat(
        code="names_unified", message=f"In `{column}`, a name in use was taken for another spelling: {pairs}."
    )
    return records.with_columns(pl.col(column).replace(changed)), [doubt]


def account_for(
    kind: RecordKind, fleet: Fleet, records: pl.DataFrame, tally: Tally, created: list[str], doubts: list[Caveat]
) -> UpsertResult:
    doubts = list(doubts)
    if created and kind is not TURBINES:
        message = (
            f"The fleet had no turbine {_some([repr(name) for name in created])}. Check the names, "
            "and give each its `commissioned_at`, from which its parts' ages count."
        )
        doubts.append(Caveat(code="turbines_created", message=message))
    if kind is FAILURE_RECORDS and (outside := _count_outside_window(records["occurred_at"], fleet)):
        message = (
            f"Records outside the fleet's observed window: {outside:,}. They are stored, but count as no failure. "
            "Check their times, or move `observed_from` and `observed_until`."
        )
        doubts.append(Caveat(code="outside_window", message=message))
    return UpsertResult(
        rows_read=tally.rows,
        rows_added=tally.added,
        rows_updated=tally.updated,
        rows_unchanged=tally.unchanged,
        rows_repeated=tally.repeated,
        turbines_created=created,
        warnings=doubts,
    )


def repeats_disagree(kind: RecordKind, rows: str, lines: SomeLines) -> Caveat:
    kept = "latest end" if kind is EVENTS else "last value of each field"
    message = f"{rows} that repeat an earlier {kind.noun} with other values: {name_lines(lines)}. The {kept} stands."
    return Caveat(code="repeats_disagree", message=message)


def name_lines(lines: SomeLines) -> str:
    return _some([str(line) for line in lines.first], lines.count)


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
            # A turbine's own name is taken as it is given, so that its spelling can be corrected.
            if kind is not TURBINES and values[column] is not None:
                values[column] = spelt_as_known(values[column], known)
        return _shaped(shape, correct.correct_record(connection, kind, fleet, key, values))


def delete_one(database: Database, kind: RecordKind, fleet: str, record_id: int) -> None:
    with database.write() as connection:
        correct.delete_record(connection, kind, fleet, record_id)


def _shaped(shape: type[Stored], record: lists.Record) -> Stored:
    # Not validated again: whatever is stored can be listed.
    return cast("Stored", shape.model_construct(**record))


def _count_outside_window(times: pl.Series, fleet: Fleet) -> int:
    outside = times > (fleet.observed_until or datetime.now(UTC))
    return int((outside | (times < fleet.observed_from) if fleet.observed_from else outside).sum())


def _some(texts: list[str], count: int | None = None) -> str:
    more = (count or len(texts)) - _NAMES_LISTED
    return ", ".join(texts[:_NAMES_LISTED]) + (f" and {more:,} more" if more > 0 else "")
