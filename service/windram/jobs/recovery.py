"""Tells DBOS which workers are gone, so that others take over their workflows."""

import logging
import math
import time
from collections.abc import Collection

from dbos import DBOS, WorkflowStatus

from windram.jobs.crashes import judge_crash
from windram.jobs.workflows import find_workflows, wake_queues
from windram.store import workers
from windram.store.database import Database

# Longer than DBOS takes to start a workflow that it has claimed, or to store the end of one.
DROPPED_AFTER_SECONDS = 5.0

log = logging.getLogger(__name__)


class Heartbeat:
    """Shows that this worker lives, and finds those that no longer do."""

    def __init__(self, database: Database, worker_id: str, timeout_seconds: float) -> None:
        self.interval_seconds = min(1.5, timeout_seconds / 10)
        self._database = database
        self._worker_id = worker_id
        self._timeout_seconds = timeout_seconds
        self._last_beat = self._unbroken_since = -math.inf

    def beat(self) -> None:
        with self._database.write() as connection:
            workers.beat(connection, self._worker_id)
        now = time.monotonic()
        if now - self._last_beat > self._timeout_seconds / 3:
            self._unbroken_since = now
        self._last_beat = now

    def is_lost(self, silent_seconds: float) -> bool:
        """An outage or a long write silences every worker, so only one that was heard for a while judges others."""
        now, patience_seconds = time.monotonic(), self._timeout_seconds / 3
        may_judge = now - self._last_beat <= patience_seconds < now - self._unbroken_since
        return silent_seconds == math.inf or (may_judge and silent_seconds > self._timeout_seconds)


class Recovery:
    """`running` has the ids of the workflows that this worker is running."""

    def __init__(self, database: Database, worker_id: str, heartbeat: Heartbeat, running: Collection[str]) -> None:
        self._database = database
        self._worker_id = worker_id
        self._heartbeat = heartbeat
        self._running = running
        self._dropped_since: dict[tuple[str, int | None], float] = {}

    def sweep(self) -> None:
        # Workflows first: a worker is known before it takes one, so one that is then unknown has signed off.
        pending = find_workflows(status="PENDING")
        with self._database.read() as connection:
            silences = workers.silent_seconds(connection)
        lost = {worker for worker, seconds in silences.items() if self._heartbeat.is_lost(seconds)} - {self._worker_id}
        signed_off = {workflow.executor_id for workflow in pending if workflow.executor_id} - silences.keys()
        if lost:
            log.warning("taking back the work of lost workers", extra={"workers": sorted(lost)})
        for worker in lost:
            # A frozen worker keeps its locks. This must come before any write, which might wait for them.
            self._database.end_transactions_of(worker)
        for worker in lost:
            judge_crash(self._database, worker, [workflow for workflow in pending if workflow.executor_id == worker])
        if lost or signed_off:
            DBOS.recover_workflows(sorted(lost | signed_off))
            with self._database.write() as connection:
                workers.forget_workers(connection, lost)
            wake_queues()
        self._resume_dropped([workflow for workflow in pending if workflow.executor_id == self._worker_id])

    def _resume_dropped(self, own: list[WorkflowStatus]) -> None:
        """DBOS leaves a workflow pending for good if the database refuses to store its end."""
        now = time.monotonic()
        runs = [(workflow.workflow_id, workflow.dequeued_at) for workflow in own]
        self._dropped_since = {run: self._dropped_since.get(run, now) for run in runs if run[0] not in self._running}
        for (workflow_id, _), since in self._dropped_since.items():
            if now - since > DROPPED_AFTER_SECONDS:
                DBOS.resume_workflow(workflow_id)
