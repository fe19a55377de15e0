"""Chunks: each task of a job's round is a DBOS child workflow, which any worker may compute."""

import hashlib
import threading
import time
from collections.abc import Callable, Sequence

from dbos import DBOS, EnqueueOptions

from windram import __version__
from windram.jobs.failures import JobFailedError, outdated_worker, problem_of
from windram.jobs.workflows import CHUNK_QUEUE, CHUNK_WORKFLOW, WORKFLOW_VERSION, find_workflows
from windram.methods.chunks import CHUNK_FUNCTIONS, ChunkFunction, Outcome, Task
from windram.schemas.problems import Problem

# Of one job. It bounds the cost of looking at them, and the workers that one job can use.
MOST_CHUNKS_QUEUED = 128

# What a chunk's workflow returns: JSON, under the key `outcome` or `problem`.
ChunkOutput = dict[str, str]


def job_of(workflow_id: str) -> str:
    """The id of the job, from the id of its own workflow or of one of its chunks."""
    return workflow_id.partition("/")[0]


class Core:
    """The one core on which a worker computes."""

    def __init__(self, when_free: Callable[[], None]) -> None:
        self.in_use = threading.Lock()
        self.free_since = time.monotonic()
        self._when_free = when_free

    def compute(self, job_id: str, function_name: str, task: str) -> ChunkOutput:
        """The body of a chunk's workflow."""
        self.in_use.acquire()
        try:
            if function_name not in CHUNK_FUNCTIONS:
                raise outdated_worker(function_name)
            return {"outcome": _outcome_of(CHUNK_FUNCTIONS[function_name], task)}
        except Exception as error:
            return {"problem": problem_of(error, job_id).model_dump_json()}
        finally:
            self._release()

    def compute_if_free(self, function: ChunkFunction[Task, Outcome], task: str) -> str | None:
        if not self.in_use.acquire(blocking=False):
            return None
        try:
            return _outcome_of(function, task)
        finally:
            self._release()

    def _release(self) -> None:
        self.free_since = time.monotonic()
        self.in_use.release()
        self._when_free()


def _outcome_of(function: ChunkFunction[Task, Outcome], task: str) -> str:
    return function.run(function.task_type.model_validate_json(task)).model_dump_json()


class Rounds:
    """Hands out one job's rounds of tasks, from inside its workflow, and gathers their outcomes."""

    def __init__(self, job_id: str, core: Core) -> None:
        self.look_again = threading.Event()
        self._job_id = job_id
        self._core = core
        self._handed_out = 0

    def run(
        self, function: ChunkFunction[Task, Outcome], tasks: Sequence[Task], report: Callable[[float], None]
    ) -> list[Outcome]:
        """`report` is told the share of the round that is done, and may raise to end it."""
        texts = [task.model_dump_json() for task in tasks]
        # A lone task gains nothing from a trip through the queue.
        if len(texts) == 1 and (outcome := self._core.compute_if_free(function, texts[0])):
            outcomes = [outcome]
        else:
            outcomes = self._on_all_workers(function.name, texts, report)
        report(1.0)
        return [function.outcome_type.model_validate_json(outcome) for outcome in outcomes]

    def _on_all_workers(self, function_name: str, tasks: list[str], report: Callable[[float], None]) -> list[str]:
        ids = [self._chunk_id(function_name, task) for task in tasks]
        waiting, outcomes, changed_at = dict(zip(ids, tasks, strict=True)), dict[str, str](), time.monotonic()
        while waiting:
            self.look_again.clear()
            in_turn = list(waiting)[:MOST_CHUNKS_QUEUED]
            chunks = {chunk.workflow_id: chunk for chunk in find_workflows(workflow_ids=in_turn, load_output=True)}
            for chunk_id, chunk in chunks.items():
                if chunk.status not in ("ENQUEUED", "PENDING"):
                    outcomes[chunk_id], changed_at = _outcome_in(chunk.output, chunk.status), time.monotonic()
                    del waiting[chunk_id]
            report(len(outcomes) / (len(outcomes) + len(waiting)))
            new = [chunk_id for chunk_id in in_turn if chunk_id not in chunks]
            for chunk_id in new:
                self._enqueue(chunk_id, function_name, waiting[chunk_id])
            if waiting:
                # Look often only when the round is about to end; a job that waits its turn looks less and less.
                queued = len(new) + sum(chunk.status == "ENQUEUED" for chunk in chunks.values())
                shortest_seconds = 0.01 + min(0.2, 0.02 * queued)
                self.look_again.wait(min(0.5, max(shortest_seconds, (time.monotonic() - changed_at) / 10)))
        return [outcomes[chunk_id] for chunk_id in ids]

    def _chunk_id(self, function_name: str, task: str) -> str:
        """From what it computes. A job that starts again thus finds its finished chunks, and never a stale one."""
        digest = hashlib.sha256(f"{__version__} {function_name} {task}".encode())
        return f"{self._job_id}/{digest.hexdigest()[:32]}"

    def _enqueue(self, chunk_id: str, function_name: str, task: str) -> None:
        self._handed_out += 1
        options: EnqueueOptions = {
            "workflow_name": CHUNK_WORKFLOW,
            "queue_name": CHUNK_QUEUE,
            "workflow_id": chunk_id,
            "app_version": WORKFLOW_VERSION,
            # The job that has had least work goes first, so a short job overtakes a long one.
            "priority": self._handed_out,
        }
        # After a crash, DBOS first answers with the children that the earlier run enqueued, one for each call.
        while DBOS.enqueue_workflow_with_options(options, function_name, task).get_workflow_id() != chunk_id:
            pass
        if not self._core.in_use.locked():
            DBOS.wake_queue(CHUNK_QUEUE)


def _outcome_in(output: ChunkOutput | None, status: str) -> str:
    if output is None:
        raise RuntimeError(f"a chunk's workflow is {status}")
    if "problem" in output:
        raise JobFailedError(Problem.model_validate_json(output["problem"]))
    return output["outcome"]
