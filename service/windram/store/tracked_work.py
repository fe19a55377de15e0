"""What became of work items. It is kept apart from the plans, and so lasts from one to the next."""

from dataclasses import asdict, dataclass, fields

from sqlalchemy import Connection, select

from windram.fleet.plan.statuses import WorkStatus
from windram.store.database import upsert_into
from windram.store.tables.plans import tracked_work


@dataclass(frozen=True)
class TrackedItem:
    state: WorkStatus
    # JSON of the work item, as a plan last had it when this was written.
    item: str


def read_tracked(connection: Connection, fleet: str) -> dict[str, TrackedItem]:
    """By the id of the work item."""
    rows = connection.execute(select(tracked_work).where(tracked_work.c.fleet == fleet).order_by(tracked_work.c.id))
    names = [field.name for field in fields(WorkStatus)]
    return {row.id: TrackedItem(WorkStatus(**{name: getattr(row, name) for name in names}), row.item) for row in rows}


def track(connection: Connection, fleet: str, item_id: str, tracked: TrackedItem) -> None:
    values = asdict(tracked.state) | {"item": tracked.item}
    upsert = upsert_into(connection, tracked_work).values(fleet=fleet, id=item_id, **values)
    connection.execute(upsert.on_conflict_do_update(index_elements=["fleet", "id"], set_=values))
