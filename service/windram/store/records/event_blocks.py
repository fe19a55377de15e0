"""The columnar copy of the events, in blocks of one turbine-year.

Fetching a million rows takes either engine seconds; the same events in a hundred blocks take a fraction of one.
"""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

import polars as pl
from sqlalchemy import ColumnElement, Connection, bindparam, func, or_, select

from windram.errors import LimitError
from windram.store.records import bulk
from windram.store.records.kinds import EVENTS
from windram.store.records.merge import without
from windram.store.tables.fleets import event_blocks

MAX_EVENTS_IN_A_TURBINE_YEAR = 2_000_000
EVENTS_IN_A_PART = 150_000

KEY = ["turbine_id", "year"]
_YEAR = pl.col("started_at").dt.year().alias("year")
_INDEX = pl.Schema({"turbine_id": pl.Int64(), "year": pl.Int32(), "event_count": pl.Int64()})


def list_blocks(
    connection: Connection, fleet: str, start: datetime | None = None, end: datetime | None = None
) -> pl.DataFrame:
    """The blocks with events that bear on a window, by turbine and year."""
    blocks = event_blocks.c
    where: list[ColumnElement[bool]] = [blocks.fleet == fleet]
    if end:
        where.append(blocks.first_started_at < end)
    if start:
        other = event_blocks.alias()
        year_of_last_state = select(func.max(other.c.year)).where(
            other.c.fleet == fleet, other.c.turbine_id == blocks.turbine_id, other.c.first_state_change_at < start
        )
        holds_state = blocks.year == year_of_last_state.scalar_subquery()
        where.append(or_(blocks.reaches_until.is_(None), blocks.reaches_until >= start, holds_state))
    query = select(blocks.turbine_id, blocks.year, blocks.event_count).where(*where)
    return bulk.read_frame(connection, query, _INDEX).sort(KEY)


def blocks_of(events: pl.DataFrame) -> pl.DataFrame:
    return events.group_by("turbine_id", _YEAR).len().sort(KEY)


def read_blocks(
    connection: Connection, fleet: str, blocks: pl.DataFrame, columns: list[str] | None = None
) -> pl.DataFrame:
    """Their events, by turbine, start and id. A block that does not exist has none."""
    contents: dict[tuple[int, int], bytes] = {}
    for (year,), of_year in blocks.partition_by("year", as_dict=True).items():
        query = select(event_blocks.c.turbine_id, event_blocks.c.parquet).filter_by(fleet=fleet, year=year)
        for some in bulk.in_pieces(of_year["turbine_id"]):
            found = connection.execute(query.where(event_blocks.c.turbine_id.in_(some)))
            contents |= {(turbine_id, year): content for turbine_id, content in found}
    if not contents:
        return EVENTS.schema.to_frame().select(columns or pl.all())
    return bulk.from_parquet([contents[key] for key in sorted(contents)], columns)


def split_by_blocks(connection: Connection, fleet: str, events: pl.DataFrame) -> Iterator[pl.DataFrame]:
    """Parts that share no block, and that together with their stored blocks are small enough to compare."""
    blocks = blocks_of(events).join(list_blocks(connection, fleet), KEY, "left", maintain_order="left")
    size = pl.col("len") + pl.col("event_count").fill_null(0)
    blocks = blocks.select(*KEY, part=size.cum_sum() // EVENTS_IN_A_PART)
    parts = events.select("turbine_id", _YEAR).join(blocks, KEY, "left", maintain_order="left")["part"]
    for part in blocks["part"].unique(maintain_order=True):
        yield events.filter(parts == part)


def change_blocks(connection: Connection, fleet: str, removed: pl.DataFrame, added: pl.DataFrame) -> None:
    touched = blocks_of(pl.concat([removed, added]))
    events = pl.concat([without(read_blocks(connection, fleet, touched), removed), added])
    of_block = [event_blocks.c[name] == bindparam(name) for name in KEY]
    connection.execute(
        event_blocks.delete().where(event_blocks.c.fleet == fleet, *of_block), touched.select(KEY).to_dicts()
    )
    if not events.is_empty():
        connection.execute(event_blocks.insert().values(fleet=fleet), _as_blocks(events))


def _as_blocks(events: pl.DataFrame) -> Sequence[dict[str, Any]]:
    events = events.sort("turbine_id", "started_at", "id")
    is_open = pl.col("ended_at").is_null() & ~pl.col("state_change")
    blocks = events.group_by("turbine_id", _YEAR, maintain_order=True).agg(
        event_count=pl.len(),
        first_started_at=pl.min("started_at"),
        first_state_change_at=pl.col("started_at").filter("state_change").min(),
        reaches_until=pl.when(~is_open.any()).then(pl.coalesce("ended_at", "started_at").max()),
    )
    rows, first = blocks.to_dicts(), 0
    for row in rows:
        if row["event_count"] > MAX_EVENTS_IN_A_TURBINE_YEAR:
            raise LimitError(f"A turbine may have {MAX_EVENTS_IN_A_TURBINE_YEAR:,} events in one year.")
        row["parquet"] = bulk.to_parquet(events.slice(first, row["event_count"]))
        first += row["event_count"]
    return rows
