"""Finds the schedule or plan that a job's charts show."""

from windram.charts.schedule import Scheduled
from windram.errors import ConflictError
from windram.methods.maintenance.remaining_life.results import Schedule
from windram.schemas.jobs import AnyJob
from windram.schemas.plan import PlanResult

_RESULTS: dict[str, type[Scheduled]] = {"maintenance_schedule": Schedule, "plan": PlanResult}


def scheduled_by(job: AnyJob) -> Scheduled:
    if job.kind not in _RESULTS:
        raise ConflictError("no_chart", f"A job of the kind {job.kind!r} schedules no work, so it has no such chart.")
    if job.result is None:
        raise ConflictError("job_not_succeeded", f"Only a job that has succeeded has charts, and this is {job.status}.")
    return _RESULTS[job.kind].model_validate(job.result)
