"""Takes a fleet's production as JSON."""

from windram.analyses import production
from windram.api.dependencies import AppDatabase, FleetPath
from windram.api.routing import family_router
from windram.schemas.production import ProductionBatch
from windram.schemas.stored_records import UpsertResult

router = family_router("Records", "/fleets/{fleet}")


@router.post("/production")
def upsert_production(fleet: FleetPath, batch: ProductionBatch, database: AppDatabase) -> UpsertResult:
    """Add or update rows of production.

    By turbine and start, all or none. Stored rows that a new one overlaps give way to it.
    """
    return production.upsert_production(database, fleet, batch.root)
