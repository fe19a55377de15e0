"""The request and result of the decision route."""

from typing import Any

from pydantic import ConfigDict

from windram.methods.decision.inputs import CurrentHours, DecisionQuestion
from windram.methods.decision.results import Decision
from windram.model import TimeUnit

# Sinha and Steel, section 2.2: ten turbines, each down for 30 days. The action is ours.
TEN_TURBINES: dict[str, Any] = {
    "farm": {"turbines": 10, "rating_mw": 2, "price_per_mwh": 135, "markup": 0.25},
    "current": {"available_hours": 4536, "fault_hours": 600, "repair_hours": 120},
    "thresholds": {"availability": 0.95},
    "action": {"cost": 400000, "hours_gained": 360},
}


class DecisionRequest(DecisionQuestion):
    """A farm's present state, what is acceptable, and the work on offer."""

    model_config = ConfigDict(json_schema_extra={"examples": [TEN_TURBINES]})

    current: CurrentHours
    """How a turbine spends its year now."""


class DecisionResult(Decision):
    """Whether to maintain, and why."""

    time_unit: TimeUnit
    """Unit in which the part's life, age and horizon were read."""
