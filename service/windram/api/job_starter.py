"""What the routes that start or read a job share."""

import asyncio
import re
import time
from dataclasses import dataclass
from typing import IO, Annotated, Any

from fastapi import Depends, Header, Path, Request, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel

from windram.analyses.job import JobKind
from windram.api.dependencies import AppDatabase, CallerRights
from windram.errors import NotFoundError
from windram.jobs.queue import JobQueue
from windram.jobs.view import whole_job
from windram.schemas.jobs import UNFINISHED, AnyJob
from windram.store import jobs as stored
from windram.store.database import Database, is_outage
from windram.store.keys import Rights

MAX_WAIT_SECONDS = 300
_PRINTABLE = r"^[ -~]*$"

JobId = Annotated[str, Path(alias="id", pattern=_PRINTABLE, max_length=100, description="Id of the job.")]
Prefer = Annotated[
    str | None,
    Header(
        alias="Prefer", description=f"`wait=N` waits up to N seconds (at most {MAX_WAIT_SECONDS}) for the job to end."
    ),
]
IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        max_length=255,
        pattern=_PRINTABLE,
        description="Sending the same key again returns the first job; with another request it is refused.",
    ),
]


def job_route(job_type: type[BaseModel]) -> dict[str, Any]:
    """The arguments of `router.post` for a route that starts a job."""
    location = {"Location": {"description": "Where to poll the job.", "schema": {"type": "string"}}}
    return {
        "status_code": 202,
        "response_model": job_type,
        "responses": {
            200: {"model": job_type, "description": "The job ended within `Prefer: wait`.", "headers": location},
            202: {"description": "The job was taken.", "headers": location},
        },
    }


def job_response(job: stored.JobRow, status_code: int = 200) -> Response:
    headers = {"Retry-After": "1"} if job.status in UNFINISHED else {}
    return Response(whole_job(job).model_dump_json(), status_code, headers, "application/json")


def load_job(database: Database, job_id: str, rights: Rights) -> stored.JobRow:
    with database.read() as connection:
        job = stored.find_job(connection, job_id, rights)
    if job is None:
        raise NotFoundError("job_not_found", f"There is no job {job_id!r} that this key may see.")
    return job


def visible_job(job_id: JobId, database: AppDatabase, rights: CallerRights) -> AnyJob:
    """A dependency for routes under `/jobs/{id}`."""
    return whole_job(load_job(database, job_id, rights))


async def wait_for_end(
    request: Request, database: Database, job: stored.JobRow, rights: Rights, prefer: str | None
) -> stored.JobRow:
    """The job once it has ended, or as it stands when the wait is over or the service stops."""
    started, seconds = time.monotonic(), _wait_seconds(prefer)
    while job.status in UNFINISHED and (waited := time.monotonic() - started) < seconds:
        if request.app.state.stopping or await request.is_disconnected():
            break
        await asyncio.sleep(min(0.25, 0.02 + waited / 50))
        try:
            job = await run_in_threadpool(load_job, database, job.id, rights)
        except Exception as error:
            # The job is stored, and an error would make its sender send it again.
            if not is_outage(error):
                raise
    return job


def _wait_seconds(prefer: str | None) -> int:
    wait = re.search(r'(?:^|[,;])\s*wait\s*=\s*"?([0-9]{1,9})', prefer or "", re.IGNORECASE)
    return min(int(wait[1]), MAX_WAIT_SECONDS) if wait else 0


@dataclass(frozen=True)
class _Starter:
    http: Request
    database: Database
    rights: Rights
    prefer: str | None
    idempotency_key: str | None

    async def start(
        self, kind: JobKind[Any], request: BaseModel, *, fleet: str | None = None, upload: IO[bytes] | None = None
    ) -> Response:
        queue: JobQueue = self.http.app.state.queue
        job = await run_in_threadpool(
            queue.submit,
            kind,
            request,
            owner=self.rights.key_id,
            fleet=fleet,
            idempotency_key=self.idempotency_key or None,
            upload=upload,
        )
        job = await wait_for_end(self.http, self.database, job, self.rights, self.prefer)
        ended_in_time = job.status not in UNFINISHED and _wait_seconds(self.prefer) > 0
        response = job_response(job, 200 if ended_in_time else 202)
        response.headers["Location"] = f"{self.http.scope.get('root_path', '')}/jobs/{job.id}"
        return response


async def _starter(
    http: Request,
    database: AppDatabase,
    rights: CallerRights,
    prefer: Prefer = None,
    idempotency_key: IdempotencyKey = None,
) -> _Starter:
    return _Starter(http, database, rights, prefer, idempotency_key)


JobStarter = Annotated[_Starter, Depends(_starter)]
