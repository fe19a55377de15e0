"""Each fleet's latest plan, which outlives the job that made it, its saved costs, and what became of its work."""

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

saved_costs = Table(
    "saved_costs",
    metadata,
    Column("fleet", ForeignKey(fleets.c.id, ondelete="CASCADE"), primary_key=True),
    # JSON of the fields that were given, so that a later release's defaults apply to the others.
    Column("costs", Text, nullable=False),
    Column("saved_at", UtcTime, nullable=False),
    # The latest change, of the fleet or of these costs, for which a plan was asked for automatically.
    Column("replanned_for", UtcTime),
)

# The work items that a caller has written to, or that were done. They outlast the plans that listed them.
tracked_work = Table(
    "tracked_work",
    metadata,
    Column("fleet", ForeignKey(fleets.c.id, ondelete="CASCADE"), primary_key=True),
    Column("id", String, primary_key=True),
    # As the caller set it. A replacement in the records makes an item `done` without changing this.
    Column("status", String, nullable=False),
    Column("external_id", String),
    Column("note", Text),
    Column("declined_until", UtcTime),
    # Of an ordered job: when it was due in the plan that it was ordered from.
    Column("due_from", UtcTime),
    # JSON of the item, which stands in for it once its part has left the plans.
    Column("item", Text, nullable=False),
)
