"""What every worker does on the side: shows that it lives, and takes back the work of those that do not."""

import logging
import math
import time
from datetime import UTC, datetime, timedelta

from dbos import DBOS

from windram.jobs.compute import kills_workers
from windram.jobs.run import fail_job
from windram.settings import Settings
from windram.store import chunks, workers
from windram.store import jobs as stored
from windram.store.database import Database

RETENTION_SWEEP_SECONDS = 60
_WORKFLOW_ENDED = ["SUCCESS", "ERROR", "CANCELLED", "MAX_RECOVERY_ATTEMPTS_EXCEEDED"]

log = logging.getLogger(__name__)


class Heartbeat:
    def __init__(self, database: Database, worker_id: str, timeout_seconds: float) -> None:
        self.interval_seconds = min(1.0, timeout_seconds / 10)
        self._database = database
        self._worker_id = worker_id
        self._timeout_seconds = timeout_seconds
        self._last_beat = self._unbroken_since = -math.inf

    def beat(self) -> None:
        # An outage or a long write silences every worker, so only one that has been heard for a while judges others.
        patience_seconds = self._timeout_seconds / 3
        with self._database.write() as connection:
            workers.beat(connection, self._worker_id)
            now = time.monotonic()
            if now - self._last_beat > patience_seconds:
                self._unbroken_since = now
            if now - self._unbroken_since > patience_seconds:
                workers.forget_silent_workers(connection, self._timeout_seconds)
        self._last_beat = now


def recover_abandoned_work(database: Database) -> None:
    # Holders first: a worker is known before it takes work, so one that is then missing is gone.
    pending = DBOS.list_workflows(status="PENDING", load_input=False, load_output=False)
    holders = {workflow.executor_id for workflow in pending if workflow.executor_id}
    with database.read() as connection:
        gone = (holders | chunks.workers_with_chunks(connection)) - workers.known_workers(connection)
    if gone:
        log.warning("taking back the work of lost workers", extra={"workers": sorted(gone)})
        with database.write() as connection:
            chunks.release_chunks(connection, gone)
        DBOS.recover_workflows(sorted(gone))


def clear_ended_workflows(database: Database) -> None:
    """Results live in our tables, so an ended workflow can go. If DBOS gave up on it, its job has failed."""
    ended = DBOS.list_workflows(status=_WORKFLOW_ENDED, limit=500, load_input=False, load_output=False)
    if not ended:
        return
    statuses = {workflow.workflow_id: workflow.status for workflow in ended}
    with database.read() as connection:
        stranded = stored.unfinished_among(connection, statuses.keys())
    for job_id in stranded:
        gave_up = statuses[job_id] == "MAX_RECOVERY_ATTEMPTS_EXCEEDED"
        fail_job(database, job_id, kills_workers() if gave_up else RuntimeError(f"workflow is {statuses[job_id]}"))
    DBOS.delete_workflows(list(statuses))


def delete_old_jobs(database: Database, settings: Settings) -> None:
    if settings.job_retention_days is not None:
        with database.write() as connection:
            stored.delete_jobs_ended_before(connection, datetime.now(UTC) - timedelta(days=settings.job_retention_days))
