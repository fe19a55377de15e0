"""Runs a job in the caller's process, where the service would queue it for a worker."""

import uuid
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

from pydantic import BaseModel

from windram.methods.chunks import ChunkFunction, Outcome, Task
from windram.processes.environment import usable_cores
from windram.store.database import Connection, Database

Progress = Callable[[float], None]
_MOST_THREADS = 4


@dataclass
class LocalJob:
    """A `JobContext` with no queue. Its chunks run in threads, since the compiled simulations release the GIL."""

    database: Database
    on_progress: Progress | None = None
    upload: bytes = b""
    job_id: str = field(default_factory=lambda: uuid.uuid4().hex)

    def map(self, function: ChunkFunction[Task, Outcome], tasks: Sequence[Task], *, progress: float) -> list[Outcome]:
        threads = ThreadPoolExecutor(min(usable_cores(), _MOST_THREADS))
        try:
            outcomes = list(threads.map(function.run, tasks))
        finally:
            # After Ctrl-C, wait for the running chunks alone.
            threads.shutdown(cancel_futures=True)
        self.report(progress)
        return outcomes

    def report(self, progress: float) -> None:
        if self.on_progress:
            self.on_progress(progress)

    def read_upload(self) -> bytes:
        return self.upload

    def succeed(self, connection: Connection, result: BaseModel) -> None:
        """The caller gets the result directly, so there is no job to end."""
