"""A worker's one computing thread: takes chunks of any job, in turn."""

import logging
import threading
import time
from collections.abc import Mapping
from typing import NoReturn

from windram.errors import UnavailableError
from windram.jobs.run import OUTAGE_PAUSE_SECONDS, RunningJob, fail_job, outdated_worker
from windram.methods.chunks import CHUNK_FUNCTIONS
from windram.store import chunks
from windram.store.database import Database, is_outage

MAX_ATTEMPTS = 5

log = logging.getLogger(__name__)


def kills_workers() -> UnavailableError:
    return UnavailableError(
        "worker_died",
        f"Workers died {MAX_ATTEMPTS} times on this job. If they ran out of memory, give them more or ask for less.",
    )


class ChunkLoop:
    def __init__(self, database: Database, worker_id: str, local_jobs: Mapping[str, RunningJob]) -> None:
        self.chunks_offered = threading.Event()
        self._database = database
        self._worker_id = worker_id
        self._local_jobs = local_jobs

    def run(self) -> NoReturn:
        while True:
            try:
                self._work()
            except Exception as error:
                if not is_outage(error):
                    raise
                time.sleep(OUTAGE_PAUSE_SECONDS)

    def _work(self) -> NoReturn:
        # An outage may have cut off the answer to a claim.
        with self._database.write() as connection:
            chunks.release_chunks(connection, [self._worker_id])
        while True:
            self._wait_for_work()
            with self._database.write() as connection:
                chunk = chunks.claim_chunk(connection, self._worker_id)
            while chunk is not None:
                chunk = self._finish_and_claim(chunk, self._compute(chunk))

    def _wait_for_work(self) -> None:
        idle_since = time.monotonic()
        while True:
            self.chunks_offered.clear()
            # A read, so that idle workers leave SQLite's write lock alone.
            with self._database.read() as connection:
                if chunks.any_queued(connection):
                    return
            self.chunks_offered.wait(min(0.1, 0.01 + (time.monotonic() - idle_since) / 20))

    def _compute(self, chunk: chunks.ChunkRow) -> str | None:
        try:
            if chunk.attempts > MAX_ATTEMPTS:
                raise kills_workers()
            if chunk.function not in CHUNK_FUNCTIONS:
                raise outdated_worker(chunk.function)
            function = CHUNK_FUNCTIONS[chunk.function]
            outcome: str = function.run(function.task_type.model_validate_json(chunk.task)).model_dump_json()
        except Exception as error:
            fail_job(self._database, chunk.job_id, error)
            return None
        return outcome

    def _finish_and_claim(self, chunk: chunks.ChunkRow, outcome: str | None) -> chunks.ChunkRow | None:
        with self._database.write() as connection:
            if outcome is not None:
                chunks.finish_chunk(connection, chunk, outcome)
            following = chunks.claim_chunk(connection, self._worker_id)
        # Its job wants to know at once only if the round may be over.
        if (following is None or following.job_id != chunk.job_id) and (job := self._local_jobs.get(chunk.job_id)):
            job.chunk_done.set()
        return following
