"""The requests and jobs of the `/maintenance` routes."""

from typing import Annotated, Any

from pydantic import ConfigDict, Field

from windram.methods.maintenance.farm import Farm
from windram.methods.maintenance.long_run.limits import MAX_POLICIES
from windram.methods.maintenance.optimise import SearchOptions
from windram.methods.maintenance.options import SimulationOptions
from windram.methods.maintenance.remaining_life.farm import AgeingFarm
from windram.methods.maintenance.remaining_life.results import Schedule
from windram.methods.maintenance.results import Evaluation, Optimisation
from windram.methods.maintenance.strategies import Policy
from windram.schemas.jobs import Job

# Ding, "Comparative Study of Maintenance Strategies for Wind Turbine Systems", section 6.6.
THESIS_FARM: dict[str, Any] = {
    "time_unit": "days",
    "turbines": 50,
    "mobilisation_cost": 50_000,
    "access_cost": 7000,
    "downtime_cost_rate": 800,
    "components": [
        {
            "name": name,
            "life": {"distribution": "weibull", "shape": shape, "scale": scale},
            "failure_cost": failure_cost,
            "preventive_cost": preventive_cost,
        }
        for name, shape, scale, failure_cost, preventive_cost in [
            ("rotor", 3, 3000, 112_000, 28_000),
            ("main_bearing", 2, 3750, 60_000, 15_000),
            ("gearbox", 3, 2400, 152_000, 38_000),
            ("generator", 2, 3300, 100_000, 25_000),
        ]
    ],
}
THESIS_POLICIES: list[Any] = [
    {"name": "block_replacement", "parameters": {"interval": 1500}, "label": "every 1,500 days"},
    {"name": "opportunistic", "parameters": {"threshold": 0.6}, "label": "from 60% of the mean life"},
]
# Five turbines of that farm, with made-up ages.
AGEING_FARM: dict[str, Any] = {
    **{name: THESIS_FARM[name] for name in ("time_unit", "mobilisation_cost", "access_cost", "components")},
    "parts": [
        {"turbine": f"T{number}", "component": component["name"], "age": age}
        for number, ages in enumerate(
            [
                (2600, 2600, 400, 2600),
                (900, 3100, 2300, 1200),
                (3100, 700, 1800, 3100),
                (1500, 3100, 150, 800),
                (2200, 1900, 2700, 300),
            ],
            1,
        )
        for component, age in zip(THESIS_FARM["components"], ages, strict=True)
    ],
    "retires_in": 2920,
    "discount_rate": 0.07,
    "max_parts_per_trip": 4,
}


class OptimizeRequest(SearchOptions, Farm):
    """A farm, and the strategies whose best policies to find."""

    model_config = ConfigDict(json_schema_extra={"examples": [THESIS_FARM]})


class EvaluateRequest(SimulationOptions, Farm):
    """A farm, and the policies to price on it."""

    model_config = ConfigDict(json_schema_extra={"examples": [THESIS_FARM | {"policies": THESIS_POLICIES}]})

    policies: Annotated[list[Policy], Field(min_length=1, max_length=MAX_POLICIES)]
    """The policies. The `name` and `parameters` of an optimised strategy, or a plan's `policy`, do as they stand."""


class ScheduleRequest(AgeingFarm):
    """A farm's installed parts, the time that it has left, and the limits on its work."""

    model_config = ConfigDict(json_schema_extra={"examples": [AGEING_FARM]})


class ScheduleJob(Job[Schedule]):
    """A search for the work that costs least until retirement."""


class OptimizeJob(Job[Optimisation]):
    """A search for the best maintenance policy."""


class EvaluateJob(Job[Evaluation]):
    """A pricing of given maintenance policies."""
