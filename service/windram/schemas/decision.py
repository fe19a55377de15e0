"""The request and result of the decision route."""

from typing import Any, Self

from pydantic import ConfigDict, model_validator

from windram.fleet.yearly_hours import HourRules
from windram.methods.decision.inputs import CurrentHours, DecisionQuestion
from windram.methods.decision.results import Decision
from windram.model import TimeUnit
from windram.schemas.basis import Basis
from windram.schemas.common import FromFleet

# Sinha and Steel, section 2.2: ten turbines, each down for 30 days. The action is ours.
TEN_TURBINES: dict[str, Any] = {
    "farm": {"turbines": 10, "rating_mw": 2, "price_per_mwh": 135, "markup": 0.25},
    "current": {"available_hours": 4536, "fault_hours": 600, "repair_hours": 120},
    "thresholds": {"availability": 0.95},
    "action": {"cost": 400000, "hours_gained": 360},
}
DEMO_FARM: dict[str, Any] = {
    "from_fleet": {"fleet": "demo", "start": "2024-01-01T00:00:00Z"},
    "farm": {"turbines": 50, "rating_mw": 2, "price_per_mwh": 80, "capacity_factor": 0.35},
    "thresholds": {"availability": 0.98},
    "action": {"cost": 150000, "hours_gained": 24, "years": 3},
    "discount_rate": 0.08,
}


class DecisionRequest(HourRules, DecisionQuestion):
    """A farm's present state, what is acceptable, and the work on offer."""

    model_config = ConfigDict(json_schema_extra={"examples": [TEN_TURBINES, DEMO_FARM]})

    current: CurrentHours | None = None
    """How a turbine spends its year now. Give this or `from_fleet`."""
    from_fleet: FromFleet | None = None
    """Take the current hours from a fleet's status events."""

    @model_validator(mode="after")
    def _one_source_of_hours(self) -> Self:
        if (self.current is None) == (self.from_fleet is None):
            raise ValueError("give either `current` or `from_fleet`")
        if self.current and (self.excused_categories or self.degraded_lost_fraction is not None):
            raise ValueError("`excused_categories` and `degraded_lost_fraction` apply only to `from_fleet`")
        return self


class DecisionResult(Decision):
    """Whether to maintain, and why."""

    current: CurrentHours
    """The hours that the decision stands on, per turbine and year."""
    price_per_mwh: float | None = None
    """The price that was used, before any markup: the request's, or else the fleet's."""
    capacity_factor: float | None = None
    """The capacity factor that was used: the request's, or else that of the fleet's production, or else 1."""
    basis: Basis | None
    """The stored data behind them; null without `from_fleet`."""
    time_unit: TimeUnit
    """Unit in which the part's life, age and horizon were read."""
