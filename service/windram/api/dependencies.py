"""What a route may ask for. Each is `async` only to spare the request a hop to a thread."""

from typing import Annotated

from fastapi import Depends, Path, Request

from windram.schemas.common import FleetId
from windram.settings import Settings
from windram.store.database import Database
from windram.store.keys import Rights


async def _database(request: Request) -> Database:
    database: Database = request.app.state.database
    return database


async def _settings(request: Request) -> Settings:
    settings: Settings = request.app.state.settings
    return settings


async def _rights(request: Request) -> Rights:
    rights: Rights = request.state.rights
    return rights


AppDatabase = Annotated[Database, Depends(_database)]
AppSettings = Annotated[Settings, Depends(_settings)]
CallerRights = Annotated[Rights, Depends(_rights)]
FleetPath = Annotated[FleetId, Path(description="Id of the fleet, chosen by the client.", examples=["demo"])]
