"""What an analysis that runs as a job declares, and what it may ask of the worker that runs it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, Literal, Protocol, TypeVar

from pydantic import BaseModel

from windram.methods.chunks import Runner
from windram.store.database import Connection, Database

Request = TypeVar("Request", bound=BaseModel)


class JobContext(Runner, Protocol):
    """`map` and `report` raise once the job is cancelled; let that pass through."""

    job_id: str
    database: Database

    def report(self, progress: float) -> None:
        """Note the share of the work done. Cheap, and safe inside a transaction."""

    def read_upload(self) -> bytes:
        """The file that came with the job."""

    def succeed(self, connection: Connection, result: BaseModel) -> None:
        """End the job in the transaction that stores its effects, so that they happen once or not at all."""


@dataclass(frozen=True)
class JobKind(Generic[Request]):
    """`run` starts again from the top after a crash, so it writes only together with `succeed`.

    Workers run the kinds that `job_kinds.py` lists.
    """

    # Stored with each job, so it never changes.
    name: str
    request_type: type[Request]
    run: Callable[[Request, JobContext], BaseModel]
    # Imports hold a file in memory, so a worker takes few at a time; simulations mostly wait for their chunks.
    queue: Literal["simulations", "imports"] = "simulations"
