"""API keys and the rights that they carry."""

import hashlib
import secrets
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection, Row, select

from windram.errors import ForbiddenError, NotFoundError
from windram.store.tables.keys import api_keys
from windram.store.tables.webhooks import webhooks

# How long a service may go on with the keys that it last read.
KEY_CACHE_SECONDS = 0.5
# The key ids of a caller while the service has no keys, and of one who sends WINDRAM_API_KEY.
NO_KEY, FIRST_KEY = "", "environment"


@dataclass(frozen=True)
class Rights:
    """What a caller may do. `fleets` is None for every fleet."""

    key_id: str
    read_only: bool = False
    fleets: frozenset[str] | None = None

    def require_fleet(self, fleet: str) -> None:
        if self.fleets is not None and fleet not in self.fleets:
            raise ForbiddenError("fleet_forbidden", f"This key does not cover the fleet {fleet!r}.")

    def require_write(self) -> None:
        if self.read_only:
            raise ForbiddenError("read_only_key", "This key is read-only, and the request would change stored data.")


@dataclass(frozen=True)
class Key:
    name: str
    rights: Rights
    created_at: datetime
    revoked_at: datetime | None


def digest_of(secret: str) -> str:
    # Secrets are 256 random bits, so a slow password hash would add nothing.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def create_key(connection: Connection, name: str, *, read_only: bool, fleets: list[str] | None) -> tuple[str, str]:
    """The new key's id, and its secret, which is not stored."""
    key_id, secret = secrets.token_hex(6), f"wr_{secrets.token_urlsafe(32)}"
    connection.execute(
        api_keys.insert().values(
            id=key_id,
            name=name,
            digest=digest_of(secret),
            read_only=read_only,
            fleets=fleets,
            created_at=datetime.now(UTC),
        )
    )
    return key_id, secret


def keys_by_digest(connection: Connection) -> dict[str, Key]:
    """Every key, revoked ones too, oldest first."""
    return {row.digest: _key(row) for row in connection.execute(select(api_keys).order_by(api_keys.c.created_at))}


def revoke_key(connection: Connection, key_id: str) -> None:
    """Its webhooks end with it, and their waiting messages too."""
    key = connection.execute(select(api_keys).where(api_keys.c.id == key_id)).first()
    if key is None:
        raise NotFoundError("key_not_found", f"No key has the id {key_id!r}. `windram keys list` shows the ids.")
    if key.revoked_at is None:
        connection.execute(api_keys.update().where(api_keys.c.id == key_id).values(revoked_at=datetime.now(UTC)))
    connection.execute(webhooks.delete().where(webhooks.c.owner == key_id))


def _key(row: Row[Any]) -> Key:
    fleets = None if row.fleets is None else frozenset(row.fleets)
    return Key(row.name, Rights(row.id, row.read_only, fleets), row.created_at, row.revoked_at)
