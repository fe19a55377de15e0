"""Runs a job's analysis in the calling thread, with no worker."""

from dataclasses import dataclass, field

from windram.store.database import Database


@dataclass
class InlineJob:
    """A `JobContext` whose tasks and outcomes pass through JSON, as they do between workers."""

    database: Database | None = None
    upload: bytes = b""
    job_id: str = "inline"
    progress: list[float] = field(default_factory=list)
    stored_result: object = None

    def map(self, function, tasks, *, progress):
        received = [function.task_type.model_validate_json(task.model_dump_json()) for task in tasks]
        self.report(progress)
        return [function.outcome_type.model_validate_json(function.run(task).model_dump_json()) for task in received]

    def report(self, progress):
        self.progress.append(progress)

    def read_upload(self):
        return self.upload

    def succeed(self, connection, result):
        self.stored_result = result
