"""How far back a fleet's status log reaches, and which components it names."""

from datetime import datetime

import polars as pl
from sqlalchemy import Connection, func, select

from windram.store.records.event_blocks import list_blocks, read_blocks
from windram.store.tables.fleets import coverage, event_blocks

_EVENTS_IN_A_READ = 1_000_000


def first_logged_at(connection: Connection, fleet: str) -> datetime | None:
    """The start of its first event or covered span."""
    firsts = (
        connection.scalar(select(func.min(column)).where(column.table.c.fleet == fleet))
        for column in (event_blocks.c.first_started_at, coverage.c.started_at)
    )
    return min(filter(None, firsts), default=None)


def covered_span(connection: Connection, fleet: str) -> tuple[datetime | None, datetime | None]:
    """From the start of its first covered span to the end of its last."""
    ends = select(func.min(coverage.c.started_at), func.max(coverage.c.ended_at))
    start, end = connection.execute(ends.where(coverage.c.fleet == fleet)).one()
    return start, end


def event_components(connection: Connection, fleet: str) -> list[str]:
    blocks = list_blocks(connection, fleet).with_columns(read=pl.col("event_count").cum_sum() // _EVENTS_IN_A_READ)
    names: set[str] = set()
    for some in blocks.partition_by("read"):
        names.update(read_blocks(connection, fleet, some, ["component"])["component"].unique().drop_nulls())
    return sorted(names)
