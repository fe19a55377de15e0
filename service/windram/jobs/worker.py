"""A worker: runs jobs, and chunks of anyone's jobs, from the DBOS queues. One to a process."""

import logging
import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

from dbos import DBOS

from windram.analyses.job_kinds import JOB_KINDS
from windram.jobs import replanning, webhooks, workflows
from windram.jobs.chores import Chore
from windram.jobs.chunks import ChunkOutput, Core, job_of
from windram.jobs.queue import JobQueue
from windram.jobs.recovery import Heartbeat, Recovery
from windram.jobs.retention import clear_ended_workflows, delete_old_jobs
from windram.jobs.run import RunningJob
from windram.jobs.stalls import Stalls
from windram.jobs.workflows import CHUNK_QUEUE, CHUNK_WORKFLOW, JOB_WORKFLOW, SUSPECT_QUEUE, WEBHOOK_WORKFLOW
from windram.settings import Settings
from windram.store import jobs as stored
from windram.store.database import Database

# How often a worker looks for jobs: while there are some and for a while after, and otherwise.
BUSY_LOOK_SECONDS, IDLE_LOOK_SECONDS = 0.1, 0.4
BUSY_AFTER_A_JOB_SECONDS = 3
# How often a free core looks for a chunk while a simulation runs: at first, and at least.
SOONEST_CHUNK_LOOK_SECONDS, LATEST_CHUNK_LOOK_SECONDS = 0.003, 0.05
PROGRESS_SECONDS = 0.2
CLEARING_SECONDS = 10
RETENTION_SECONDS = 60

log = logging.getLogger(__name__)


