"""Fleets as callers see them."""

from datetime import UTC, datetime

from windram.ingest.values.names import spelt_as_known
from windram.model import Caveat
from windram.schemas.fleets import Fleet, FleetDetail, FleetPage
from windram.store import costs, fleets, plans, production
from windram.store.database import Connection
from windram.store.keys import Rights
from windram.store.records.extent import covered_span


def describe_fleet(connection: Connection, fleet_id: str) -> FleetDetail:
    fleet = fleets.get_fleet(connection, fleet_id)
    recorded = fleets.recorded_components(connection, fleet_id)
    logged_from, logged_until = covered_span(connection, fleet_id)
    stored = production.extent(connection, fleet_id)
    return FleetDetail(
        **dict(fleet),
        **fleets.count_contents(connection, fleet_id),
        components=sorted({*recorded, *fleet.component_counts}),
        logged_from=logged_from,
        logged_until=logged_until,
        production_count=stored.rows,
        production_from=stored.first,
        production_until=stored.last,
        has_costs=costs.find_costs(connection, fleet_id) is not None,
        has_plan=plans.has_plan(connection, fleet_id),
        warnings=_doubts(fleet, recorded),
    )


def page_of_fleets(connection: Connection, rights: Rights, cursor: str | None, limit: int) -> FleetPage:
    found = fleets.list_fleets(connection, rights.fleets, after=cursor, limit=limit + 1)
    return FleetPage(items=found[:limit], next_cursor=found[limit - 1].id if len(found) > limit else None)


def _doubts(fleet: Fleet, recorded: list[str]) -> list[Caveat]:
    warnings = []
    if fleet.observed_until and fleet.observed_until > datetime.now(UTC):
        message = "`observed_until` lies in the future, for which no records can be complete. Leave it out to mean now."
        warnings.append(Caveat(code="window_in_future", message=message))
    for declared in fleet.component_counts:
        if (spelling := spelt_as_known(declared, recorded)) != declared:
            message = f"The count is declared for {declared!r}, but the records say {spelling!r}. Use their spelling."
            warnings.append(Caveat(code="count_misspelt", message=message))
    return warnings
