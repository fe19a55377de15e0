"""Subscriptions, and their outbox: a message is stored in the transaction that causes it, and a worker sends it."""

import base64
import secrets
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, func, select

from windram.errors import LimitError, NotFoundError
from windram.schemas.webhooks import (
    RECENT_DELIVERIES,
    DeliveryError,
    NewWebhook,
    Webhook,
    WebhookDelivery,
    WebhookEvent,
    WebhookRequest,
)
from windram.store.keys import NO_KEY, Rights
from windram.store.tables.jobs import jobs
from windram.store.tables.keys import api_keys
from windram.store.tables.webhooks import webhook_deliveries as deliveries
from windram.store.tables.webhooks import webhooks

MAX_WEBHOOKS_OF_A_KEY = 20


@dataclass(frozen=True)
class DueMessage:
    """A message whose turn has come, with what sending it takes."""

    number: int
    id: str
    event: WebhookEvent
    data: dict[str, str | int | None]
    created_at: datetime
    attempts: int
    url: str
    secret: str
    owner: str
    owner_digest: str | None


@dataclass(frozen=True)
class Attempt:
    """How one attempt went. With no `error`, the message is delivered."""

    http_status: int | None = None
    error: DeliveryError | None = None


def add_webhook(connection: Connection, request: WebhookRequest, owner: str, owner_digest: str | None) -> NewWebhook:
    if connection.execute(select(func.count()).where(webhooks.c.owner == owner)).scalar_one() >= MAX_WEBHOOKS_OF_A_KEY:
        raise LimitError(f"A key may have {MAX_WEBHOOKS_OF_A_KEY} webhooks. Delete one that is no longer used.")
    webhook = NewWebhook(
        id=f"wh_{secrets.token_hex(8)}",
        url=request.url,
        events=list(dict.fromkeys(request.events)),
        fleets=request.fleets,
        created_at=datetime.now(UTC),
        deliveries=[],
        secret=f"whsec_{base64.b64encode(secrets.token_bytes(32)).decode()}",
    )
    columns = webhook.model_dump(exclude={"deliveries"})
    connection.execute(webhooks.insert().values(**columns, owner=owner, owner_digest=owner_digest, rounds=0))
    return webhook


def list_webhooks(connection: Connection, rights: Rights) -> list[Webhook]:
    rows = connection.execute(select(webhooks).where(_visible_to(rights)).order_by(webhooks.c.created_at)).all()
    return [_with_deliveries(connection, row) for row in rows]


def get_webhook(connection: Connection, webhook_id: str, rights: Rights) -> Webhook:
    return _with_deliveries(connection, _visible_row(connection, webhook_id, rights))


def delete_webhook(connection: Connection, webhook_id: str, rights: Rights) -> None:
    """With the messages that still wait."""
    connection.execute(webhooks.delete().where(webhooks.c.id == _visible_row(connection, webhook_id, rights).id))


def _visible_to(rights: Rights) -> ColumnElement[bool]:
    """A key's own. One with every right also sees those made before there were keys, so that it can delete them."""
    has_every_right = rights.fleets is None and not rights.read_only
    return webhooks.c.owner.in_([rights.key_id, NO_KEY] if has_every_right else [rights.key_id])


def _visible_row(connection: Connection, webhook_id: str, rights: Rights) -> Row[Any]:
    row = connection.execute(select(webhooks).where(webhooks.c.id == webhook_id, _visible_to(rights))).first()
    if row is None:
        raise NotFoundError("webhook_not_found", f"This key has no webhook {webhook_id!r}. `GET /webhooks` lists them.")
    return row


def _with_deliveries(connection: Connection, row: Row[Any]) -> Webhook:
    recent = select(deliveries).where(deliveries.c.webhook_id == row.id).order_by(deliveries.c.number.desc())
    sent = [WebhookDelivery.model_validate(one) for one in connection.execute(recent.limit(RECENT_DELIVERIES))]
    return Webhook(
        id=row.id, url=row.url, events=row.events, fleets=row.fleets, created_at=row.created_at, deliveries=sent
    )


def announce_job(connection: Connection, job_id: str) -> None:
    """Store `job.finished`, once the job's row has its last status."""
    columns = select(jobs.c.kind, jobs.c.status, jobs.c.fleet, jobs.c.owner)
    job = connection.execute(columns.where(jobs.c.id == job_id)).one()
    _announce(
        connection, "job.finished", job.fleet, {"job_id": job_id, "kind": job.kind, "status": job.status}, job.owner
    )


