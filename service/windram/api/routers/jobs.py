"""Poll, list and cancel jobs."""

from typing import Annotated

from fastapi import Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from windram.api.dependencies import AppDatabase, CallerRights
from windram.api.job_starter import JobId, Prefer, job_response, load_job, wait_for_end
from windram.api.routing import family_router
from windram.jobs.view import summary_of
from windram.model import Name
from windram.schemas.common import FleetId
from windram.schemas.jobs import AnyJob, JobPage, JobStatus
from windram.store import jobs as stored

router = family_router("Jobs", "/jobs")


@router.get("")
def list_jobs(
    database: AppDatabase,
    rights: CallerRights,
    status: Annotated[JobStatus | None, Query(description="Only jobs with this status.")] = None,
    kind: Annotated[Name | None, Query(description="Only jobs of this kind.")] = None,
    fleet: Annotated[FleetId | None, Query(description="Only this fleet's jobs.")] = None,
    limit: Annotated[int, Query(ge=1, le=1000, description="Most jobs on a page.")] = 100,
    cursor: Annotated[str | None, Query(pattern=r"^[0-9]{1,18}$", description="A page's `next_cursor`.")] = None,
) -> JobPage:
    """List jobs. Those that the key may see, newest first, without their requests and results."""
    before = None if cursor is None else int(cursor)
    with database.read() as connection:
        rows = stored.list_jobs(
            connection, rights, before=before, limit=limit + 1, status=status, kind=kind, fleet=fleet
        )
    next_cursor = str(rows[limit - 1].number) if len(rows) > limit else None
    return JobPage(items=[summary_of(row) for row in rows[:limit]], next_cursor=next_cursor)


@router.get("/{id}", response_model=AnyJob)
async def get_job(
    job_id: JobId, http: Request, database: AppDatabase, rights: CallerRights, prefer: Prefer = None
) -> Response:
    """Follow a job. It has its result once it has succeeded. Until it ends, `Retry-After` says when to ask again."""
    job = await run_in_threadpool(load_job, database, job_id, rights)
    return job_response(await wait_for_end(http, database, job, rights, prefer))


@router.post("/{id}/cancel", response_model=AnyJob)
def cancel_job(job_id: JobId, database: AppDatabase, rights: CallerRights) -> Response:
    """Cancel a job. The answer is the job. One that has already ended stays as it is."""
    if load_job(database, job_id, rights).owner != rights.key_id:
        rights.require_write()
    with database.write() as connection:
        stored.end_job(connection, job_id, "cancelled")
    return job_response(load_job(database, job_id, rights))
