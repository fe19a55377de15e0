"""Workers' heartbeats, on the database's clock."""

import math
from collections.abc import Collection
from typing import Any

from sqlalchemy import ColumnElement, Connection, Float, cast, extract, func, select

from windram.store.database import upsert_into
from windram.store.tables.jobs import workers

_JULIAN_DAY_OF_1970 = 2440587.5
_CRASHED = 0.0


def beat(connection: Connection, worker_id: str) -> None:
    insert = upsert_into(connection, workers).values(id=worker_id, seen_at_seconds=_now_seconds(connection))
    refresh = {"seen_at_seconds": insert.excluded.seen_at_seconds}
    connection.execute(insert.on_conflict_do_update(index_elements=[workers.c.id], set_=refresh))


def silent_seconds(connection: Connection) -> dict[str, float]:
    """By worker, the time since its last heartbeat; infinite for one that is known to have crashed."""
    rows = connection.execute(select(workers.c.id, workers.c.seen_at_seconds, _now_seconds(connection)))
    return {worker_id: math.inf if seen_at == _CRASHED else now - seen_at for worker_id, seen_at, now in rows}


def note_crash(connection: Connection, worker_id: str) -> None:
    """So that others need not wait for its heartbeat to run out."""
    connection.execute(workers.update().where(workers.c.id == worker_id).values(seen_at_seconds=_CRASHED))


def forget_workers(connection: Connection, worker_ids: Collection[str]) -> None:
    connection.execute(workers.delete().where(workers.c.id.in_(worker_ids)))


def _now_seconds(connection: Connection) -> ColumnElement[Any]:
    if connection.dialect.name == "sqlite":
        return (func.julianday("now", type_=Float) - _JULIAN_DAY_OF_1970) * 86_400
    return cast(extract("epoch", func.clock_timestamp()), Float)
