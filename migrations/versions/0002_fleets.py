"""Fleets, their records and imports."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

_TIME = sa.DateTime(timezone=True)


def _of_fleet(*, primary_key: bool = True) -> sa.Column[str]:
    parent = sa.ForeignKey("fleets.id", ondelete="CASCADE")
    return sa.Column("fleet", sa.String, parent, primary_key=primary_key, nullable=False)


def _record_columns() -> list[sa.Column[Any]]:
    return [sa.Column("id", sa.BigInteger, primary_key=True), sa.Column("import_id", sa.BigInteger)]


def upgrade() -> None:
    op.create_table(
        "fleets",
        sa.Column("id", sa.String, primary_key=True),
        sa.Column("label", sa.String),
        sa.Column("synthetic", sa.Boolean, nullable=False),
        sa.Column("observed_from", _TIME),
        sa.Column("observed_until", _TIME),
        sa.Column("time_zone", sa.String, nullable=False),
        sa.Column("component_counts", sa.JSON, nullable=False),
        sa.Column("created_at", _TIME, nullable=False),
        sa.Column("updated_at", _TIME, nullable=False),
        sa.Column("last_record_id", sa.BigInteger, nullable=False),
        sa.Column("last_import_id", sa.BigInteger, nullable=False),
    )
    op.create_table(
        "turbines",
        _of_fleet(),
        *_record_columns(),
        sa.Column("name", sa.String, nullable=False),
        sa.Column("commissioned_at", _TIME),
        sa.Column("decommissioned_at", _TIME),
        sa.Column("rating_mw", sa.Float),
        sa.Column("model", sa.String),
        sa.UniqueConstraint("fleet", "name"),
    )
    op.create_table(
        "events",
        sa.Column("fleet", sa.String, primary_key=True),
        *_record_columns(),
        sa.Column("turbine_id", sa.BigInteger, nullable=False),
        sa.Column("started_at", _TIME, nullable=False),
        sa.Column("ended_at", _TIME),
        sa.Column("state_change", sa.Boolean, nullable=False),
        sa.Column("condition", sa.String, nullable=False),
        sa.Column("code", sa.String),
        sa.Column("message", sa.Text),
        sa.Column("category", sa.String),
        sa.Column("component", sa.String),
        sa.Index("ix_events_fleet_started_at_id", "fleet", "started_at", "id"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "event_blocks",
        _of_fleet(),
        sa.Column("turbine_id", sa.BigInteger, primary_key=True),
        sa.Column("year", sa.Integer, primary_key=True),
        sa.Column("event_count", sa.Integer, nullable=False),
        sa.Column("first_started_at", _TIME, nullable=False),
        sa.Column("first_state_change_at", _TIME),
        sa.Column("reaches_until", _TIME),
        sa.Column("parquet", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "failure_records",
        _of_fleet(),
        *_record_columns(),
        sa.Column("turbine_id", sa.BigInteger, nullable=False),
        sa.Column("component", sa.String, nullable=False),
        sa.Column("position", sa.String),
        sa.Column("occurred_at", _TIME, nullable=False),
        sa.Column("restored_at", _TIME),
        sa.Column("action", sa.String, nullable=False),
        sa.Column("planned", sa.Boolean, nullable=False),
        sa.Column("cost", sa.Float),
        sa.Column("external_id", sa.String),
        sa.Column("description", sa.Text),
        sa.UniqueConstraint("fleet", "external_id"),
        sa.Index("ix_failure_records_fleet_occurred_at_id", "fleet", "occurred_at", "id"),
    )
    op.create_table(
        "coverage",
        _of_fleet(),
        *_record_columns(),
        sa.Column("turbine_id", sa.BigInteger, nullable=False),
        sa.Column("started_at", _TIME, nullable=False),
        sa.Column("ended_at", _TIME, nullable=False),
        sa.Index("ix_coverage_fleet_started_at_id", "fleet", "started_at", "id"),
    )
    op.create_table(
        "imports",
        _of_fleet(),
        sa.Column("id", sa.BigInteger, primary_key=True),
        sa.Column("job_id", sa.String, nullable=False),
        sa.Column("kind", sa.String, nullable=False),
        sa.Column("file_name", sa.String),
        sa.Column("imported_at", _TIME, nullable=False),
        sa.Column("rows_read", sa.Integer, nullable=False),
        sa.Column("rows_added", sa.Integer, nullable=False),
        sa.Column("rows_updated", sa.Integer, nullable=False),
        sa.Column("rows_unchanged", sa.Integer, nullable=False),
        sa.Column("rows_rejected", sa.Integer, nullable=False),
        sa.Column("rows_ignored", sa.Integer, nullable=False),
    )
    op.create_table(
        "record_versions",
        sa.Column("number", sa.BigInteger().with_variant(sa.Integer(), "sqlite"), primary_key=True),
        _of_fleet(primary_key=False),
        sa.Column("table_name", sa.String, nullable=False),
        sa.Column("import_id", sa.BigInteger),
        sa.Column("lowest_record_id", sa.BigInteger, nullable=False),
        sa.Column("highest_record_id", sa.BigInteger, nullable=False),
        sa.Column("parquet", sa.LargeBinary, nullable=False),
        sa.Index("ix_record_versions_fleet_table_name_number", "fleet", "table_name", "number"),
    )
    op.create_table(
        "import_mappings",
        _of_fleet(),
        sa.Column("kind", sa.String, primary_key=True),
        sa.Column("mapping", sa.Text, nullable=False),
    )
