"""The request and result of the system risk route."""

from typing import Any, Self

from pydantic import ConfigDict, Field, model_validator

from windram.fleet.risk_components import RecordedComponent
from windram.methods.system.components import RiskComponent
from windram.methods.system.results import SystemRisk
from windram.methods.system.risk import MAX_COMPONENTS, RiskQuestion
from windram.model import TimeUnit
from windram.schemas.basis import Basis
from windram.schemas.common import FromFleet

# Mensah and Dueñas-Osorio, Table 1, with the upper costs in US dollars.
TWELVE_SUBASSEMBLIES: dict[str, Any] = {
    "components": [
        {"name": name, "failures_per_year": rate, "downtime_hours": hours, "cost": cost}
        for name, rate, hours, cost in (
            ("electrical", 0.32, 251, 87056),
            ("rotor", 0.19, 120, 52956),
            ("controls", 0.239, 60, 6000),
            ("yaw", 0.116, 58, 9121),
            ("generator", 0.139, 161, 53228),
            ("hydraulics", 0.131, 70, 1276),
            ("gearbox", 0.134, 345, 153601),
            ("pitch", 0.083, 65, 17832),
            ("air_brakes", 0.04, 105, 3076),
            ("mechanical_brake", 0.055, 48, 1483),
            ("main_shaft", 0.031, 135, 15668),
            ("others", 0.367, 60, 94801),
        )
    ],
    "downtime_thresholds_hours": [72, 168, 336, 720],
    "cost_thresholds": [10000, 100000],
    "importance_thresholds": {"downtime_hours": 72, "cost": 10000},
}
DEMO_FARM: dict[str, Any] = {
    "from_fleet": {"fleet": "demo"},
    "turbines": 50,
    "repeat_failures": True,
    "cost_thresholds": [3_000_000],
    "importance_thresholds": {"cost": 3_000_000},
}


class SystemRiskRequest(RiskQuestion):
    """The components of a turbine, and what is asked about them."""

    model_config = ConfigDict(json_schema_extra={"examples": [TWELVE_SUBASSEMBLIES, DEMO_FARM]})

    components: list[RiskComponent] = Field(default_factory=list, max_length=MAX_COMPONENTS)
    """What can fail in one turbine. With `from_fleet`, these add to the recorded ones or replace their figures."""
    from_fleet: FromFleet | None = None
    """Take each component's rate, mean downtime and mean cost from failure records, or else from forced outages."""
    use_ages: bool = Field(default=False, strict=True)
    """Give each of the fleet's parts the risk of its own age. `turbines` then defaults to all in service."""

    @model_validator(mode="after")
    def _ages_come_from_a_fleet(self) -> Self:
        if self.use_ages and self.from_fleet is None:
            raise ValueError("`use_ages` needs `from_fleet`; otherwise give each component its `life` and `age`")
        return self


class SystemRiskResult(SystemRisk):
    """The risk of one turbine or a farm over a horizon."""

    horizon_years: float
    """Time looked ahead, in years."""
    turbines: int
    """Number of turbines that every total covers."""
    time_unit: TimeUnit
    """Unit in which lives and ages were read."""
    recorded_components: list[RecordedComponent] | None
    """What the records gave, before `components` replaced any of it; null without `from_fleet`."""
    basis: Basis | None
    """The stored data behind the result; null without `from_fleet`."""
