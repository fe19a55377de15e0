"""Create, read, list and delete fleets."""

from typing import Annotated

from fastapi import Body, Path, Query, Response

from windram.analyses.fleets import describe_fleet, page_of_fleets
from windram.api.dependencies import AppDatabase, CallerRights, FleetPath
from windram.api.routing import family_router
from windram.schemas.common import FleetId
from windram.schemas.fleets import FleetDetail, FleetPage, FleetSettings
from windram.schemas.record_filters import MAX_PAGE_SIZE
from windram.store import fleets

router = family_router("Fleets", "/fleets")

# Not the demo fleet, which these examples would spoil.
OwnFleetPath = Annotated[FleetId, Path(description="Id of the fleet, chosen by the client.", examples=["north-ridge"])]


@router.get("")
def list_fleets(
    database: AppDatabase,
    rights: CallerRights,
    limit: Annotated[int, Query(ge=1, le=MAX_PAGE_SIZE, description="Most fleets on a page.")] = 100,
    cursor: Annotated[FleetId | None, Query(description="A page's `next_cursor`.")] = None,
) -> FleetPage:
    """The fleets that the key covers."""
    with database.read() as connection:
        return page_of_fleets(connection, rights, cursor, limit)


@router.put("/{fleet}", responses={201: {"model": FleetDetail, "description": "The fleet was created."}})
def put_fleet(
    fleet: OwnFleetPath,
    settings: Annotated[FleetSettings, Body(default_factory=FleetSettings)],
    database: AppDatabase,
    response: Response,
) -> FleetDetail:
    """Create a fleet, or change its settings. Its records stay."""
    with database.write() as connection:
        response.status_code = 201 if fleets.put_fleet(connection, fleet, settings) else 200
        return describe_fleet(connection, fleet)


@router.get("/{fleet}")
def get_fleet(fleet: FleetPath, database: AppDatabase) -> FleetDetail:
    """A fleet's settings, and how much it holds."""
    with database.read() as connection:
        return describe_fleet(connection, fleet)


@router.delete("/{fleet}", status_code=204)
def delete_fleet(fleet: OwnFleetPath, database: AppDatabase) -> None:
    """Delete a fleet for good, with its records, imports, plans and jobs."""
    with database.write() as connection:
        fleets.delete_fleet(connection, fleet)
