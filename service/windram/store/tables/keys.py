"""API keys. Only a digest of each is kept."""

from sqlalchemy import JSON, Boolean, Column, String, Table

from windram.store.tables.base import UtcTime, metadata

api_keys = Table(
    "api_keys",
    metadata,
    Column("id", String, primary_key=True),
    Column("name", String, nullable=False),
    Column("digest", String, nullable=False, unique=True),
    Column("read_only", Boolean, nullable=False),
    # Null: every fleet.
    Column("fleets", JSON(none_as_null=True)),
    Column("created_at", UtcTime, nullable=False),
    Column("revoked_at", UtcTime),
)
