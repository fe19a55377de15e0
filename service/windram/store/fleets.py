"""Fleets themselves: their settings, and the lock that their writers share."""

from collections.abc import Collection
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection, Row, Select, Table, func, select

from windram.errors import NotFoundError
from windram.schemas.fleets import Fleet, FleetSettings
from windram.store.database import upsert_into
from windram.store.jobs import delete_jobs_of_fleet
from windram.store.tables.fleets import event_blocks, events, failure_records, fleets, turbines

FleetRow = Row[Any]


def get_fleet(connection: Connection, fleet: str) -> Fleet:
    return _as_fleet(read_fleet_row(connection, fleet))


def read_fleet_row(connection: Connection, fleet: str) -> FleetRow:
    return _one(connection, select(fleets), fleet)


def lock_fleet(connection: Connection, fleet: str) -> FleetRow:
    """Wait for the fleet's other writers, and keep them waiting until this transaction ends."""
    # FOR NO KEY UPDATE, which lets others add rows that only refer to the fleet.
    return _one(connection, select(fleets).with_for_update(key_share=True), fleet)


def list_fleets(connection: Connection, among: Collection[str] | None, *, after: str | None, limit: int) -> list[Fleet]:
    in_order = fleets.c.id if connection.dialect.name == "sqlite" else fleets.c.id.collate("C")
    query = select(fleets).where(in_order > (after or "")).order_by(in_order).limit(limit)
    return [
        _as_fleet(row) for row in connection.execute(query if among is None else query.where(fleets.c.id.in_(among)))
    ]


def put_fleet(connection: Connection, fleet: str, settings: FleetSettings) -> bool:
    """Whether the fleet is new."""
    now = datetime.now(UTC)
    given = settings.model_dump(exclude_none=True) | {
        "observed_from": settings.observed_from,
        "observed_until": settings.observed_until,
        "updated_at": now,
    }
    if settings.label == "":
        given["label"] = None
    if "price_per_mwh" in settings.model_fields_set:
        given["price_per_mwh"] = settings.price_per_mwh
    upsert = upsert_into(connection, fleets).values(_empty_fleet(fleet, now) | given)
    upsert = upsert.on_conflict_do_update(index_elements=[fleets.c.id], set_=given)
    return bool(connection.scalar(upsert.returning(fleets.c.created_at)) == now)


def claim_fleet(connection: Connection, fleet: str) -> bool:
    """Create an empty fleet unless the id is taken, also by a transaction still under way. Whether it was created."""
    insert = upsert_into(connection, fleets).values(_empty_fleet(fleet, datetime.now(UTC)))
    return connection.scalar(insert.on_conflict_do_nothing().returning(fleets.c.id)) is not None


def _empty_fleet(fleet: str, now: datetime) -> dict[str, Any]:
    settings = {"time_zone": "UTC", "synthetic": False, "component_counts": {}}
    return {"id": fleet, **settings, "created_at": now, "updated_at": now, "last_record_id": 0, "last_import_id": 0}


def set_counters(connection: Connection, fleet: str, **counters: int) -> None:
    connection.execute(fleets.update().where(fleets.c.id == fleet).values(**counters))


def note_change(connection: Connection, fleet: str) -> None:
    connection.execute(fleets.update().where(fleets.c.id == fleet).values(updated_at=datetime.now(UTC)))


def delete_fleet(connection: Connection, fleet: str) -> None:
    """With all that belongs to it. A job that runs finds itself gone, and stores nothing."""
    lock_fleet(connection, fleet)
    connection.execute(events.delete().where(events.c.fleet == fleet))
    connection.execute(fleets.delete().where(fleets.c.id == fleet))
    delete_jobs_of_fleet(connection, fleet)


def count_rows(connection: Connection, table: Table, fleet: str) -> int:
    return connection.execute(select(func.count()).where(table.c.fleet == fleet)).scalar_one()


def count_contents(connection: Connection, fleet: str) -> dict[str, int]:
    event_count = select(func.sum(event_blocks.c.event_count)).where(event_blocks.c.fleet == fleet)
    return {
        "turbine_count": count_rows(connection, turbines, fleet),
        "event_count": connection.scalar(event_count) or 0,
        "failure_record_count": count_rows(connection, failure_records, fleet),
    }


def turbine_names(connection: Connection, fleet: str) -> list[str]:
    return list(connection.scalars(select(turbines.c.name).where(turbines.c.fleet == fleet).order_by(turbines.c.id)))


def recorded_components(connection: Connection, fleet: str) -> list[str]:
    names = select(failure_records.c.component).where(failure_records.c.fleet == fleet).distinct()
    return sorted(connection.scalars(names))


def _one(connection: Connection, query: Select[Any], fleet: str) -> FleetRow:
    row = connection.execute(query.where(fleets.c.id == fleet)).first()
    if row is None:
        raise NotFoundError("fleet_not_found", f"There is no fleet {fleet!r}. Create it with `PUT /fleets/{fleet}`.")
    return row


def _as_fleet(row: FleetRow) -> Fleet:
    return Fleet.model_construct(**{name: getattr(row, name) for name in Fleet.model_fields})
