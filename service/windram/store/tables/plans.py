"""The latest plan of each fleet. It outlives the job that made it."""

from sqlalchemy import Column, ForeignKey, String, Table, Text

from windram.store.tables.base import UtcTime, metadata
from windram.store.tables.fleets import fleets

plans = Table(
    "plans",
    metadata,
    Column("fleet", ForeignKey(fleets.c.id, ondelete="CASCADE"), primary_key=True),
    Column("job_id", String, nullable=False),
    # When its job was taken, so that a slow plan does not replace one asked for later.
    Column("requested_at", UtcTime, nullable=False),
    # The fleet's `updated_at` as the plan read it.
    Column("fleet_updated_at", UtcTime, nullable=False),
    Column("result", Text, nullable=False),
)
