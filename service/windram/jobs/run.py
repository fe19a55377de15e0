"""Runs one job in a worker's thread: calls its analysis, fans out its chunks and stores how it ended."""

import logging
import threading
import time
from collections.abc import Sequence

from pydantic import BaseModel

from windram.analyses.job_kinds import JOB_KINDS
from windram.errors import UnavailableError
from windram.methods.chunks import ChunkFunction, Outcome, Task
from windram.schemas.problems import Problem
from windram.store import chunks
from windram.store import jobs as stored
from windram.store.database import Connection, Database, is_outage

OUTAGE_PAUSE_SECONDS = 1.0
# Only a stored result makes it 1.
LAST_PROGRESS = 0.99

log = logging.getLogger(__name__)


class JobEnded(BaseException):
    """The job was cancelled, deleted or ended elsewhere. Not an `Exception`, so that no analysis swallows it."""


class RunningJob:
    """The `JobContext` that an analysis gets."""

    def __init__(self, job_id: str, database: Database, chunks_offered: threading.Event) -> None:
        self.job_id = job_id
        self.database = database
        self.progress = 0.0
        self.ended = False
        self.chunk_done = threading.Event()
        self._chunks_offered = chunks_offered
        self._next_position = 0
        self._succeeded = False

    def run(self) -> None:
        """Returns once the job has ended. An outage starts the analysis again, with the chunks done so far kept."""
        while True:
            try:
                return self._attempt()
            except JobEnded:
                return None
            except Exception as error:
                if not is_outage(error):
                    raise
                log.warning("job waits for the database", extra={"job_id": self.job_id})
                time.sleep(OUTAGE_PAUSE_SECONDS)

    def _attempt(self) -> None:
        self._next_position, self._succeeded = 0, False
        with self.database.write() as connection:
            job = stored.start_job(connection, self.job_id)
        if job is None:
            return
        log.info("job started", extra={"job_id": self.job_id, "kind": job.kind})
        try:
            self._analyse(job.kind, job.request)
        except Exception as error:
            if is_outage(error):
                raise
            fail_job(self.database, self.job_id, error)
        else:
            log.info("job succeeded", extra={"job_id": self.job_id})

    def _analyse(self, kind_name: str, request: str) -> None:
        if kind_name not in JOB_KINDS:
            raise outdated_worker(kind_name)
        kind = JOB_KINDS[kind_name]
        result = kind.run(kind.request_type.model_validate_json(request), self)
        if not self._succeeded:
            with self.database.write() as connection:
                self.succeed(connection, result)

    def report(self, progress: float) -> None:
        if self.ended:
            raise JobEnded
        self.progress = max(self.progress, min(progress, LAST_PROGRESS))

    def read_upload(self) -> bytes:
        with self.database.read() as connection:
            return stored.read_upload(connection, self.job_id)

    def succeed(self, connection: Connection, result: BaseModel) -> None:
        if not stored.end_job(connection, self.job_id, "succeeded", result=result.model_dump_json()):
            raise JobEnded
        self._succeeded = True

    def map(self, function: ChunkFunction[Task, Outcome], tasks: Sequence[Task], *, progress: float) -> list[Outcome]:
        if not tasks:
            self.report(progress)
            return []
        first, texts = self._next_position, [task.model_dump_json() for task in tasks]
        self._next_position += len(texts)
        with self.database.write() as connection:
            if not stored.hold_if_running(connection, self.job_id):
                raise JobEnded
            chunks.offer_chunks(connection, self.job_id, first, function.name, texts)
        self._chunks_offered.set()
        done = self._wait_for_chunks(first, len(texts), progress)
        # A worker that was wrongly taken for dead may find another attempt's chunks in place of its own.
        if [chunk.task for chunk in done] != texts:
            raise JobEnded
        return [function.outcome_type.model_validate_json(chunk.outcome) for chunk in done]

    def _wait_for_chunks(self, first: int, count: int, progress: float) -> list[chunks.ChunkRow]:
        start, done, changed_at = self.progress, 0, time.monotonic()
        while True:
            self.chunk_done.clear()
            with self.database.read() as connection:
                counts = chunks.count_chunks(connection, self.job_id, first, count)
                if sum(counts.values()) < count:
                    raise JobEnded
                if counts.get("done", 0) > done:
                    done, changed_at = counts["done"], time.monotonic()
                self.report(start + (progress - start) * done / count)
                if done == count:
                    return chunks.read_chunks(connection, self.job_id, first, count)
            # Look often only when the round is about to end; a job that waits its turn looks less and less.
            shortest = 0.2 if "queued" in counts and done else 0.01
            self.chunk_done.wait(min(0.5, max(shortest, (time.monotonic() - changed_at) / 10)))


def outdated_worker(unknown: str) -> UnavailableError:
    return UnavailableError(
        "worker_outdated", f"A worker of another release does not know {unknown!r}. Upgrade all workers, then resend."
    )


def fail_job(database: Database, job_id: str, error: Exception) -> None:
    problem = Problem.from_exception(error)
    unforeseen = error if problem.code == "internal_error" else None
    with database.write() as connection:
        ended = stored.end_job(connection, job_id, "failed", error=problem.model_dump_json())
    if ended:
        level = logging.ERROR if unforeseen else logging.INFO
        log.log(level, "job failed", extra={"job_id": job_id, "code": problem.code}, exc_info=unforeseen)
