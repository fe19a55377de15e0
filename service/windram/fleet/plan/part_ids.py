"""Names each installed part, so that its work item keeps its id from plan to plan."""

import hashlib
import json
from dataclasses import replace
from datetime import datetime
from typing import Any

from windram.fleet.lifetimes import lifetimes_of
from windram.fleet.names import name_key
from windram.fleet.records import FleetRecords


def part_id(fleet: str, part: dict[str, Any]) -> str:
    """From the place and the failure or removal that brought the part, which no later record or date changes."""
    replaced_at: datetime | None = part["replaced_at"]
    identity = [
        fleet,
        part["turbine"],
        name_key(part["component"]),
        part["slot"],
        replaced_at and replaced_at.timestamp(),
    ]
    return f"part-{hashlib.sha256(json.dumps(identity).encode()).hexdigest()[:16]}"


def installed_part_ids(records: FleetRecords, component: str, fleet: str, at: datetime) -> set[str]:
    """The parts in place at that time, even if it lies past the end of observation."""
    installed = lifetimes_of(replace(records, observed_until=at), component).installed
    return {part_id(fleet, part) for part in installed.iter_rows(named=True)}
