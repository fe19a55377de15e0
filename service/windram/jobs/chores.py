"""Work that a worker repeats on the side."""

import logging
import math
import threading
import time
from collections.abc import Callable
from typing import NoReturn

from windram.store.outages import driver_message, outage_of

LOG_OUTAGE_EVERY_SECONDS = 60
OUTAGE_PAUSE_SECONDS = 0.5

log = logging.getLogger(__name__)


class Chore:
    """Each has its own thread, so that one that waits for a lock delays no other.

    `work` may return the seconds until its next turn, in place of `every_seconds`.
    """

    def __init__(self, name: str, work: Callable[[], float | None], every_seconds: float) -> None:
        self._name = name
        self._work = work
        self._every_seconds = every_seconds
        self._woken = threading.Event()
        self._outage_logged_at = -math.inf

    def start(self) -> None:
        threading.Thread(target=self._repeat, name=self._name, daemon=True).start()

    def wake(self) -> None:
        """Take the next turn now."""
        self._woken.set()

    def _repeat(self) -> NoReturn:
        while True:
            self._woken.clear()
            try:
                seconds = self._work()
            except Exception as error:
                self._log(error)
                seconds = max(self._every_seconds, OUTAGE_PAUSE_SECONDS)
            self._woken.wait(self._every_seconds if seconds is None else seconds)

    def _log(self, error: Exception) -> None:
        if (outage := outage_of(error)) is None:
            log.error("a worker's chore failed", extra={"chore": self._name}, exc_info=error)
        elif time.monotonic() - self._outage_logged_at > LOG_OUTAGE_EVERY_SECONDS:
            self._outage_logged_at = time.monotonic()
            fields = {"chore": self._name, "code": outage.code, "cause": driver_message(error)}
            log.warning("a worker's chore waits for the database", extra=fields)
