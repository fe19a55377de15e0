"""Asks for a new plan once a burst of changes to a fleet has ended."""

import logging
from datetime import UTC, datetime, timedelta

from windram.analyses.plan import PLAN, plan_job_request
from windram.errors import BusyError, WindramError
from windram.jobs.queue import JobQueue
from windram.schemas.plan import PlanRequest
from windram.store import costs
from windram.store.database import Database

SWEEP_SECONDS = 3
# A burst has ended after this long without a change, once no import is left.
QUIET = timedelta(seconds=10)
# A feed that never pauses still gets its plan.
LONGEST_WAIT = timedelta(minutes=10)
# In place of a key's id, as the owner of these jobs.
OWNER = "replanning"

log = logging.getLogger(__name__)


class Replanner:
    """Every worker has one. They ask under the same idempotency key, so one job comes of it."""

    def __init__(self, database: Database, queue: JobQueue) -> None:
        self._database = database
        self._queue = queue
        self._behind_since: dict[str, datetime] = {}

    def sweep(self, now: datetime | None = None) -> None:
        now = now or datetime.now(UTC)
        with self._database.read() as connection:
            changes = costs.changes_not_planned_for(connection)
            importing = costs.fleets_importing(connection) if changes else set()
        self._behind_since = {fleet: self._behind_since.get(fleet, now) for fleet in changes}
        for fleet, changed_at in changes.items():
            is_quiet = now - changed_at >= QUIET and fleet not in importing
            if is_quiet or now - self._behind_since[fleet] >= LONGEST_WAIT:
                self._replan(fleet, changed_at)

    def _replan(self, fleet: str, changed_at: datetime) -> None:
        try:
            # Unchecked, so that a refusal becomes a failed job, which users can see and subscribe to.
            request = plan_job_request(PlanRequest(), self._database, fleet, check=False)
            key = f"{fleet} {changed_at.isoformat()}"
            self._queue.submit(PLAN, request, owner=OWNER, fleet=fleet, idempotency_key=key)
        except BusyError:
            return
        except WindramError as refusal:
            log.warning("fleet not planned again", extra={"fleet": fleet, "code": refusal.code})
        with self._database.write() as connection:
            costs.note_replanned(connection, fleet, changed_at)
        del self._behind_since[fleet]
