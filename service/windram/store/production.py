"""Writes, reads and takes back a fleet's production.

A block is what its versions said, laid over each other in order. So an import is taken back by laying the others again.
"""

import codecs
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import IO, NamedTuple

import numpy as np
import polars as pl
from sqlalchemy import ColumnElement, Connection, Table, and_, func, select

from windram.fleet.energy.intervals import MICROSECONDS_PER_MINUTE, Intervals, time_of
from windram.fleet.energy.production import PRODUCTION, READINGS, Production, overlay
from windram.fleet.records import UTC_TIME
from windram.spreadsheet_text import guard_formulas
from windram.store import fleets
from windram.store.database import upsert_into
from windram.store.records import bulk
from windram.store.records.load import choose_turbines
from windram.store.tables.production import production_blocks, production_versions

_BLOCKS, _VERSIONS = production_blocks.c, production_versions.c
BLOCK_LIST = pl.Schema(
    {"turbine_id": pl.Int64(), "year": pl.Int32(), "minutes": pl.Int64(), "started_at": UTC_TIME, "ended_at": UTC_TIME}
)


@dataclass(frozen=True)
class BlockKey:
    fleet: str
    turbine_id: int
    year: int

    def of(self, table: Table) -> ColumnElement[bool]:
        return and_(*(table.c[name] == value for name, value in vars(self).items()))


@dataclass
class ProductionTally:
    added: int = 0
    updated: int = 0
    # The `line` of each row that replaced a stored reading.
    replacing: list[pl.Series] = field(default_factory=list)


def write_rows(
    connection: Connection,
    fleet: str,
    turbines: Iterable[tuple[int, pl.DataFrame]],
    *,
    import_id: int | None,
    dry_run: bool = False,
    report: Callable[[int], None] = lambda _: None,
) -> ProductionTally:
    """Takes each turbine's id and its rows, which have a `line`, run by time and do not overlap.

    The caller holds the fleet's lock, except in a dry run. `report` is told the number of rows done.
    """
    tally, done = ProductionTally(), 0
    for turbine_id, rows in turbines:
        years = rows.with_columns(year=pl.col("started_at").dt.year()).partition_by("year", as_dict=True)
        for (year,), part in years.items():
            key, said = BlockKey(fleet, turbine_id, year), Production.of_frame(part)
            content = connection.scalar(select(_BLOCKS.parquet).where(key.of(production_blocks)))
            changes = overlay(_unpacked(content), said)
            tally.added += int(changes.added.sum())
            tally.updated += int(changes.updated.sum())
            tally.replacing.append(part["line"].filter(changes.replacing))
            if not dry_run:
                _add_version(connection, key, said, import_id, content)
                if changes.added.any() or changes.updated.any():
                    _put_block(connection, key, changes.merged)
        report(done := done + rows.height)
    if tally.added + tally.updated and not dry_run:
        fleets.note_change(connection, fleet)
    return tally


def take_back(connection: Connection, fleet: str, import_id: int) -> tuple[int, int]:
    """How many rows were removed, and how many went back to other values."""
    removed = restored = 0
    of_import = select(_VERSIONS.number, _VERSIONS.turbine_id, _VERSIONS.year).filter_by(
        fleet=fleet, import_id=import_id
    )
    for number, turbine_id, year in connection.execute(of_import).all():
        key, replayed = BlockKey(fleet, turbine_id, year), Production.unknown()
        connection.execute(production_versions.delete().filter_by(number=number))
        for other in connection.scalars(
            select(_VERSIONS.number).where(key.of(production_versions)).order_by("number")
        ).all():
            said = _unpacked(connection.scalar(select(_VERSIONS.parquet).filter_by(number=other)))
            replayed = overlay(replayed, said).merged
        undone = overlay(replayed, read_block(connection, key))
        removed += int(undone.added.sum())
        restored += int(undone.updated.sum())
        _put_block(connection, key, replayed)
    return removed, restored


def list_blocks(connection: Connection, fleet: str) -> pl.DataFrame:
    """`BLOCK_LIST`, by turbine and year."""
    query = select(*(_BLOCKS[name] for name in BLOCK_LIST)).filter_by(fleet=fleet).order_by("turbine_id", "year")
    return bulk.read_frame(connection, query, BLOCK_LIST)


def read_block(connection: Connection, key: BlockKey) -> Production:
    """No rows if there is no such block."""
    return _unpacked(connection.scalar(select(_BLOCKS.parquet).where(key.of(production_blocks))))


