"""How windram uses DBOS: the stored names of its workflows and queues, and how a process connects to it."""

import contextvars
import logging
from typing import Any

from dbos import DBOS, DBOSClient, DBOSPortableJSONSerializer, WorkflowStatus
from dbos import error as dbos_error

from windram.store.database import Database

APPLICATION = "windram"
# Not the release's version: DBOS runs a workflow only on workers of its own version, so a change strands jobs.
WORKFLOW_VERSION = "1"
JOB_WORKFLOW, CHUNK_WORKFLOW, WEBHOOK_WORKFLOW = "run_job", "run_chunk", "deliver_webhooks"

CHUNK_QUEUE, SUSPECT_QUEUE = "chunks", "suspects"
QUEUE_LIMITS: dict[str, dict[str, Any]] = {
    # A simulation's thread mostly waits for its chunks, so all may start; an import holds a file in memory.
    "simulations": {"worker_concurrency": 128},
    "imports": {"worker_concurrency": 2},
    CHUNK_QUEUE: {"worker_concurrency": 1},
    # Jobs that shared a worker that crashed. One at a time shows which of them is the cause.
    SUSPECT_QUEUE: {"global_concurrency": 1},
}
# Only a safety net: a worker wakes a queue when it sees work for it.
QUEUE_POLL_SECONDS = 5.0


def migrate_queue(database: Database) -> None:
    """Create or upgrade DBOS's own tables."""
    DBOS.migrate(database.url.render_as_string(hide_password=False))


def client_of(database: Database) -> DBOSClient:
    """One that raises when the database is away, where DBOS by default would wait for ever."""
    return DBOSClient(
        system_database_engine=database.engine,
        serializer=DBOSPortableJSONSerializer(),
        application_name=APPLICATION,
        lazy=True,
        retry_connection_errors=False,
    )


def launch(database: Database, worker_id: str) -> None:
    """Start to take work from the queues. The workflows must be registered by now."""
    # Before the launch, which would otherwise notice a new queue only a second later.
    client = client_of(database)
    for name, limits in QUEUE_LIMITS.items():
        client.register_queue(name, polling_interval_sec=QUEUE_POLL_SECONDS, **limits)
    DBOS(
        config={
            "name": APPLICATION,
            "system_database_engine": database.engine,
            "application_version": WORKFLOW_VERSION,
            "executor_id": worker_id,
            "serializer": DBOSPortableJSONSerializer(),
            # No workflow of ours waits for a message, and a pooler does not pass LISTEN on.
            "use_listen_notify": False,
            "log_level": "WARNING",
        }
    )
    logging.getLogger("dbos").addFilter(_is_worth_logging)
    DBOS.launch()
    wake_queues()


def wake_queues() -> None:
    for name in QUEUE_LIMITS:
        DBOS.wake_queue(name)


def find_workflows(*, load_output: bool = False, **filters: Any) -> list[WorkflowStatus]:
    """As they stand now. Asked from inside a workflow, DBOS would store the answer and repeat it after a crash."""
    return contextvars.Context().run(DBOS.list_workflows, load_input=False, load_output=load_output, **filters)


def _is_worth_logging(record: logging.LogRecord) -> bool:
    """A chunk whose job was cancelled meanwhile finds its workflow deleted, which is no fault."""
    is_deleted = isinstance(record.exc_info and record.exc_info[1], dbos_error.DBOSNonExistentWorkflowError)
    return not is_deleted and "no longer owned by this execution" not in record.getMessage()
