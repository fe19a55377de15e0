"""Finds the job that makes workers crash, as by running out of memory, and spares those that ran beside it."""

import logging
from contextlib import suppress

from dbos import DBOS, WorkflowStatus
from dbos import error as dbos_error

from windram.errors import UnavailableError
from windram.jobs.chunks import job_of
from windram.jobs.failures import fail_job
from windram.jobs.workflows import JOB_WORKFLOW, SUSPECT_QUEUE, WEBHOOK_WORKFLOW, find_workflows
from windram.store import jobs as stored
from windram.store.database import Database

CRASHES_TO_SET_APART = 2
CRASHES_TO_FAIL = 5

log = logging.getLogger(__name__)


def judge_crash(database: Database, worker_id: str, cut_off: list[WorkflowStatus]) -> None:
    """Count a worker's crash against the jobs of the workflows that it cut off.

    A job is blamed only if it had the worker to itself, or had been set apart from the other suspects.
    """
    cut_off = [workflow for workflow in cut_off if workflow.name != WEBHOOK_WORKFLOW]
    job_ids = {job_of(workflow.workflow_id) for workflow in cut_off}
    if not job_ids:
        return
    # A long job has a chunk on every worker, so a chunk that is cut off once says little.
    likely = {job_of(one.workflow_id) for one in cut_off if one.name == JOB_WORKFLOW or _starts_of(one) > 1}
    apart = {job.workflow_id for job in find_workflows(workflow_ids=sorted(job_ids), queue_name=SUSPECT_QUEUE)}
    for job_id in sorted(job_ids):
        in_company = len(job_ids) > 1 and job_id not in apart
        with database.write() as connection:
            crashes = stored.note_crash(connection, job_id, worker_id, blamed=job_id in likely and not in_company)
        if crashes is None:
            continue
        if crashes.blamed >= CRASHES_TO_FAIL:
            fail_job(database, job_id, _kills_workers())
            DBOS.delete_workflow(job_id, delete_children=True)
        elif crashes.met >= CRASHES_TO_SET_APART and in_company:
            _set_apart(job_id)


def _starts_of(workflow: WorkflowStatus) -> int:
    return workflow.recovery_attempts or 0


def _set_apart(job_id: str) -> None:
    log.warning("job is set apart after crashes", extra={"job_id": job_id})
    with suppress(dbos_error.DBOSNonExistentWorkflowError):
        DBOS.resume_workflow(job_id, queue_name=SUSPECT_QUEUE)
    # While it waits for its turn, none of its chunks may run. It keeps those that are done.
    unfinished = find_workflows(parent_workflow_id=job_id, status=["ENQUEUED", "PENDING"])
    DBOS.delete_workflows([chunk.workflow_id for chunk in unfinished])


def _kills_workers() -> UnavailableError:
    return UnavailableError(
        "worker_died",
        f"Workers died {CRASHES_TO_FAIL} times on this job. If they ran out of memory, give them more or ask for less.",
    )