class Worker:
    def __init__(self, settings: Settings, worker_id: str) -> None:
        self._settings = settings
        self._id = worker_id
        url = settings.database_url.get_secret_value()
        # Two pools, so that jobs which wait for a lock cannot silence the heartbeat.
        self._database = Database(url, "jobs", session_tag=worker_id)
        self._queue_database = Database(url, "queues", session_tag=worker_id)
        # Lists, since a workflow that was taken from this worker may be given to it again before the first run ends.
        self._jobs: list[RunningJob] = []
        self._workflow_ids: list[str] = []
        self._stored_progress: dict[str, tuple[float, float]] = {}
        self._simulations_run = False
        self._saw_a_job_at = -math.inf
        self._core = Core(lambda: self._feeding.wake())
        self._courier = webhooks.Courier(settings, self._database, self._deliver_webhooks_workflow())
        self._looking = Chore("jobs", self._look_at_jobs, IDLE_LOOK_SECONDS)
        self._feeding = Chore("chunks", self._feed_core, 60)
        self._sharing = Chore("progress", self._share_progress, 60)
        self._clearing = Chore("clearing", self._clear, CLEARING_SECONDS)
        self._posting = Chore("webhooks", self._courier.start_rounds, webhooks.SWEEP_SECONDS)

    def start(self) -> None:
        """Returns once it takes work, which goes on in other threads."""
        heartbeat = Heartbeat(self._queue_database, self._id, self._settings.worker_timeout_seconds)
        heartbeat.beat()
        Chore("heartbeat", heartbeat.beat, heartbeat.interval_seconds).start()
        stalls = Stalls(self._database, self._settings.job_stall_seconds)
        for database in (self._database, self._queue_database):
            database.on_error(stalls.note)
        self._register_job_workflows()
        workflows.launch(self._queue_database, self._id)
        recovery = Recovery(self._queue_database, self._id, heartbeat, self._workflow_ids)
        replanner = replanning.Replanner(self._database, JobQueue(self._database, self._settings.max_queued_jobs))
        for chore in (
            *(self._looking, self._feeding, self._sharing, self._clearing, self._posting),
            Chore("recovery", recovery.sweep, heartbeat.interval_seconds),
            Chore("stalls", stalls.store, 1),
            Chore("replanning", replanner.sweep, replanning.SWEEP_SECONDS),
            Chore("retention", lambda: delete_old_jobs(self._database, self._settings), RETENTION_SECONDS),
        ):
            chore.start()
        log.info("worker ready", extra={"worker_id": self._id})

    def look_for_jobs(self) -> None:
        """Now, and not at the next look."""
        self._looking.wake()

    def _register_job_workflows(self) -> None:
        # DBOS would count a clean stop as an attempt, so crashes.py does the counting.
        @DBOS.workflow(name=JOB_WORKFLOW, max_recovery_attempts=None)
        def run_job(job_id: str) -> None:
            job = RunningJob(job_id, self._database, self._core)
            with self._running_workflow():
                self._jobs.append(job)
                self._sharing.wake()
                try:
                    job.run()
                finally:
                    self._jobs.remove(job)
                    self._clearing.wake()
                    self._posting.wake()

        @DBOS.workflow(name=CHUNK_WORKFLOW, max_recovery_attempts=None)
        def run_chunk(function_name: str, task: str) -> ChunkOutput:
            with self._running_workflow() as workflow_id:
                return self._core.compute(job_of(workflow_id), function_name, task)

    def _deliver_webhooks_workflow(self) -> webhooks.RoundWorkflow:
        @DBOS.workflow(name=WEBHOOK_WORKFLOW, max_recovery_attempts=None)
        def deliver_webhooks(webhook_id: str) -> None:
            with self._running_workflow():
                self._courier.deliver_round(webhook_id)
            # A message stored as this round ended found the workflow's id still taken.
            self._posting.wake()

        return deliver_webhooks

    @contextmanager
    def _running_workflow(self) -> Iterator[str]:
        workflow_id = DBOS.workflow_id or ""
        self._workflow_ids.append(workflow_id)
        try:
            yield workflow_id
        finally:
            self._workflow_ids.remove(workflow_id)

    def _look_at_jobs(self) -> float:
        """One cheap query stands in for the polling of every queue. It also tells jobs that they were cancelled."""
        own = list(self._jobs)
        with self._queue_database.read() as connection:
            unfinished = stored.list_unfinished(connection)
        unfinished_ids = {job.id for job in unfinished}
        for running in own:
            if running.job_id not in unfinished_ids:
                running.ended = True
                running.rounds.look_again.set()
        # A kind of another release waits in some queue too, and fails once it is taken.
        queues = [(JOB_KINDS[job.kind].queue, job.status) for job in unfinished if job.kind in JOB_KINDS]
        for queue in {queue for queue, status in queues if status == "queued"}:
            DBOS.wake_queue(queue)
        simulations_ran, self._simulations_run = self._simulations_run, any(one == "simulations" for one, _ in queues)
        if self._simulations_run and not simulations_ran:
            self._core.free_since = time.monotonic()
            self._feeding.wake()
        if unfinished:
            self._saw_a_job_at = time.monotonic()
        is_busy = time.monotonic() - self._saw_a_job_at < BUSY_AFTER_A_JOB_SECONDS
        return BUSY_LOOK_SECONDS if is_busy else IDLE_LOOK_SECONDS

    def _feed_core(self) -> float | None:
        if self._core.in_use.locked() or not self._simulations_run:
            return None
        # DBOS takes no other chunk until it has stored the outcome of the last.
        if (free_seconds := time.monotonic() - self._core.free_since) >= SOONEST_CHUNK_LOOK_SECONDS:
            DBOS.wake_queue(CHUNK_QUEUE)
        # With no chunk left to take, a round is over or nearly so.
        if free_seconds >= 3 * SOONEST_CHUNK_LOOK_SECONDS:
            for job in list(self._jobs):
                job.rounds.look_again.set()
        return min(LATEST_CHUNK_LOOK_SECONDS, SOONEST_CHUNK_LOOK_SECONDS + free_seconds / 3)

    def _share_progress(self) -> float | None:
        progress = {job.job_id: (job.progress, job.lasting_progress) for job in list(self._jobs)}
        for job_id, (share, lasting) in progress.items():
            stored_share, stored_lasting = self._stored_progress.get(job_id, (0.0, 0.0))
            if share > stored_share:
                with self._queue_database.write() as connection:
                    stored.raise_progress(connection, job_id, share, ends_stall=lasting > stored_lasting)
        self._stored_progress = progress
        return PROGRESS_SECONDS if progress else None

    def _clear(self) -> None:
        # Woken by a job's last line, a moment before DBOS stores the end of its workflow.
        time.sleep(0.05)
        clear_ended_workflows(self._database)
        self._database.shrink_log()
        DBOS.wake_queue(SUSPECT_QUEUE)
