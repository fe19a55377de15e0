"""Saved costs, what became of work items, and webhooks."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"

TIME = sa.DateTime(timezone=True)


def upgrade() -> None:
    op.create_table(
        "saved_costs",
        sa.Column("fleet", sa.String, sa.ForeignKey("fleets.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("costs", sa.Text, nullable=False),
        sa.Column("saved_at", TIME, nullable=False),
        sa.Column("replanned_for", TIME),
    )
    op.create_table(
        "tracked_work",
        sa.Column("fleet", sa.String, sa.ForeignKey("fleets.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("id", sa.String, primary_key=True),
        sa.Column("status", sa.String, nullable=False),
        sa.Column("external_id", sa.String),
        sa.Column("note", sa.Text),
        sa.Column("declined_until", TIME),
        sa.Column("due_from", TIME),
        sa.Column("item", sa.Text, nullable=False),
    )
    op.create_table(
        "webhooks",
        sa.Column("id", sa.String, primary_key=True),
        sa.Column("owner", sa.String, nullable=False),
        sa.Column("owner_digest", sa.String),
        sa.Column("url", sa.String, nullable=False),
        sa.Column("events", sa.JSON, nullable=False),
        sa.Column("fleets", sa.JSON),
        sa.Column("secret", sa.String, nullable=False),
        sa.Column("rounds", sa.BigInteger, nullable=False),
        sa.Column("created_at", TIME, nullable=False),
    )
    op.create_table(
        "webhook_deliveries",
        sa.Column("number", sa.BigInteger().with_variant(sa.Integer, "sqlite"), primary_key=True),
        sa.Column("id", sa.String, nullable=False),
        sa.Column("webhook_id", sa.String, sa.ForeignKey("webhooks.id", ondelete="CASCADE"), nullable=False),
        sa.Column("event", sa.String, nullable=False),
        sa.Column("data", sa.JSON, nullable=False),
        sa.Column("created_at", TIME, nullable=False),
        sa.Column("status", sa.String, nullable=False),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("last_attempt_at", TIME),
        sa.Column("next_attempt_at", TIME, index=True),
        sa.Column("http_status", sa.Integer),
        sa.Column("error", sa.String),
        sa.Index("ix_webhook_deliveries_webhook_id_number", "webhook_id", "number"),
    )
