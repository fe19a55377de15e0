"""Keeps a server's local workers alive."""

import logging
import subprocess
import sys
import threading
import time

from windram.processes.worker import SIGN_OFF_SECONDS, forget_worker, new_worker_id
from windram.settings import Settings

LONGEST_PAUSE_SECONDS = 10

log = logging.getLogger(__name__)


class Supervisor:
    """Each worker holds a pipe from this process and ends when it closes, so none outlives it, however it ends."""

    def __init__(self, settings: Settings, count: int) -> None:
        self._settings = settings
        self._stopping = threading.Event()
        self._lock = threading.Lock()
        self._workers: dict[int, tuple[str, subprocess.Popen[bytes]]] = {}
        self._count = count

    def __enter__(self) -> "Supervisor":
        for slot in range(self._count):
            self._start(slot)
            threading.Thread(target=self._keep_filled, args=(slot,), daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._stopping.set()
        for _id, process in self._workers.values():
            process.terminate()
        for _id, process in self._workers.values():
            try:
                process.wait(SIGN_OFF_SECONDS + 1)
            except subprocess.TimeoutExpired:
                process.kill()

    def worker_ids(self) -> set[str]:
        with self._lock:
            return {worker_id for worker_id, _ in self._workers.values()}

    def _start(self, slot: int) -> None:
        worker_id = new_worker_id()
        # -P: a folder named windram in the working directory must not stand in for the package.
        command = [sys.executable, "-P", "-m", "windram", "worker", "--supervised-as", worker_id]
        with self._lock:
            if not self._stopping.is_set():
                self._workers[slot] = worker_id, subprocess.Popen(command, stdin=subprocess.PIPE)

    def _keep_filled(self, slot: int) -> None:
        pause_seconds = 0.0
        while not self._stopping.is_set():
            worker_id, process = self._workers[slot]
            started = time.monotonic()
            process.wait()
            if self._stopping.wait(0.1):
                return
            log.warning("replacing a worker", extra={"worker_id": worker_id, "exit_code": process.returncode})
            forget_worker(self._settings, worker_id)
            # One that cannot even start should not spin.
            lived_long = time.monotonic() - started > LONGEST_PAUSE_SECONDS
            pause_seconds = 0.0 if lived_long else min(LONGEST_PAUSE_SECONDS, 2 * pause_seconds + 0.25)
            self._stopping.wait(pause_seconds)
            self._start(slot)
