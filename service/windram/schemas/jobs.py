"""Jobs, as clients poll them."""

from datetime import datetime
from typing import Any, Generic, Literal, TypeVar

from pydantic import Field

from windram.model import Output
from windram.schemas.common import GENERIC, Page
from windram.schemas.problems import Problem

JobStatus = Literal["queued", "running", "succeeded", "failed", "cancelled"]
UNFINISHED: tuple[JobStatus, ...] = ("queued", "running")

JobResult = TypeVar("JobResult")


class JobStall(Output):
    """Why a job gets no further, although a worker keeps trying."""

    code: str
    """`database_full`, `database_timeout`, `database_locked` or `database_failing`."""
    message: str
    """The cause, for the service's operator to put right."""
    fails_at: datetime
    """If the database still refuses the work after this time, the job fails with the same code."""


class JobSummary(Output):
    """A job without its request and result."""

    id: str
    """Id of the job; poll `GET /jobs/{id}`."""
    kind: str
    """What the job does."""
    status: JobStatus
    """Where the job stands. Once `succeeded`, `failed` or `cancelled`, it never changes."""
    progress: float
    """Share of the work done, from 0 to 1. It never falls."""
    estimated_seconds_left: float | None
    """Time left at the pace so far, in seconds; null unless the job runs and has made progress."""
    fleet: str | None
    """Id of the fleet that the job works on, if any."""
    service_version: str
    """Version of windram that took the job."""
    created_at: datetime
    """When the job was taken."""
    started_at: datetime | None
    """When a worker first started on it."""
    finished_at: datetime | None
    """When it ended."""
    error: Problem | None
    """Why it failed; null unless `status` is `failed`."""
    stall: JobStall | None = None
    """Set once the database has refused the job's work, until the job gets further or ends."""


class Job(JobSummary, Generic[JobResult]):
    """A job, with its result once it has succeeded."""

    model_config = GENERIC

    request: dict[str, Any] = Field(description="The request, with its defaults filled in.")
    seed: int | None = Field(description="Seed of the random numbers; null for a job that draws none.")
    result: JobResult | None = Field(description="The result; null unless `status` is `succeeded`.")


class AnyJob(Job[dict[str, Any]]):
    """A job of any kind. `result` has the shape that the route which started it describes."""


class JobPage(Page[JobSummary]):
    """Jobs, newest first."""
