"""The latest plan of each fleet."""

from datetime import datetime
from typing import NamedTuple

from sqlalchemy import Connection, select

from windram.errors import NotFoundError
from windram.store.database import upsert_into
from windram.store.fleets import read_fleet_row
from windram.store.tables.jobs import jobs
from windram.store.tables.plans import plans


class StoredPlan(NamedTuple):
    result: str
    records_changed: bool


def save_plan(connection: Connection, fleet: str, job_id: str, result: str, *, fleet_updated_at: datetime) -> bool:
    """Make it the latest, unless one that was asked for later is stored already. Whether it did."""
    requested_at = connection.execute(select(jobs.c.created_at).where(jobs.c.id == job_id)).scalar_one()
    plan = {"job_id": job_id, "requested_at": requested_at, "fleet_updated_at": fleet_updated_at, "result": result}
    upsert = upsert_into(connection, plans).values(fleet=fleet, **plan)
    upsert = upsert.on_conflict_do_update(
        index_elements=[plans.c.fleet],
        set_={name: upsert.excluded[name] for name in plan},
        where=plans.c.requested_at <= requested_at,
    )
    return connection.scalar(upsert.returning(plans.c.fleet)) is not None


def has_plan(connection: Connection, fleet: str) -> bool:
    return connection.scalar(select(plans.c.fleet).where(plans.c.fleet == fleet)) is not None


def read_plan(connection: Connection, fleet: str) -> StoredPlan:
    updated_at = read_fleet_row(connection, fleet).updated_at
    row = connection.execute(select(plans).where(plans.c.fleet == fleet)).first()
    if row is None:
        raise NotFoundError(
            "plan_not_found", f"The fleet {fleet!r} has no plan yet. Make one with `POST /fleets/{fleet}/plan`."
        )
    return StoredPlan(row.result, updated_at != row.fleet_updated_at)
