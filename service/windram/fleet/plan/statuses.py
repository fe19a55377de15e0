"""What the operator has said of a work item."""

from dataclasses import dataclass
from datetime import datetime

from windram.fleet.plan.results import Status


@dataclass(frozen=True)
class WorkStatus:
    status: Status = "proposed"
    external_id: str | None = None
    note: str | None = None
    # Of a declined job.
    declined_until: datetime | None = None
    # Of an ordered job: when it was due in the plan that it was ordered from.
    due_from: datetime | None = None
