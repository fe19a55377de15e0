"""Frames to and from tables, by each engine's fastest way."""

import io
from collections.abc import Iterator
from typing import Any, cast

import polars as pl
import psycopg
from sqlalchemy import ColumnElement, Connection, Select, String, Table, func, select

from windram.store.records.kinds import RecordKind

# SQLite binds at most 32,766 values in a statement, and Postgres 65,535.
VALUES_IN_A_STATEMENT = 10_000
ROWS_AT_A_TIME = 20_000


def insert_frame(connection: Connection, table: Table, fleet: str, frame: pl.DataFrame) -> None:
    if frame.is_empty():
        return
    frame = frame.with_columns(fleet=pl.lit(fleet))
    columns = ", ".join(f'"{name}"' for name in frame.columns)
    if connection.dialect.name == "sqlite":
        insert = f"INSERT INTO {table.name} ({columns}) VALUES ({', '.join('?' * frame.width)})"
        # The text that SQLAlchemy itself keeps a time in.
        as_text = pl.col(pl.Datetime).dt.replace_time_zone(None).dt.to_string("iso")
        for piece in frame.iter_slices(ROWS_AT_A_TIME):
            connection.exec_driver_sql(insert, piece.with_columns(as_text).rows())
        return
    driver = cast("psycopg.Connection[Any]", connection.connection.driver_connection)
    # The bytes pass psycopg unconverted, so their encoding is named.
    statement = f"COPY {table.name} ({columns}) FROM STDIN (FORMAT csv, ENCODING 'UTF8')"
    with driver.cursor() as cursor, cursor.copy(statement) as copy:
        for piece in frame.iter_slices(ROWS_AT_A_TIME):
            text = io.BytesIO()
            # COPY reads an empty field as null, and a quoted empty one as text, just as polars writes them.
            piece.write_csv(text, include_header=False)
            copy.write(text.getbuffer())


def delete_by_id(connection: Connection, table: Table, fleet: str, ids: pl.Series) -> None:
    for some in in_pieces(ids):
        # An import's ids mostly follow each other, and a range is many times faster than a list.
        is_range = some[-1] - some[0] + 1 == len(some)
        chosen = table.c.id.between(some[0], some[-1]) if is_range else table.c.id.in_(some)
        connection.execute(table.delete().where(table.c.fleet == fleet, chosen))


def refresh_statistics(connection: Connection, table: Table) -> None:
    """Until Postgres knows that a fleet has grown, it may scan the whole fleet to find one record."""
    if connection.dialect.name != "sqlite":
        connection.exec_driver_sql(f"ANALYZE (SKIP_LOCKED) {table.name} (fleet, id)")


def read_frame(connection: Connection, query: Select[Any], schema: pl.Schema) -> pl.DataFrame:
    pieces = connection.execute(query).partitions(ROWS_AT_A_TIME)
    frames = [pl.DataFrame(list(zip(*rows, strict=True)), schema, orient="col") for rows in pieces]
    return pl.concat(frames) if frames else schema.to_frame()


def read_records(connection: Connection, kind: RecordKind, fleet: str, *where: ColumnElement[bool]) -> pl.DataFrame:
    # Times come as text for polars to read, since making objects of them would double the time.
    times = [name for name, dtype in kind.schema.items() if dtype == pl.Datetime]
    columns = [
        _as_utc_text(connection, kind.table.c[name]) if name in times else kind.table.c[name] for name in kind.schema
    ]
    # psycopg would otherwise hold all of a fleet's rows at once, beside the frame that they become.
    query = select(*columns).where(kind.table.c.fleet == fleet, *where).execution_options(stream_results=not where)
    records = read_frame(connection, query, pl.Schema(kind.schema | dict.fromkeys(times, pl.String())))
    return records.with_columns(pl.col(times).str.to_datetime("%Y-%m-%d %H:%M:%S%.f", time_unit="us", time_zone="UTC"))


def _as_utc_text(connection: Connection, time: ColumnElement[Any]) -> ColumnElement[str]:
    return (time if connection.dialect.name == "sqlite" else func.timezone("UTC", time)).cast(String)


def read_sharing(connection: Connection, kind: RecordKind, fleet: str, values: pl.DataFrame) -> pl.DataFrame:
    """The records that share the value of any column with a row of `values`."""
    found = [
        read_records(connection, kind, fleet, kind.table.c[column.name].in_(some))
        for column in values
        for some in in_pieces(column)
    ]
    return pl.concat([kind.schema.to_frame(), *found]).unique("id")


def in_pieces(values: pl.Series) -> Iterator[list[Any]]:
    distinct = values.drop_nulls().unique().sort()
    for first in range(0, distinct.len(), VALUES_IN_A_STATEMENT):
        yield distinct.slice(first, VALUES_IN_A_STATEMENT).to_list()


def to_parquet(frame: pl.DataFrame) -> bytes:
    content = io.BytesIO()
    frame.write_parquet(content, statistics=False, compression_level=1)
    return content.getvalue()


def from_parquet(contents: list[bytes], columns: list[str] | None = None) -> pl.DataFrame:
    return pl.read_parquet(contents, columns=columns)
