"""Short ways to write records in tests. Times are hours after the start of 2024."""

from datetime import UTC, datetime, timedelta

import polars as pl

from windram.schemas.fleets import FleetSettings
from windram.store import fleets

ORIGIN = datetime(2024, 1, 1, tzinfo=UTC)


def at(hours):
    return None if hours is None else ORIGIN + timedelta(hours=hours)


def event(start, end=None, turbine="T1", **fields):
    usual = {"state_change": False, "condition": "down", "code": "100"}
    return usual | {"turbine": turbine, "started_at": at(start), "ended_at": at(end)} | fields


def failure(start, end=None, turbine="T1", **fields):
    return {"turbine": turbine, "component": "gearbox", "occurred_at": at(start), "restored_at": at(end)} | fields


def frame(kind, rows):
    return pl.DataFrame(rows, schema=kind.frame_schema)


def create_fleet(database, fleet="north", **settings):
    with database.write() as connection:
        fleets.put_fleet(connection, fleet, FleetSettings(**settings))
    return fleet
