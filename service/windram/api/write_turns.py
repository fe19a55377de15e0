"""Keeps the writers of one locked fleet from using up the connections and threads that every fleet needs."""

import asyncio
import math
import time
from collections.abc import AsyncIterator
from dataclasses import dataclass, field

from fastapi import Request

from windram.errors import UnavailableError
from windram.store.outages import LOCKED, outage_of

WRITERS_OF_A_FLEET_AT_ONCE = 2
# Long enough to turn away all who were waiting, and over well before their `Retry-After`.
_REFUSING_SECONDS = 1.0


@dataclass
class _Line:
    turns: asyncio.Semaphore = field(default_factory=lambda: asyncio.Semaphore(WRITERS_OF_A_FLEET_AT_ONCE))
    writers: int = 0
    refusing_until: float = -math.inf


class WriteTurns:
    """A dependency of every route. Writers wait here, where it costs nothing, for as long as their line moves."""

    def __init__(self) -> None:
        self._lines: dict[str, _Line] = {}

    async def __call__(self, request: Request) -> AsyncIterator[None]:
        fleet = request.path_params.get("fleet")
        # A route that starts a job takes no lock on the fleet, and may wait long for the job.
        if fleet is None or request.method == "GET" or request.scope["route"].status_code == 202:
            yield
            return
        line = self._lines.setdefault(fleet, _Line())
        line.writers += 1
        try:
            async with line.turns:
                if time.monotonic() < line.refusing_until:
                    raise _fleet_is_locked()
                yield
        except Exception as error:
            if outage_of(error) is LOCKED:
                line.refusing_until = time.monotonic() + _REFUSING_SECONDS
                raise _fleet_is_locked() from None
            raise
        finally:
            line.writers -= 1
            if not line.writers and time.monotonic() >= line.refusing_until:
                del self._lines[fleet]


def _fleet_is_locked() -> UnavailableError:
    return UnavailableError(
        "database_unavailable", "Another writer, such as an import, holds this fleet. Send this again shortly."
    )
