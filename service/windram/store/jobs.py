"""Jobs and their uploads. A job ends once: every change of status names the status that it expects."""

import io
from collections.abc import Collection, Iterable
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, and_, func, literal, or_, select, true

from windram.schemas.jobs import UNFINISHED, JobStatus
from windram.store.database import upsert_into
from windram.store.keys import Rights
from windram.store.tables.jobs import job_crashes, job_uploads, jobs
from windram.store.webhooks import announce_job

JobRow = Row[Any]

_SUMMARY = [column for column in jobs.c if column.name not in ("request", "result")]
_IS_UNFINISHED = jobs.c.status.in_(UNFINISHED)
_UNFINISHED_JOBS = select(jobs.c.id, jobs.c.kind, jobs.c.status).where(_IS_UNFINISHED)
_NO_STALL = {"stall_code": None, "stall_deadline": None}


@dataclass(frozen=True)
class Crashes:
    """How many workers crashed while they worked on a job, and for how many of those it is blamed."""

    met: int
    blamed: int


@dataclass(frozen=True)
class NewJob:
    id: str
    kind: str
    fleet: str | None
    owner: str
    idempotency_key: str | None
    fingerprint: str
    service_version: str
    request: str


def add_job(connection: Connection, job: NewJob) -> JobRow:
    """The job as stored or, where its owner has used its idempotency key before, that earlier job."""
    insert = upsert_into(connection, jobs).values(
        **asdict(job), status="queued", progress=0.0, created_at=datetime.now(UTC)
    )
    # On Postgres this waits for a concurrent insert of the same key, and the select below then sees it.
    added = connection.execute(insert.on_conflict_do_nothing().returning(jobs)).first()
    earlier = select(jobs).where(jobs.c.owner == job.owner, jobs.c.idempotency_key == job.idempotency_key)
    return added or connection.execute(earlier).one()


def add_upload(connection: Connection, job_id: str, pieces: Iterable[bytes]) -> None:
    for number, content in enumerate(pieces):
        connection.execute(job_uploads.insert(), {"job_id": job_id, "piece": number, "content": content})


def read_upload(connection: Connection, job_id: str) -> bytes:
    # A piece at a time, so that the file is in memory once.
    whole, number = io.BytesIO(), 0
    of_job = select(job_uploads.c.content).where(job_uploads.c.job_id == job_id)
    while (content := connection.scalar(of_job.where(job_uploads.c.piece == number))) is not None:
        whole.write(content)
        number += 1
    return whole.getvalue()


def find_job(connection: Connection, job_id: str, rights: Rights) -> JobRow | None:
    return connection.execute(select(jobs).where(jobs.c.id == job_id, _visible_to(rights))).first()


def list_jobs(connection: Connection, rights: Rights, *, before: int | None, limit: int, **equal: Any) -> list[JobRow]:
    """Newest first, without requests and results. A filter in `equal` that is None is not applied."""
    query = select(*_SUMMARY).where(_visible_to(rights)).order_by(jobs.c.number.desc()).limit(limit)
    query = query.filter_by(**{name: value for name, value in equal.items() if value is not None})
    return list(connection.execute(query if before is None else query.where(jobs.c.number < before)))


def count_unfinished(connection: Connection) -> dict[str, int]:
    counts = select(jobs.c.status, func.count()).where(_IS_UNFINISHED).group_by(jobs.c.status)
    return dict.fromkeys(UNFINISHED, 0) | dict(connection.execute(counts).all())


def list_unfinished(connection: Connection) -> list[JobRow]:
    """Their `id`, `kind` and `status`."""
    return list(connection.execute(_UNFINISHED_JOBS))


def unfinished_among(connection: Connection, job_ids: Collection[str]) -> set[str]:
    return set(connection.scalars(select(jobs.c.id).where(jobs.c.id.in_(job_ids), _IS_UNFINISHED)))


def start_job(connection: Connection, job_id: str) -> JobRow | None:
    """Mark it running. None if it has ended or is gone."""
    started_at = func.coalesce(jobs.c.started_at, literal(datetime.now(UTC), jobs.c.started_at.type))
    update = jobs.update().where(jobs.c.id == job_id, _IS_UNFINISHED).values(status="running", started_at=started_at)
    return connection.execute(update.returning(jobs.c.kind, jobs.c.request)).first()


def raise_progress(connection: Connection, job_id: str, progress: float, *, ends_stall: bool = False) -> None:
    update = jobs.update().where(jobs.c.id == job_id, _IS_UNFINISHED, jobs.c.progress < progress)
    connection.execute(update.values(progress=progress, **(_NO_STALL if ends_stall else {})))


def note_stall(connection: Connection, job_id: str, code: str, deadline: datetime) -> datetime | None:
    """The deadline in force, which is that of the stall's first refusal. None if the job has ended."""
    first = func.coalesce(jobs.c.stall_deadline, literal(deadline, jobs.c.stall_deadline.type))
    update = jobs.update().where(jobs.c.id == job_id, _IS_UNFINISHED).values(stall_code=code, stall_deadline=first)
    in_force: datetime | None = connection.scalar(update.returning(jobs.c.stall_deadline))
    return in_force


def count_stalled(connection: Connection) -> dict[str, int]:
    """By the code of the cause."""
    counts = select(jobs.c.stall_code, func.count()).where(_IS_UNFINISHED, jobs.c.stall_code.is_not(None))
    return dict(connection.execute(counts.group_by(jobs.c.stall_code)).all())


def note_crash(connection: Connection, job_id: str, worker_id: str, *, blamed: bool) -> Crashes | None:
    """The job's crashes so far. None if it has ended, or if another worker has noted this one."""
    if connection.scalar(select(jobs.c.id).where(jobs.c.id == job_id, _IS_UNFINISHED).with_for_update()) is None:
        return None
    insert = upsert_into(connection, job_crashes).values(job_id=job_id, worker_id=worker_id, blamed=blamed)
    if connection.scalar(insert.on_conflict_do_nothing().returning(job_crashes.c.job_id)) is None:
        return None
    blames = list(connection.scalars(select(job_crashes.c.blamed).where(job_crashes.c.job_id == job_id)))
    return Crashes(met=len(blames), blamed=sum(blames))


def end_job(
    connection: Connection, job_id: str, status: JobStatus, *, result: str | None = None, error: str | None = None
) -> bool:
    """Whether this call ended it. Its upload goes, and its subscribers are told."""
    progress = 1.0 if status == "succeeded" else jobs.c.progress
    ending = {"status": status, "result": result, "error": error, "finished_at": datetime.now(UTC), **_NO_STALL}
    update = jobs.update().where(jobs.c.id == job_id, _IS_UNFINISHED).values(progress=progress, **ending)
    if not connection.execute(update).rowcount:
        return False
    connection.execute(job_uploads.delete().where(job_uploads.c.job_id == job_id))
    announce_job(connection, job_id)
    return True


def delete_jobs_of_fleet(connection: Connection, fleet: str) -> None:
    """One that runs stops as if cancelled."""
    connection.execute(jobs.delete().where(jobs.c.fleet == fleet))


def delete_jobs_ended_before(connection: Connection, moment: datetime) -> int:
    return connection.execute(jobs.delete().where(jobs.c.finished_at < moment)).rowcount


def _visible_to(rights: Rights) -> ColumnElement[bool]:
    if rights.fleets is None:
        return true()
    return or_(jobs.c.fleet.in_(rights.fleets), and_(jobs.c.fleet.is_(None), jobs.c.owner == rights.key_id))
