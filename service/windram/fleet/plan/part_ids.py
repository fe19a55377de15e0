"""Names each installed part, so that its work item keeps its id from plan to plan."""

import hashlib
import json
from datetime import datetime
from typing import Any

from windram.fleet.names import name_key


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
