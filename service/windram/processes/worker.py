"""The life of a worker process."""

import logging
import os
import signal
import socket
import sys
import threading
import uuid
from contextlib import suppress

from windram.settings import Settings

# Below the API, so that it answers promptly while every core simulates.
NICENESS = 10
SIGN_OFF_SECONDS = 2

log = logging.getLogger(__name__)


def new_worker_id() -> str:
    return f"{socket.gethostname()}-{uuid.uuid4().hex[:12]}"


def run_worker(settings: Settings, supervised_as: str | None) -> None:
    """Work until a signal or, if supervised, until the parent's end closes standard input."""
    worker_id = supervised_as or new_worker_id()
    if sys.platform != "win32":
        os.nice(NICENESS)
    signal.signal(signal.SIGTERM, lambda *_: _leave(settings, worker_id, 0))
    signal.signal(signal.SIGINT, signal.SIG_IGN if supervised_as else lambda *_: _leave(settings, worker_id, 0))
    if supervised_as:
        threading.Thread(target=_leave_with_parent, args=(settings, worker_id), daemon=True).start()

    # Imported only now, so that a stop during these slow imports is heard.
    from windram.jobs.worker import Worker
    from windram.processes.database import open_database

    database = open_database(settings)
    try:
        Worker(settings, database, worker_id).run()
    except Exception:
        log.exception("worker stopped by a fault")
        _leave(settings, worker_id, 1)


def _leave_with_parent(settings: Settings, worker_id: str) -> None:
    while os.read(sys.stdin.fileno(), 1):
        pass
    _leave(settings, worker_id, 0)


def _leave(settings: Settings, worker_id: str, exit_code: int) -> None:
    """Signs off, so that others take over at once. Jobs are built to be cut off, so none is waited for."""
    sign_off = threading.Thread(target=forget_worker, args=(settings, worker_id), daemon=True)
    sign_off.start()
    sign_off.join(SIGN_OFF_SECONDS)
    os._exit(exit_code)


def forget_worker(settings: Settings, worker_id: str) -> None:
    from windram.store import workers
    from windram.store.database import Database

    # Failing that, its heartbeat runs out.
    with suppress(Exception):
        database = Database(settings.database_url.get_secret_value())
        with database.write() as connection:
            workers.forget_worker(connection, worker_id)
        database.close()
