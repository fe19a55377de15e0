"""Loads a fleet's records for the analyses."""

from collections.abc import Collection, Iterator, Sequence
from datetime import UTC, datetime
from typing import Literal

import polars as pl
from sqlalchemy import Connection

from windram.errors import InvalidInputError, LimitError
from windram.fleet.records import FleetRecords
from windram.store import fleets
from windram.store.records import bulk, event_blocks
from windram.store.records.kinds import COVERAGE, EVENTS, FAILURE_RECORDS, TURBINES, RecordKind
from windram.store.records.rows import with_turbine_names

RecordTable = Literal["events", "failure_records", "coverage"]
ALL_TABLES: tuple[RecordTable, ...] = ("events", "failure_records", "coverage")

MAX_EVENTS_AT_ONCE = 3_000_000
EVENTS_IN_A_GROUP = 500_000


def load_records(
    connection: Connection,
    fleet: str,
    *,
    turbines: Sequence[str] | None = None,
    component: str | None = None,
    start: datetime | None = None,
    end: datetime | None = None,
    tables: Collection[RecordTable] = ALL_TABLES,
) -> FleetRecords:
    """The records of the chosen turbines, each table by turbine and time; one not in `tables` is empty.

    `start` and `end` select events only: those that touch the window, those still open, and the changes of state in
    force at its start. `component` selects failure records only. Lives and timelines need the rest whole.
    """
    (records,) = load_record_groups(
        connection, fleet, turbines=turbines, component=component, start=start, end=end, tables=tables, events_each=None
    )
    return records


def load_record_groups(
    connection: Connection,
    fleet: str,
    *,
    turbines: Sequence[str] | None = None,
    component: str | None = None,
    start: datetime | None = None,
    end: datetime | None = None,
    tables: Collection[RecordTable] = ALL_TABLES,
    events_each: int | None = EVENTS_IN_A_GROUP,
    with_codes: bool = True,
) -> Iterator[FleetRecords]:
    """As `load_records`, some whole turbines at a time, so that memory does not grow with the fleet. At least one."""
    settings = fleets.get_fleet(connection, fleet)
    observed_until = settings.observed_until or datetime.now(UTC)
    chosen = choose_turbines(connection, fleet, turbines)
    blocks = event_blocks.list_blocks(connection, fleet, start, end)
    blocks = blocks if "events" in tables else blocks.clear()
    failure_records, coverage = FAILURE_RECORDS.schema.to_frame(), COVERAGE.schema.to_frame()
    if "failure_records" in tables:
        where = [] if component is None else [FAILURE_RECORDS.table.c.component == component]
        failure_records = bulk.read_records(connection, FAILURE_RECORDS, fleet, *where)
    if "coverage" in tables:
        coverage = bulk.read_records(connection, COVERAGE, fleet)

    for group in _groups(chosen, blocks, events_each):
        ids = group.select(turbine_id="id", turbine="name")
        events = _read_events(connection, fleet, blocks.join(ids, "turbine_id", "semi"), start, end, with_codes)
        yield FleetRecords(
            observed_from=settings.observed_from,
            observed_until=observed_until,
            time_zone=settings.time_zone,
            component_counts=settings.component_counts,
            turbines=group.select(TURBINES.fields),
            events=with_turbine_names(events, ids).select(EVENTS.frame_schema.names()),
            failure_records=of_turbines(FAILURE_RECORDS, failure_records, ids),
            coverage=of_turbines(COVERAGE, coverage, ids),
        )


def choose_turbines(connection: Connection, fleet: str, names: Sequence[str] | None) -> pl.DataFrame:
    """The stored turbines with these names, or all, in the order in which they were created."""
    stored = bulk.read_records(connection, TURBINES, fleet).sort("id")
    if names is None:
        return stored
    if unknown := sorted(set(names) - set(stored["name"])):
        listed = ", ".join(map(repr, unknown[:5])) + (f" and {len(unknown) - 5:,} more" if len(unknown) > 5 else "")
        raise InvalidInputError(
            "unknown_turbine",
            f"The fleet {fleet!r} has no turbine {listed}. `GET /fleets/{fleet}/turbines` lists its turbines.",
        )
    return stored.filter(pl.col("name").is_in(list(names)))


def _groups(turbines: pl.DataFrame, blocks: pl.DataFrame, events_each: int | None) -> list[pl.DataFrame]:
    if events_each is None or turbines.is_empty():
        return [turbines]
    counts = blocks.group_by(id="turbine_id").agg(pl.sum("event_count"))
    group = pl.col("event_count").fill_null(0).cum_sum() // events_each
    grouped = turbines.join(counts, "id", "left", maintain_order="left").with_columns(group=group)
    return grouped.partition_by("group")


def _read_events(
    connection: Connection,
    fleet: str,
    blocks: pl.DataFrame,
    start: datetime | None,
    end: datetime | None,
    with_codes: bool,
) -> pl.DataFrame:
    if (count := blocks["event_count"].sum()) > MAX_EVENTS_AT_ONCE:
        raise LimitError(
            f"This would read {count:,} events at once, and {MAX_EVENTS_AT_ONCE:,} is the most. "
            "Choose fewer `turbines`, or a shorter window with `start` and `end`."
        )
    # Left null where they are not needed, which spares decoding them.
    unread = [] if with_codes else ["code", "message"]
    events = event_blocks.read_blocks(connection, fleet, blocks, [name for name in EVENTS.fields if name not in unread])
    events = events.with_columns(pl.lit(None, pl.String).alias(name) for name in unread)
    started_at, state_change = pl.col("started_at"), pl.col("state_change")
    wanted = pl.lit(True) if end is None else started_at < end
    if start is not None and events.select((started_at < start).any()).item():
        last_change = started_at.filter(state_change & (started_at < start)).max().over("turbine_id")
        in_force = started_at >= last_change.fill_null(start)
        wanted &= pl.when(state_change).then(in_force).otherwise((pl.col("ended_at") >= start).fill_null(True))
    return events.filter(wanted)


def of_turbines(kind: RecordKind, records: pl.DataFrame, ids: pl.DataFrame) -> pl.DataFrame:
    return records.join(ids, "turbine_id").sort("turbine_id", kind.start, "id").select(kind.frame_schema.names())
