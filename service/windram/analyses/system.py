"""System risk, from inline components or from a fleet's records."""

from windram.methods.system.risk import assess_risk
from windram.schemas.system import SystemRiskRequest, SystemRiskResult


def system_risk(request: SystemRiskRequest) -> SystemRiskResult:
    risk = assess_risk(request.components, request)
    return SystemRiskResult(
        **vars(risk), horizon_years=request.horizon_years, turbines=request.turbines, time_unit=request.time_unit
    )