def announce_plan(connection: Connection, fleet: str, *, job_id: str) -> None:
    _announce(connection, "plan.updated", fleet, {"job_id": job_id})


def announce_import(connection: Connection, fleet: str, *, import_id: int, job_id: str, kind: str) -> None:
    _announce(connection, "import.stored", fleet, {"import_id": import_id, "job_id": job_id, "kind": kind})


def _announce(
    connection: Connection, event: WebhookEvent, fleet: str | None, ids: dict[str, str | int], sender: str | None = None
) -> None:
    subscriptions = (
        select(webhooks.c.id, webhooks.c.owner, webhooks.c.events, webhooks.c.fleets)
        .add_columns(api_keys.c.fleets.label("key_fleets"))
        .outerjoin(api_keys, api_keys.c.id == webhooks.c.owner)
        .where(api_keys.c.revoked_at.is_(None))
        # FOR KEY SHARE, or a subscription deleted just now would fail this transaction on its foreign key.
        .with_for_update(read=True, key_share=True, of=webhooks)
    )
    now = datetime.now(UTC)
    message = {"event": event, "data": {"fleet": fleet, **ids}, "created_at": now, "next_attempt_at": now}
    messages = [
        {**message, "id": f"msg_{secrets.token_hex(12)}", "webhook_id": row.id, "status": "pending", "attempts": 0}
        for row in connection.execute(subscriptions)
        if event in row.events and _hears(row, fleet, sender)
    ]
    if messages:
        connection.execute(deliveries.insert(), messages)


def _hears(subscription: Row[Any], fleet: str | None, sender: str | None) -> bool:
    """A key hears of what it could read: its fleets, and its own jobs that have no fleet."""
    if subscription.fleets is not None and fleet not in subscription.fleets:
        return False
    if subscription.key_fleets is None:
        return True
    return bool(sender == subscription.owner) if fleet is None else fleet in subscription.key_fleets


def rounds_due(connection: Connection) -> dict[str, int]:
    """The subscriptions that have a message due, each with the number of its next round."""
    due = select(deliveries.c.webhook_id).where(deliveries.c.next_attempt_at <= datetime.now(UTC))
    return dict(connection.execute(select(webhooks.c.id, webhooks.c.rounds).where(webhooks.c.id.in_(due))).all())


def next_due_message(connection: Connection, webhook_id: str) -> DueMessage | None:
    row = connection.execute(
        select(*deliveries.c["number", "id", "event", "data", "created_at", "attempts"])
        .add_columns(webhooks.c.url, webhooks.c.secret, webhooks.c.owner, webhooks.c.owner_digest)
        .join(webhooks)
        .where(webhooks.c.id == webhook_id, deliveries.c.next_attempt_at <= datetime.now(UTC))
        .order_by(deliveries.c.next_attempt_at, deliveries.c.number)
        .limit(1)
    ).first()
    return None if row is None else DueMessage(*row)


def record_attempt(connection: Connection, message: DueMessage, attempt: Attempt, retry_at: datetime | None) -> None:
    connection.execute(
        deliveries.update()
        # By id too: SQLite gives a deleted row's number to the next.
        .where(deliveries.c.number == message.number, deliveries.c.id == message.id, deliveries.c.status == "pending")
        .values(
            status="delivered" if attempt.error is None else "pending" if retry_at else "failed",
            attempts=message.attempts + 1,
            last_attempt_at=datetime.now(UTC),
            next_attempt_at=retry_at,
            http_status=attempt.http_status,
            error=attempt.error,
        )
    )


def end_round(connection: Connection, webhook_id: str) -> None:
    """Count the round, and forget the messages that have ended and are no longer shown."""
    connection.execute(webhooks.update().where(webhooks.c.id == webhook_id).values(rounds=webhooks.c.rounds + 1))
    own = deliveries.c.webhook_id == webhook_id
    shown = select(deliveries.c.number).where(own).order_by(deliveries.c.number.desc()).limit(RECENT_DELIVERIES)
    connection.execute(
        deliveries.delete().where(own, deliveries.c.status != "pending", deliveries.c.number.not_in(shown))
    )
