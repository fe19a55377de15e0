"""Workers' heartbeats, on the database's clock."""

from typing import Any

from sqlalchemy import ColumnElement, Connection, Float, cast, extract, func, select

from windram.store.database import upsert_into
from windram.store.tables.jobs import workers

_JULIAN_DAY_OF_1970 = 2440587.5


def beat(connection: Connection, worker_id: str) -> None:
    insert = upsert_into(connection, workers).values(id=worker_id, seen_at_seconds=_now_seconds(connection))
    refresh = {"seen_at_seconds": insert.excluded.seen_at_seconds}
    connection.execute(insert.on_conflict_do_update(index_elements=[workers.c.id], set_=refresh))


def known_workers(connection: Connection, *, within_seconds: float | None = None) -> set[str]:
    query = select(workers.c.id)
    if within_seconds is not None:
        query = query.where(workers.c.seen_at_seconds >= _now_seconds(connection) - within_seconds)
    return set(connection.scalars(query))


def forget_silent_workers(connection: Connection, seconds: float) -> None:
    connection.execute(workers.delete().where(workers.c.seen_at_seconds < _now_seconds(connection) - seconds))


def forget_worker(connection: Connection, worker_id: str) -> None:
    connection.execute(workers.delete().where(workers.c.id == worker_id))


def _now_seconds(connection: Connection) -> ColumnElement[Any]:
    if connection.dialect.name == "sqlite":
        return (func.julianday("now", type_=Float) - _JULIAN_DAY_OF_1970) * 86_400
    return cast(extract("epoch", func.clock_timestamp()), Float)
