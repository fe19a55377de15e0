"""Fleets, their records, and the imports that brought them.

Whoever writes to a fleet first locks its row (`store.fleets.lock_fleet`), and takes ids from its counters.
"""

from typing import Any

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    Float,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    String,
    Table,
    Text,
    UniqueConstraint,
    false,
)

from windram.store.tables.base import RowId, UtcTime, metadata

fleets = Table(
    "fleets",
    metadata,
    Column("id", String, primary_key=True),
    Column("label", String),
    Column("synthetic", Boolean, nullable=False),
    Column("observed_from", UtcTime),
    Column("observed_until", UtcTime),
    Column("time_zone", String, nullable=False),
    Column("component_counts", JSON, nullable=False),
    Column("created_at", UtcTime, nullable=False),
    # When its settings or records last changed.
    Column("updated_at", UtcTime, nullable=False),
    Column("last_record_id", BigInteger, nullable=False),
    Column("last_import_id", BigInteger, nullable=False),
    Column("price_per_mwh", Float),
    Column("replan_automatically", Boolean, nullable=False, server_default=false()),
)


def _of_fleet(*, primary_key: bool = True) -> Column[str]:
    return Column("fleet", ForeignKey(fleets.c.id, ondelete="CASCADE"), primary_key=primary_key, nullable=False)


def _record_columns() -> list[Column[Any]]:
    return [
        Column("id", BigInteger, primary_key=True),
        # The import that last added or changed the record; null where a caller wrote it directly.
        Column("import_id", BigInteger),
    ]


turbines = Table(
    "turbines",
    metadata,
    _of_fleet(),
    *_record_columns(),
    Column("name", String, nullable=False),
    Column("commissioned_at", UtcTime),
    Column("decommissioned_at", UtcTime),
    Column("rating_mw", Float),
    Column("model", String),
    UniqueConstraint("fleet", "name"),
)

events = Table(
    "events",
    metadata,
    # No foreign key: checking one for each row would take longer than the rest of an import.
    Column("fleet", String, primary_key=True),
    *_record_columns(),
    Column("turbine_id", BigInteger, nullable=False),
    Column("started_at", UtcTime, nullable=False),
    Column("ended_at", UtcTime),
    Column("state_change", Boolean, nullable=False),
    Column("condition", String, nullable=False),
    Column("code", String),
    Column("message", Text),
    Column("category", String),
    Column("component", String),
    Index(None, "fleet", "started_at", "id"),
    sqlite_with_rowid=False,
)

# The same events by column, one turbine-year a row: analyses read these, lists and look-ups read `events`.
event_blocks = Table(
    "event_blocks",
    metadata,
    _of_fleet(),
    Column("turbine_id", BigInteger, primary_key=True),
    Column("year", Integer, primary_key=True),
    Column("event_count", Integer, nullable=False),
    Column("first_started_at", UtcTime, nullable=False),
    Column("first_state_change_at", UtcTime),
    # The latest start or end; null while an event is open.
    Column("reaches_until", UtcTime),
    Column("parquet", LargeBinary, nullable=False),
)

failure_records = Table(
    "failure_records",
    metadata,
    _of_fleet(),
    *_record_columns(),
    Column("turbine_id", BigInteger, nullable=False),
    Column("component", String, nullable=False),
    Column("position", String),
    Column("occurred_at", UtcTime, nullable=False),
    Column("restored_at", UtcTime),
    Column("action", String, nullable=False),
    Column("planned", Boolean, nullable=False),
    Column("cost", Float),
    Column("external_id", String),
    Column("description", Text),
    UniqueConstraint("fleet", "external_id"),
    Index(None, "fleet", "occurred_at", "id"),
)

coverage = Table(
    "coverage",
    metadata,
    _of_fleet(),
    *_record_columns(),
    Column("turbine_id", BigInteger, nullable=False),
    Column("started_at", UtcTime, nullable=False),
    Column("ended_at", UtcTime, nullable=False),
    Index(None, "fleet", "started_at", "id"),
)

imports = Table(
    "imports",
    metadata,
    _of_fleet(),
    Column("id", BigInteger, primary_key=True),
    Column("job_id", String, nullable=False),
    Column("kind", String, nullable=False),
    Column("file_name", String),
    Column("imported_at", UtcTime, nullable=False),
    Column("rows_read", Integer, nullable=False),
    Column("rows_added", Integer, nullable=False),
    Column("rows_updated", Integer, nullable=False),
    Column("rows_unchanged", Integer, nullable=False),
    Column("rows_rejected", Integer, nullable=False),
    Column("rows_ignored", Integer, nullable=False),
    # SHA-256 of the file, by which it is known when it is sent again.
    Column("file_digest", String),
)

# The questions of stored imports that change the counts.
import_questions = Table(
    "import_questions",
    metadata,
    _of_fleet(),
    Column("import_id", BigInteger, primary_key=True),
    Column("number", Integer, primary_key=True),
    Column("question", Text, nullable=False),
    # Parquet: the `id` of each record that hangs on it. Null where its rows became no records.
    Column("record_ids", LargeBinary),
    Column("is_open", Boolean, nullable=False),
)

# What each import said of each record, so that any one of them can be taken back.
record_versions = Table(
    "record_versions",
    metadata,
    Column("number", RowId, primary_key=True),
    _of_fleet(primary_key=False),
    Column("table_name", String, nullable=False),
    # Null: records as a caller had written them, just before an import changed them.
    Column("import_id", BigInteger),
    Column("lowest_record_id", BigInteger, nullable=False),
    Column("highest_record_id", BigInteger, nullable=False),
    Column("parquet", LargeBinary, nullable=False),
    Index(None, "fleet", "table_name", "number"),
)

import_mappings = Table(
    "import_mappings",
    metadata,
    _of_fleet(),
    Column("kind", String, primary_key=True),
    Column("mapping", Text, nullable=False),
)
