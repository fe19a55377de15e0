"""The tables in which a fleet's records travel between files, the store and the indicators."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

import polars as pl

UTC_TIME = pl.Datetime("us", "UTC")

# What an event says of its turbine: `down` is a stop, `unknown` is a gap in the information.
EventCondition = Literal["up", "degraded", "down", "unknown"]
Action = Literal["replacement", "repair"]
Category = Literal[
    "full_performance",
    "partial_performance",
    "ready_standby",
    "technical_standby",
    "out_of_environmental_specification",
    "requested_shutdown",
    "out_of_electrical_specification",
    "scheduled_maintenance",
    "planned_corrective_action",
    "forced_outage",
    "suspended",
    "force_majeure",
    "information_unavailable",
]

TURBINES = pl.Schema(
    {
        "name": pl.String(),
        "commissioned_at": UTC_TIME,
        "decommissioned_at": UTC_TIME,
        "rating_mw": pl.Float64(),
        "model": pl.String(),
    }
)

EVENTS = pl.Schema(
    {
        "turbine": pl.String(),
        "started_at": UTC_TIME,
        # Null where the log gives no end.
        "ended_at": UTC_TIME,
        # A row of a state-change log: it holds until the turbine's next such row.
        "state_change": pl.Boolean(),
        "condition": pl.String(),
        "code": pl.String(),
        "message": pl.String(),
        "category": pl.String(),
        "component": pl.String(),
    }
)

FAILURE_RECORDS = pl.Schema(
    {
        "turbine": pl.String(),
        "component": pl.String(),
        "position": pl.String(),
        "occurred_at": UTC_TIME,
        "restored_at": UTC_TIME,
        "action": pl.String(),
        "planned": pl.Boolean(),
        "cost": pl.Float64(),
        "external_id": pl.String(),
        "description": pl.String(),
    }
)

# The spans for which a turbine's events are known to be complete. They may overlap.
COVERAGE = pl.Schema({"turbine": pl.String(), "started_at": UTC_TIME, "ended_at": UTC_TIME})


@dataclass(frozen=True)
class FleetRecords:
    """One fleet, or a selection from it. Each frame has the schema of the same name."""

    observed_from: datetime | None
    observed_until: datetime
    time_zone: str
    # Parts of each kind in one turbine; a component that is not listed has one.
    component_counts: dict[str, int]
    turbines: pl.DataFrame
    events: pl.DataFrame
    failure_records: pl.DataFrame
    coverage: pl.DataFrame
