"""Knows the keys, without a query for each request, and also while the database is down."""

import asyncio
import math
import time

from windram.errors import UnauthorizedError, UnavailableError
from windram.settings import Settings
from windram.store.database import Database, is_outage
from windram.store.keys import FIRST_KEY, KEY_CACHE_SECONDS, Key, Rights, digest_of, keys_by_digest

# Past this, a request goes on with the keys last seen.
_LONGEST_WAIT_SECONDS = 1.0


class Keyring:
    def __init__(self, settings: Settings, database: Database) -> None:
        self._database = database
        self._first_key = settings.api_key and digest_of(settings.api_key.get_secret_value())
        self._keys: dict[str, Key] | None = None
        self._read_at = -math.inf
        self._reading: asyncio.Task[None] | None = None

    async def is_locked(self) -> bool:
        """Revoked keys count, so that revoking the last one does not open the service."""
        return bool(self._first_key or await self._stored_keys())

    async def rights_of(self, secret: str) -> Rights:
        digest = digest_of(secret)
        if digest == self._first_key:
            return Rights(FIRST_KEY)
        key = (await self._stored_keys()).get(digest)
        if key is None or key.revoked_at is not None:
            raise UnauthorizedError("invalid_key", "This key is unknown or revoked.")
        return key.rights

    async def _stored_keys(self) -> dict[str, Key]:
        if time.monotonic() - self._read_at > KEY_CACHE_SECONDS:
            if self._reading is None or self._reading.done():
                # Not the routes' threads, which may all be busy.
                self._reading = asyncio.create_task(asyncio.to_thread(self._read))
            await asyncio.wait([self._reading], timeout=None if self._keys is None else _LONGEST_WAIT_SECONDS)
        if self._keys is None:
            raise UnavailableError("database_unavailable", "The keys cannot be read: the database is unreachable.")
        return self._keys

    def _read(self) -> None:
        started = time.monotonic()
        try:
            with self._database.read() as connection:
                self._keys = keys_by_digest(connection)
        except Exception as error:
            if not is_outage(error):
                raise
        self._read_at = started