def read_years(connection: Connection, fleet: str, turbine_id: int, years: Iterable[int]) -> Production:
    """A row that runs over New Year into the next block's first row is cut short there."""
    rows = Production.joined([read_block(connection, BlockKey(fleet, turbine_id, year)) for year in years])
    np.minimum(rows.times.ends[:-1], rows.times.starts[1:], out=rows.times.ends[:-1])
    return rows


class Extent(NamedTuple):
    rows: int
    # The start of the first row and the end of the last; None with no rows.
    first: datetime | None
    last: datetime | None


def extent(connection: Connection, fleet: str) -> Extent:
    figures = select(func.sum(_BLOCKS.row_count), func.min(_BLOCKS.started_at), func.max(_BLOCKS.ended_at))
    count, first, last = connection.execute(figures.where(_BLOCKS.fleet == fleet)).one()
    return Extent(count or 0, first, last)


def write_export(connection: Connection, fleet: str, turbines: Sequence[str] | None, file: IO[bytes]) -> None:
    """A CSV file that imports again to the same rows."""
    fleets.read_fleet_row(connection, fleet)
    names = choose_turbines(connection, fleet, turbines).select(turbine_id="id", turbine=guard_formulas(pl.col("name")))
    file.write(codecs.BOM_UTF8 + ",".join(PRODUCTION).encode() + b"\n")
    blocks = list_blocks(connection, fleet).join(names, "turbine_id", maintain_order="left")
    for turbine_id, year, name in blocks.select("turbine_id", "year", "turbine").iter_rows():
        rows = read_block(connection, BlockKey(fleet, turbine_id, year)).to_frame()
        rows = rows.select(pl.lit(name).alias("turbine"), pl.all())
        file.write(rows.write_csv(include_header=False, datetime_format="%Y-%m-%dT%H:%M:%SZ").encode())


def _add_version(
    connection: Connection, key: BlockKey, said: Production, import_id: int | None, block: bytes | None
) -> None:
    """`block` is the content before this version."""
    if block is not None:
        versions = select(_VERSIONS.number, _VERSIONS.import_id, _VERSIONS.parquet.is_(None)).where(
            key.of(production_versions)
        )
        number, last_import_id, is_only = connection.execute(versions.order_by(_VERSIONS.number.desc()).limit(1)).one()
        change_last = production_versions.update().filter_by(number=number)
        # A feed that posts every few minutes would otherwise leave a version each time.
        if import_id is None and last_import_id is None:
            if not is_only:
                earlier = _unpacked(connection.scalar(select(_VERSIONS.parquet).filter_by(number=number)))
                connection.execute(change_last.values(parquet=_packed(overlay(earlier, said).merged)))
            return
        if is_only:
            connection.execute(change_last.values(parquet=block))
    content = None if block is None else _packed(said)
    connection.execute(production_versions.insert().values(**vars(key), import_id=import_id, parquet=content))


def _put_block(connection: Connection, key: BlockKey, rows: Production) -> None:
    if not len(rows):
        connection.execute(production_blocks.delete().where(key.of(production_blocks)))
        return
    values = {
        "row_count": len(rows),
        "minutes": int(rows.times.lengths.sum()) // MICROSECONDS_PER_MINUTE,
        "started_at": time_of(rows.times.starts[0]),
        "ended_at": time_of(rows.times.ends[-1]),
        "parquet": _packed(rows),
    }
    insert = upsert_into(connection, production_blocks).values(**vars(key), **values)
    connection.execute(
        insert.on_conflict_do_update(
            index_elements=list(vars(key)), set_={name: insert.excluded[name] for name in values}
        )
    )


def _packed(rows: Production) -> bytes:
    """Each time is kept as the minutes since the row before, which are nearly all alike and so take no room."""
    minutes = {
        "minutes_since_last": np.diff(rows.times.starts // MICROSECONDS_PER_MINUTE, prepend=0).astype(np.int32),
        "minutes": (rows.times.lengths // MICROSECONDS_PER_MINUTE).astype(np.int32),
    }
    return bulk.to_parquet(pl.DataFrame(minutes | dict(zip(READINGS, rows.readings, strict=True))))


def _unpacked(content: bytes | None) -> Production:
    if content is None:
        return Production.unknown()
    steps, minutes, *readings = (column.to_numpy() for column in bulk.from_parquet([content]))
    starts = np.cumsum(steps, dtype=np.int64) * MICROSECONDS_PER_MINUTE
    return Production(Intervals(starts, starts + minutes.astype(np.int64) * MICROSECONDS_PER_MINUTE), *readings)
