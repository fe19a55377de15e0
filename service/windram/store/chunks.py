"""The chunks that jobs fan out. A chunk is known by its job and its position in that job's work."""

from collections.abc import Collection, Sequence
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, and_, func, select

from windram.store.tables.jobs import job_chunks

ChunkRow = Row[Any]

_chunk = job_chunks.c
# The job that has had least work goes first, so a short job overtakes a long one.
_NEXT = select(_chunk.job_id, _chunk.position).where(_chunk.status == "queued").order_by(_chunk.position).limit(1)


def offer_chunks(connection: Connection, job_id: str, first: int, function: str, tasks: Sequence[str]) -> None:
    """Queue the tasks from position `first`. What an earlier attempt did of the same tasks is kept."""
    earlier = connection.execute(
        select(_chunk.position, _chunk.function, _chunk.task).where(_span(job_id, first, len(tasks)))
    ).all()
    wanted = [(first + index, function, task) for index, task in enumerate(tasks)]
    if sorted(map(tuple, earlier)) == wanted:
        return
    connection.execute(job_chunks.delete().where(_chunk.job_id == job_id, _chunk.position >= first))
    connection.execute(
        job_chunks.insert().values(job_id=job_id, function=function, status="queued", attempts=0),
        [{"position": position, "task": task} for position, _, task in wanted],
    )


def count_chunks(connection: Connection, job_id: str, first: int, count: int) -> dict[str, int]:
    """By status."""
    counts = select(_chunk.status, func.count()).where(_span(job_id, first, count)).group_by(_chunk.status)
    return dict(connection.execute(counts).all())


def read_chunks(connection: Connection, job_id: str, first: int, count: int) -> list[ChunkRow]:
    chunks = select(_chunk.task, _chunk.outcome).where(_span(job_id, first, count)).order_by(_chunk.position)
    return list(connection.execute(chunks))


def any_queued(connection: Connection) -> bool:
    return connection.execute(_NEXT).first() is not None


def claim_chunk(connection: Connection, worker_id: str) -> ChunkRow | None:
    found = connection.execute(_NEXT.with_for_update(skip_locked=True)).first()
    if found is None:
        return None
    claim = job_chunks.update().where(_span(found.job_id, found.position, 1))
    claim = claim.values(status="running", worker_id=worker_id, attempts=_chunk.attempts + 1)
    return connection.execute(claim.returning(job_chunks)).one()


def finish_chunk(connection: Connection, chunk: ChunkRow, outcome: str) -> None:
    same = and_(_span(chunk.job_id, chunk.position, 1), _chunk.task == chunk.task)
    connection.execute(job_chunks.update().where(same).values(status="done", outcome=outcome))


def workers_with_chunks(connection: Connection) -> set[str]:
    return set(connection.scalars(select(_chunk.worker_id).where(_chunk.status == "running")))


def release_chunks(connection: Connection, worker_ids: Collection[str]) -> None:
    held = and_(_chunk.status == "running", _chunk.worker_id.in_(worker_ids))
    connection.execute(job_chunks.update().where(held).values(status="queued", worker_id=None))


def _span(job_id: str, first: int, count: int) -> ColumnElement[bool]:
    return and_(_chunk.job_id == job_id, _chunk.position >= first, _chunk.position < first + count)
