"""A stored job as clients see it."""

from datetime import UTC, datetime
from typing import Any

from pydantic_core import from_json

from windram.schemas.jobs import AnyJob, JobStall, JobSummary
from windram.store.jobs import JobRow
from windram.store.outages import OUTAGES


def summary_of(job: JobRow) -> JobSummary:
    return JobSummary.model_validate(_summary_fields(job))


def whole_job(job: JobRow) -> AnyJob:
    """The request and result come back as they were stored, whichever release stored them."""
    request = from_json(job.request)
    result = job.result and from_json(job.result)
    return AnyJob.model_validate(
        _summary_fields(job) | {"request": request, "seed": request.get("seed"), "result": result}
    )


def _summary_fields(job: JobRow) -> dict[str, Any]:
    derived = {"estimated_seconds_left": _seconds_left(job), "stall": _stall(job)}
    return job._asdict() | derived | {"error": job.error and from_json(job.error)}


def _stall(job: JobRow) -> JobStall | None:
    for outage in OUTAGES:
        if outage.code == job.stall_code:
            return JobStall(code=outage.code, message=outage.cause, fails_at=job.stall_deadline)
    return None


def _seconds_left(job: JobRow) -> float | None:
    if job.status != "running" or job.progress <= 0 or job.stall_code:
        return None
    elapsed_seconds = max(0.0, (datetime.now(UTC) - job.started_at).total_seconds())
    return float(round(elapsed_seconds * (1 - job.progress) / job.progress, 1))
