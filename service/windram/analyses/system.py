"""System risk, from inline components or from a fleet's records."""

from windram.analyses.fleet_data import open_fleet
from windram.fleet.names import name_key
from windram.fleet.risk_components import record_doubts, recorded_components, risk_components
from windram.methods.system.risk import assess_risk
from windram.schemas.system import SystemRiskRequest, SystemRiskResult
from windram.store.database import Database


def system_risk(request: SystemRiskRequest, database: Database) -> SystemRiskResult:
    components, recorded, basis, doubts = request.components, None, None, []
    if request.from_fleet:
        with open_fleet(database, request.from_fleet) as fleet:
            log, parts_per_turbine = fleet.failures(), fleet.settings.component_counts
        recorded, basis = recorded_components(log.data), log.basis
        spellings = {name_key(row.name): row.name for row in recorded}
        stated = [
            component.model_copy(update={"name": spellings.get(name_key(component.name), component.name)})
            for component in components
        ]
        components = risk_components(recorded, stated, parts_per_turbine)
        doubts = [*log.warnings, *record_doubts(log.data, recorded, stated)]
    risk = assess_risk(components, request)
    return SystemRiskResult(
        **vars(risk) | {"warnings": doubts + risk.warnings},
        horizon_years=request.horizon_years,
        turbines=request.turbines,
        time_unit=request.time_unit,
        recorded_components=recorded,
        basis=basis,
    )
