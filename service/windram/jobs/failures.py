"""How a job fails."""

import logging

from windram.errors import UnavailableError
from windram.schemas.problems import Problem
from windram.store import jobs as stored
from windram.store.database import Database

log = logging.getLogger(__name__)


class JobFailedError(Exception):
    """Brings a job the problem that one of its chunks met, perhaps on another machine."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem.detail)
        self.problem = problem


def outdated_worker(unknown: str) -> UnavailableError:
    return UnavailableError(
        "worker_outdated", f"A worker of another release does not know {unknown!r}. Upgrade all workers, then resend."
    )


def problem_of(error: Exception, job_id: str) -> Problem:
    """What the job's sender is told. An unforeseen error tells them little, so it is logged in full."""
    if isinstance(error, JobFailedError):
        return error.problem
    problem = Problem.from_exception(error)
    if problem.code == "internal_error":
        log.error("job met a fault", extra={"job_id": job_id}, exc_info=error)
    return problem


def fail_job(database: Database, job_id: str, error: Exception) -> None:
    problem = problem_of(error, job_id)
    with database.write() as connection:
        ended = stored.end_job(connection, job_id, "failed", error=problem.model_dump_json())
    if ended:
        level = logging.ERROR if problem.status >= 500 else logging.INFO
        log.log(level, "job failed", extra={"job_id": job_id, "code": problem.code})
