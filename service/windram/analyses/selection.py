"""Settles what a report's query leaves to the fleet: the zone of its dates, and which commas part turbines' names."""

from windram.errors import LimitError
from windram.schemas.common import FromFleet
from windram.schemas.indicator_queries import MAX_TURBINES_CHOSEN, Selection, ZonedSelection
from windram.schemas.query_values import instant_of, split_names
from windram.store import fleets
from windram.store.database import Database


def query_pointer(field: str) -> str:
    """The query parameter that stands for a field of `FromFleet`."""
    return f"/{field.removesuffix('s')}"


def from_fleet_of(database: Database, fleet: str, query: Selection) -> FromFleet:
    with database.read() as connection:
        zone = fleets.get_fleet(connection, fleet).time_zone
        known = set(fleets.turbine_names(connection, fleet) if query.turbine else ())
    if isinstance(query, ZonedSelection):
        zone = query.time_zone or zone
    start, end = instant_of(query.start, zone), instant_of(query.end, zone)
    turbines = split_names(query.turbine, known)
    if len(turbines) > MAX_TURBINES_CHOSEN:
        raise LimitError(f"Name at most {MAX_TURBINES_CHOSEN:,} turbines, or none for all.", pointer="/turbine")
    # Whoever opens the fleet refuses an empty window and an unknown turbine, in words of its own.
    return FromFleet.model_construct(
        fleet=fleet, component=query.component, turbines=turbines or None, start=start, end=end
    )
