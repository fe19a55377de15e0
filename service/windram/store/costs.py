"""Each fleet's saved costs, and which fleets are due a new plan."""

from datetime import UTC, datetime

from sqlalchemy import Connection, case, or_, select

from windram.schemas.jobs import UNFINISHED
from windram.store.database import upsert_into
from windram.store.fleets import lock_fleet, read_fleet_row
from windram.store.tables.fleets import fleets
from windram.store.tables.jobs import jobs
from windram.store.tables.plans import plans, saved_costs


def save_costs(connection: Connection, fleet: str, costs: str) -> None:
    """Saving the same costs again is no change."""
    lock_fleet(connection, fleet)
    values = {"costs": costs, "saved_at": datetime.now(UTC)}
    upsert = upsert_into(connection, saved_costs).values(fleet=fleet, **values)
    connection.execute(
        upsert.on_conflict_do_update(index_elements=["fleet"], set_=values, where=saved_costs.c.costs != costs)
    )


def find_costs(connection: Connection, fleet: str) -> str | None:
    read_fleet_row(connection, fleet)
    costs: str | None = connection.scalar(select(saved_costs.c.costs).where(saved_costs.c.fleet == fleet))
    return costs


def delete_costs(connection: Connection, fleet: str) -> bool:
    """Whether there were any."""
    lock_fleet(connection, fleet)
    return connection.execute(saved_costs.delete().where(saved_costs.c.fleet == fleet)).rowcount > 0


def changes_not_planned_for(connection: Connection) -> dict[str, datetime]:
    """The time of the latest change, for each fleet that plans by itself, is behind, and has no plan under way."""
    changed_at = case((fleets.c.updated_at > saved_costs.c.saved_at, fleets.c.updated_at), else_=saved_costs.c.saved_at)
    under_way = select(jobs.c.id).where(
        jobs.c.fleet == fleets.c.id, jobs.c.kind == "plan", jobs.c.status.in_(UNFINISHED)
    )
    current = select(plans.c.fleet).where(
        plans.c.fleet == fleets.c.id,
        plans.c.fleet_updated_at == fleets.c.updated_at,
        plans.c.requested_at >= saved_costs.c.saved_at,
    )
    behind = (
        select(fleets.c.id, changed_at)
        .join_from(fleets, saved_costs)
        .where(fleets.c.replan_automatically, ~under_way.exists(), ~current.exists())
        .where(or_(saved_costs.c.replanned_for.is_(None), saved_costs.c.replanned_for != changed_at))
    )
    return dict(connection.execute(behind).all())


def fleets_importing(connection: Connection) -> set[str]:
    return set(connection.scalars(select(jobs.c.fleet).where(jobs.c.kind == "import", jobs.c.status.in_(UNFINISHED))))


def note_replanned(connection: Connection, fleet: str, changed_at: datetime) -> None:
    """So that a plan which fails or is cancelled is not asked for again until something changes."""
    connection.execute(saved_costs.update().where(saved_costs.c.fleet == fleet).values(replanned_for=changed_at))
