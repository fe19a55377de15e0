"""Subscriptions to webhooks, and the record of what was sent to them."""

from datetime import datetime
from typing import Annotated, Literal, get_args

from pydantic import ConfigDict, Field, field_validator

from windram.model import Input, Output
from windram.origins import origin_of
from windram.schemas.common import FleetId, Page

WebhookEvent = Literal["job.finished", "plan.updated", "import.stored"]
DeliveryStatus = Literal["pending", "delivered", "failed"]
DeliveryError = Literal["unsuccessful_status", "timeout", "connection_failed", "origin_not_listed", "key_revoked"]

RECENT_DELIVERIES = 50


class WebhookRequest(Input):
    """Where to send word of which events."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"url": "https://cmms.example.com/hooks/windram", "events": ["plan.updated"]}]}
    )

    url: Annotated[str, Field(max_length=2000)]
    """Where each message is posted. The operator must have listed its origin in `WINDRAM_WEBHOOK_ORIGINS`."""
    events: Annotated[list[WebhookEvent], Field(min_length=1, max_length=10)] = list(get_args(WebhookEvent))
    """What to hear of: a job has ended in any way, a fleet has a new latest plan, a file's records were stored."""
    fleets: Annotated[list[FleetId], Field(min_length=1, max_length=1000)] | None = None
    """Only events of these fleets; by default all that the key may see."""

    @field_validator("url")
    @classmethod
    def _has_an_origin(cls, url: str) -> str:
        origin_of(url)
        return url


class WebhookDelivery(Output):
    """One message, and how its delivery stands. The receiver's reply is never read."""

    id: str
    """Id of the message, sent as `webhook-id`. It is the same in every attempt."""
    event: WebhookEvent
    """What happened."""
    data: dict[str, str | int | None]
    """The ids that the message carries."""
    created_at: datetime
    """When it happened."""
    status: DeliveryStatus
    """`pending` until the receiver answers 2xx, or until the attempts run out."""
    attempts: int
    """Number of attempts so far."""
    last_attempt_at: datetime | None
    """When the last attempt ended."""
    next_attempt_at: datetime | None
    """When the next is due; null unless `status` is `pending`."""
    http_status: int | None
    """The status with which the receiver answered the last attempt; null if it did not."""
    error: DeliveryError | None
    """Why the last attempt failed."""


class Webhook(Output):
    """A subscription."""

    id: str
    """Id of the subscription."""
    url: str
    """Where each message is posted."""
    events: list[WebhookEvent]
    """What it hears of."""
    fleets: list[str] | None
    """The fleets that it hears of; null for all that its key may see."""
    created_at: datetime
    """When it was made."""
    deliveries: list[WebhookDelivery]
    """Its 50 latest messages, newest first."""


class NewWebhook(Webhook):
    """A subscription that was just made."""

    secret: str
    """The key with which a Standard Webhooks library verifies its messages. It is shown this once."""


class WebhookPage(Page[Webhook]):
    """A key's subscriptions, oldest first. They fit on one page."""
