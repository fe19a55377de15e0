"""The life of a worker process."""

import gc
import logging
import os
import signal
import socket
import sys
import threading
import time
import uuid
from collections.abc import Callable
from typing import NoReturn

from windram.settings import Settings

# Below the API, so that it answers promptly while every core simulates.
NICENESS = 10
SIGN_OFF_SECONDS = 8
# While one thread computes in Python, each step of another's database call waits this long. Python's default is 5 ms.
THREAD_SWITCH_SECONDS = 0.0005
# -P: a folder named windram in the working directory must not stand in for the package.
PYTHON_MODULE = [sys.executable, "-P", "-m"]

log = logging.getLogger(__name__)


def new_worker_id() -> str:
    return f"{socket.gethostname()}-{uuid.uuid4().hex[:12]}"


class WorkerProcess:
    def __init__(self, settings: Settings, supervised_as: str | None) -> None:
        self._settings = settings
        self._is_supervised = supervised_as is not None
        self._id = supervised_as or new_worker_id()
        self._has_signed_on = False
        self._on_new_job: Callable[[], None] = lambda: None

    def run(self) -> NoReturn:
        """Work until a signal or, if supervised, until the parent's end closes standard input."""
        if sys.platform != "win32":
            os.nice(NICENESS)
        sys.setswitchinterval(THREAD_SWITCH_SECONDS)
        signal.signal(signal.SIGTERM, lambda *_: self._leave())
        signal.signal(signal.SIGINT, signal.SIG_IGN if self._is_supervised else lambda *_: self._leave())
        if self._is_supervised:
            threading.Thread(target=self._listen_to_parent, daemon=True).start()

        # Imported only now, so that a stop during these slow imports is heard.
        from windram.jobs.worker import Worker
        from windram.processes.database import open_database

        open_database(self._settings).close()
        worker = Worker(self._settings, self._id)
        self._has_signed_on = True
        try:
            worker.start()
        except Exception:
            log.exception("worker could not start")
            os._exit(1)
        self._on_new_job = worker.look_for_jobs
        threading.Thread(target=_warm_up, daemon=True).start()
        while True:
            time.sleep(1)

    def _listen_to_parent(self) -> None:
        """It writes a byte for each job that it takes."""
        while os.read(sys.stdin.fileno(), 4096):
            self._on_new_job()
        self._leave()

    def _leave(self) -> NoReturn:
        """Jobs are built to be cut off, so none is waited for."""
        if not self._has_signed_on:
            os._exit(0)
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGTERM, signal.SIG_IGN)
            signal.signal(signal.SIGINT, signal.SIG_IGN)
        # A new program in this process ends every thread and transaction, so none can block or undo the sign-off.
        os.execv(sys.executable, [*PYTHON_MODULE, "windram.processes.sign_off", self._id])


def _warm_up() -> None:
    from windram.warm_up import warm_up

    warm_up()
    gc.freeze()
