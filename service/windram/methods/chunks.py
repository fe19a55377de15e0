"""How a long method splits its work, without knowing who does it.

A method hands rounds of tasks to a `Runner`. In a notebook they run in turn; in a job, on every worker.
A task may run twice or on another machine, so it carries all it needs, its seed included, and should take
well under a second: that is how soon a job can be cancelled or make way for another.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeVar, get_type_hints

from pydantic import BaseModel

Task = TypeVar("Task", bound=BaseModel)
Outcome = TypeVar("Outcome", bound=BaseModel)


@dataclass(frozen=True)
class ChunkFunction(Generic[Task, Outcome]):
    """A pure function that another process can find by name and feed with JSON."""

    name: str
    run: Callable[[Task], Outcome]
    task_type: type[Task]
    outcome_type: type[Outcome]


CHUNK_FUNCTIONS: dict[str, ChunkFunction[Any, Any]] = {}


def chunk_function(run: Callable[[Task], Outcome]) -> ChunkFunction[Task, Outcome]:
    """Register a function of one pydantic model that returns another."""
    task_type, outcome_type = get_type_hints(run).values()
    function = ChunkFunction(f"{run.__module__}.{run.__name__}", run, task_type, outcome_type)
    CHUNK_FUNCTIONS[function.name] = function
    return function


class Runner(Protocol):
    def map(self, function: ChunkFunction[Task, Outcome], tasks: Sequence[Task], *, progress: float) -> list[Outcome]:
        """Outcomes in the order of `tasks`. `progress` is the share of the whole work done once they are."""
        ...


class SerialRunner:
    """Runs every task in the calling thread."""

    def map(self, function: ChunkFunction[Task, Outcome], tasks: Sequence[Task], *, progress: float) -> list[Outcome]:
        return [function.run(task) for task in tasks]


@dataclass(frozen=True)
class Stage:
    """Lets a method that counts its progress from 0 to 1 be one stretch of a larger piece of work."""

    runner: Runner
    start: float
    end: float

    def map(self, function: ChunkFunction[Task, Outcome], tasks: Sequence[Task], *, progress: float) -> list[Outcome]:
        return self.runner.map(function, tasks, progress=self.start + progress * (self.end - self.start))
