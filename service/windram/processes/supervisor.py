"""Keeps a server's local workers alive."""

import logging
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress

from windram.processes.worker import PYTHON_MODULE, SIGN_OFF_SECONDS, new_worker_id
from windram.store import workers
from windram.store.database import Database

LONGEST_PAUSE_SECONDS = 10

log = logging.getLogger(__name__)


class Supervisor:
    """Each worker holds a pipe from this process and ends when it closes, so none outlives it, however it ends."""

    def __init__(self, database: Database, count: int, frozen_seconds: float) -> None:
        self._database = database
        self._count = count
        self._frozen_seconds = frozen_seconds
        self._stopping = threading.Event()
        self._lock = threading.Lock()
        self._workers: dict[int, tuple[str, subprocess.Popen[bytes]]] = {}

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
        deadline = time.monotonic() + SIGN_OFF_SECONDS + 2
        for _id, process in self._workers.values():
            try:
                process.wait(max(0, deadline - time.monotonic()))
            except subprocess.TimeoutExpired:
                process.kill()

    def worker_ids(self) -> set[str]:
        with self._lock:
            return {worker_id for worker_id, _ in self._workers.values()}

    def tell_of_new_job(self) -> None:
        for _id, process in list(self._workers.values()):
            # One that is dead or frozen has no use for it.
            with suppress(OSError):
                assert process.stdin is not None
                process.stdin.write(b".")

    def _start(self, slot: int) -> None:
        worker_id = new_worker_id()
        command = [*PYTHON_MODULE, "windram", "worker", "--supervised-as", worker_id]
        with self._lock:
            if not self._stopping.is_set():
                process = subprocess.Popen(command, stdin=subprocess.PIPE, bufsize=0)
                if sys.platform != "win32" and process.stdin is not None:
                    os.set_blocking(process.stdin.fileno(), False)
                self._workers[slot] = worker_id, process

    def _keep_filled(self, slot: int) -> None:
        pause_seconds = 0.0
        while not self._stopping.is_set():
            worker_id, process = self._workers[slot]
            started = time.monotonic()
            self._kill_if_frozen(worker_id, process)
            process.wait()
            if self._stopping.wait(0.1):
                return
            log.warning("replacing a worker", extra={"worker_id": worker_id, "exit_code": process.returncode})
            if process.returncode != 0:
                # Failing that, its heartbeat runs out.
                with suppress(Exception), self._database.write() as connection:
                    workers.note_crash(connection, worker_id)
            # One that cannot even start should not spin.
            lived_long = time.monotonic() - started > LONGEST_PAUSE_SECONDS
            pause_seconds = 0.0 if lived_long else min(LONGEST_PAUSE_SECONDS, 2 * pause_seconds + 0.25)
            self._stopping.wait(pause_seconds)
            self._start(slot)

    def _kill_if_frozen(self, worker_id: str, process: subprocess.Popen[bytes]) -> None:
        """Returns when the worker ends. One that stays stopped may hold SQLite's lock, which only its end frees."""
        if sys.platform != "linux":
            return
        with suppress(ChildProcessError):
            while _is_stopped(process, os.WEXITED):
                self._stopping.wait(self._frozen_seconds)
                if _is_stopped(process, os.WNOHANG):
                    log.warning("ending a frozen worker", extra={"worker_id": worker_id})
                    process.kill()
                    return


def _is_stopped(process: subprocess.Popen[bytes], flag: int) -> bool:
    """With WEXITED it waits until the process stops or ends; with WNOHANG it answers at once."""
    change = os.waitid(os.P_PID, process.pid, os.WSTOPPED | os.WNOWAIT | flag)
    return change is not None and change.si_code == os.CLD_STOPPED
