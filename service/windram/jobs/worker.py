"""A worker: runs jobs from the DBOS queues, and chunks of anyone's jobs. One to a process."""

import logging
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import NoReturn

from dbos import DBOS, DBOSPortableJSONSerializer

from windram.jobs import upkeep
from windram.jobs.compute import MAX_ATTEMPTS, ChunkLoop
from windram.jobs.queue import APPLICATION, WORKFLOW, WORKFLOW_VERSION, dbos_url
from windram.jobs.run import RunningJob
from windram.settings import Settings
from windram.store import jobs as stored
from windram.store.database import Database, is_outage
from windram.warm_up import warm_up

# A simulation's thread mostly waits for its chunks, so all may start; an import holds a file in memory.
JOBS_AT_ONCE = {"simulations": 128, "imports": 2}
QUEUE_POLL_SECONDS = 0.1
PROGRESS_SECONDS = 0.2

log = logging.getLogger(__name__)


class Worker:
    def __init__(self, settings: Settings, database: Database, worker_id: str) -> None:
        self._settings = settings
        self._database = database
        self._id = worker_id
        self._jobs: dict[str, RunningJob] = {}
        self._stored_progress: dict[str, float] = {}
        self._chunk_loop = ChunkLoop(database, worker_id, self._jobs)

    def run(self) -> NoReturn:
        warm_up()
        heartbeat = upkeep.Heartbeat(self._database, self._id, self._settings.worker_timeout_seconds)
        heartbeat.beat()
        _repeat(heartbeat.beat, heartbeat.interval_seconds)
        self._launch_dbos()
        _repeat(self._share_progress, PROGRESS_SECONDS)
        _repeat(partial(upkeep.recover_abandoned_work, self._database), heartbeat.interval_seconds)
        _repeat(partial(upkeep.clear_ended_workflows, self._database), 2 * heartbeat.interval_seconds)
        _repeat(partial(upkeep.delete_old_jobs, self._database, self._settings), upkeep.RETENTION_SWEEP_SECONDS)
        log.info("worker ready", extra={"worker_id": self._id})
        self._chunk_loop.run()

    def _launch_dbos(self) -> None:
        DBOS(
            config={
                "name": APPLICATION,
                "system_database_url": dbos_url(self._database),
                "application_version": WORKFLOW_VERSION,
                "executor_id": self._id,
                "serializer": DBOSPortableJSONSerializer(),
                "sys_db_pool_size": 5,
                "log_level": "WARNING",
            }
        )

        @DBOS.workflow(name=WORKFLOW, max_recovery_attempts=MAX_ATTEMPTS - 1)
        def run_job(job_id: str) -> None:
            job = self._jobs[job_id] = RunningJob(job_id, self._database, self._chunk_loop.chunks_offered)
            try:
                job.run()
            finally:
                self._jobs.pop(job_id, None)

        DBOS.launch()
        for name, at_once in JOBS_AT_ONCE.items():
            DBOS.register_queue(name, worker_concurrency=at_once, polling_interval_sec=QUEUE_POLL_SECONDS)

    def _share_progress(self) -> None:
        """Tell jobs that they were cancelled, and store how far the others are."""
        jobs = dict(self._jobs)
        if not jobs:
            return
        with self._database.read() as connection:
            unfinished = stored.unfinished_among(connection, jobs.keys())
        progress = {job_id: jobs[job_id].progress for job_id in unfinished}
        for job_id in jobs.keys() - unfinished:
            jobs[job_id].ended = True
        for job_id, share in progress.items() - self._stored_progress.items():
            with self._database.write() as connection:
                stored.raise_progress(connection, job_id, share)
        self._stored_progress = progress


def _repeat(chore: Callable[[], None], seconds: float) -> None:
    """Each chore has its own thread, so that one that waits for a lock delays no other."""

    def loop() -> NoReturn:
        while True:
            try:
                chore()
            except Exception as error:
                if not is_outage(error):
                    log.exception("a worker's chore failed")
            time.sleep(seconds)

    threading.Thread(target=loop, daemon=True).start()
