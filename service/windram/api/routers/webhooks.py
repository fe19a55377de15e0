"""Subscriptions to webhooks."""

from typing import Annotated

from fastapi import Path, Request, Response

from windram.analyses.webhooks import subscribe
from windram.api.dependencies import AppDatabase, AppSettings, CallerRights
from windram.api.routing import family_router
from windram.schemas.webhooks import NewWebhook, Webhook, WebhookPage, WebhookRequest
from windram.store import webhooks

router = family_router("Webhooks", "/webhooks")

WebhookId = Annotated[str, Path(alias="id", pattern=r"^[ -~]*$", max_length=100, description="Id of the subscription.")]


@router.post("", status_code=201)
def create_webhook(
    request: WebhookRequest,
    database: AppDatabase,
    settings: AppSettings,
    rights: CallerRights,
    http: Request,
    response: Response,
) -> NewWebhook:
    """Subscribe a URL to events.

    Each event is posted as `{type, timestamp, data}`, signed as Standard Webhooks, at least once. Keep the `secret`
    of this answer: it is not shown again.
    """
    webhook = subscribe(request, database, settings, rights)
    response.headers.update({"Location": f"{http.url.path}/{webhook.id}", "Cache-Control": "no-store"})
    return webhook


@router.get("")
def list_webhooks(database: AppDatabase, rights: CallerRights) -> WebhookPage:
    """List this key's subscriptions, each with its recent deliveries."""
    with database.read() as connection:
        return WebhookPage(items=webhooks.list_webhooks(connection, rights), next_cursor=None)


@router.get("/{id}")
def get_webhook(webhook_id: WebhookId, database: AppDatabase, rights: CallerRights) -> Webhook:
    """Read one subscription, with its recent deliveries."""
    with database.read() as connection:
        return webhooks.get_webhook(connection, webhook_id, rights)


@router.delete("/{id}", status_code=204)
def delete_webhook(webhook_id: WebhookId, database: AppDatabase, rights: CallerRights) -> None:
    """End a subscription.

    Messages that still wait are dropped.
    """
    rights.require_write()
    with database.write() as connection:
        webhooks.delete_webhook(connection, webhook_id, rights)
