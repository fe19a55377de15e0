"""Subscriptions to webhooks, and the messages that wait for them or were sent."""

from sqlalchemy import JSON, BigInteger, Column, ForeignKey, Index, Integer, String, Table

from windram.store.tables.base import RowId, UtcTime, metadata

webhooks = Table(
    "webhooks",
    metadata,
    Column("id", String, primary_key=True),
    # The id of the key that made it; empty if the service had no keys.
    Column("owner", String, nullable=False),
    # Of WINDRAM_API_KEY, where that is the owner. It has no row to revoke, so a change of it is told by this.
    Column("owner_digest", String),
    Column("url", String, nullable=False),
    Column("events", JSON, nullable=False),
    # Null: every fleet of the key.
    Column("fleets", JSON(none_as_null=True)),
    # Kept whole, since signing needs it.
    Column("secret", String, nullable=False),
    # How often its due messages have been worked through. It names the workflow that does so next.
    Column("rounds", BigInteger, nullable=False),
    Column("created_at", UtcTime, nullable=False),
)

webhook_deliveries = Table(
    "webhook_deliveries",
    metadata,
    Column("number", RowId, primary_key=True),
    Column("id", String, nullable=False),
    Column("webhook_id", ForeignKey(webhooks.c.id, ondelete="CASCADE"), nullable=False),
    Column("event", String, nullable=False),
    Column("data", JSON, nullable=False),
    Column("created_at", UtcTime, nullable=False),
    Column("status", String, nullable=False),
    Column("attempts", Integer, nullable=False),
    Column("last_attempt_at", UtcTime),
    # Null once it is delivered or given up.
    Column("next_attempt_at", UtcTime, index=True),
    Column("http_status", Integer),
    Column("error", String),
    Index(None, "webhook_id", "number"),
)
