"""Deletes what is no longer needed: DBOS's rows as soon as a job ends, and the job once it is old."""

from datetime import UTC, datetime, timedelta

from dbos import DBOS

from windram.jobs.failures import fail_job
from windram.jobs.workflows import JOB_WORKFLOW, WEBHOOK_WORKFLOW, find_workflows
from windram.settings import Settings
from windram.store import jobs as stored
from windram.store.database import Database

_ENDED = ["SUCCESS", "ERROR", "CANCELLED", "MAX_RECOVERY_ATTEMPTS_EXCEEDED"]


def clear_ended_workflows(database: Database) -> None:
    """Results live in our tables, so an ended workflow can go, and its chunks with it, queued ones too."""
    ended = find_workflows(name=[JOB_WORKFLOW, WEBHOOK_WORKFLOW], status=_ENDED, limit=500)
    if not ended:
        return
    statuses = {workflow.workflow_id: workflow.status for workflow in ended}
    with database.read() as connection:
        stranded = stored.unfinished_among(connection, statuses.keys())
    for job_id in stranded:
        fail_job(database, job_id, RuntimeError(f"its workflow is {statuses[job_id]}"))
    DBOS.delete_workflows(list(statuses), delete_children=True)


def delete_old_jobs(database: Database, settings: Settings) -> None:
    if settings.job_retention_days is not None:
        with database.write() as connection:
            stored.delete_jobs_ended_before(connection, datetime.now(UTC) - timedelta(days=settings.job_retention_days))
