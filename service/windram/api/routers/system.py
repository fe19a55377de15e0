"""System risk."""

from windram.analyses.system import system_risk
from windram.api.dependencies import AppDatabase
from windram.api.routing import family_router
from windram.schemas.system import SystemRiskRequest, SystemRiskResult

router = family_router("System risk", "/system")


@router.post("/pmf")
def system_pmf(request: SystemRiskRequest, database: AppDatabase) -> SystemRiskResult:
    """Give the distributions of failures, downtime and cost of a turbine or a farm, and rank its components."""
    return system_risk(request, database)
