"""Who may subscribe to what, and whether a subscription may still be served."""

from windram.errors import InvalidInputError
from windram.origins import is_listed, origin_of
from windram.schemas.webhooks import DeliveryError, NewWebhook, WebhookRequest
from windram.settings import Settings
from windram.store import webhooks
from windram.store.database import Connection, Database
from windram.store.keys import FIRST_KEY, NO_KEY, Rights, digest_of, keys_by_digest


def subscribe(request: WebhookRequest, database: Database, settings: Settings, rights: Rights) -> NewWebhook:
    rights.require_write()
    for fleet in request.fleets or ():
        rights.require_fleet(fleet)
    if not is_listed(request.url, settings.webhook_origins):
        raise InvalidInputError(
            "origin_not_listed",
            f"Webhooks may not go to {origin_of(request.url)}. The operator can list it in WINDRAM_WEBHOOK_ORIGINS.",
            pointer="/url",
        )
    owner_digest = _first_key_digest(settings) if rights.key_id == FIRST_KEY else None
    with database.write() as connection:
        return webhooks.add_webhook(connection, request, rights.key_id, owner_digest)


def reason_not_to_send(
    connection: Connection, message: webhooks.DueMessage, settings: Settings
) -> DeliveryError | None:
    """Asked before each attempt, since keys and settings change while a message waits."""
    if not _owner_has_access(connection, message, settings):
        return "key_revoked"
    return None if is_listed(message.url, settings.webhook_origins) else "origin_not_listed"


def _owner_has_access(connection: Connection, message: webhooks.DueMessage, settings: Settings) -> bool:
    first_key, keys = _first_key_digest(settings), keys_by_digest(connection).values()
    if message.owner == NO_KEY:
        return not (first_key or keys)
    if message.owner == FIRST_KEY:
        # A worker on another machine need not have been given this key.
        return first_key in (None, message.owner_digest)
    return any(key.rights.key_id == message.owner and key.revoked_at is None for key in keys)


def _first_key_digest(settings: Settings) -> str | None:
    return digest_of(settings.api_key.get_secret_value()) if settings.api_key else None
