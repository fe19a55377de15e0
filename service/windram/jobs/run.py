"""Runs one job in its workflow's thread: calls its analysis and stores how it ended."""

import logging
import time
from collections.abc import Sequence

from pydantic import BaseModel

from windram.analyses.job_kinds import JOB_KINDS
from windram.jobs.chunks import Core, Rounds
from windram.jobs.failures import fail_job, outdated_worker
from windram.methods.chunks import ChunkFunction, Outcome, Task
from windram.store import jobs as stored
from windram.store.database import Connection, Database
from windram.store.outages import driver_message, is_outage, outage_of

SHORTEST_PAUSE_SECONDS, LONGEST_PAUSE_SECONDS = 1.0, 30.0
# Only a stored result makes it 1.
LAST_PROGRESS = 0.99

log = logging.getLogger(__name__)


class JobEnded(BaseException):
    """The job was cancelled, deleted or ended elsewhere. Not an `Exception`, so that no analysis swallows it."""


class RunningJob:
    """The `JobContext` that an analysis gets."""

    def __init__(self, job_id: str, database: Database, core: Core) -> None:
        self.job_id = job_id
        self.database = database
        self.progress = 0.0
        # The part of `progress` that a new attempt would not have to do again.
        self.lasting_progress = 0.0
        self.ended = False
        self.rounds = Rounds(job_id, core)
        self._round_start = 0.0
        self._succeeded = False

    def run(self) -> None:
        """Returns once the job has ended. An outage starts the analysis again, with the chunks done so far kept."""
        pause_seconds = SHORTEST_PAUSE_SECONDS
        while not self.ended:
            try:
                self._attempt()
                return
            except JobEnded:
                return
            except Exception as error:
                if (outage := outage_of(error)) is None:
                    raise
                fields = {"job_id": self.job_id, "code": outage.code, "cause": driver_message(error)}
                log.warning("job waits for the database", extra=fields)
            time.sleep(pause_seconds)
            if outage.is_refusal:
                pause_seconds = min(2 * pause_seconds, LONGEST_PAUSE_SECONDS)

    def _attempt(self) -> None:
        self._round_start, self._succeeded = 0.0, False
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
        start, self._round_start = self._round_start, progress

        def report_round(share: float) -> None:
            self.report(start + (progress - start) * share)
            self.lasting_progress = self.progress

        return self.rounds.run(function, tasks, report_round)
