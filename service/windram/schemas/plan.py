"""The request and results of the plan routes."""

from datetime import datetime
from typing import Annotated, Any

from pydantic import ConfigDict, Field

from windram.fleet.plan.options import PlanOptions
from windram.fleet.plan.results import Plan, WorkItem
from windram.model import Result
from windram.schemas.common import FleetId
from windram.schemas.jobs import Job

# The costs of Ding, chapter 6.
DEMO_COSTS: dict[str, Any] = {
    "time_unit": "days",
    "mobilisation_cost": 50_000,
    "access_cost": 7000,
    "components": [
        {"name": "rotor", "failure_cost": 112_000, "preventive_cost": 28_000},
        {"name": "main_bearing", "failure_cost": 60_000, "preventive_cost": 15_000},
        {"name": "gearbox", "failure_cost": 152_000, "preventive_cost": 38_000},
        {"name": "generator", "failure_cost": 100_000, "preventive_cost": 25_000},
    ],
}


class PlanRequest(PlanOptions):
    """The request of `/maintenance/optimize`, with lives and turbines taken from the records."""

    model_config = ConfigDict(json_schema_extra={"examples": [DEMO_COSTS]})

    save_as_latest: Annotated[bool, Field(strict=True)] = True
    """Whether this becomes the fleet's latest plan. False tries something out, and leaves the work list as it is."""


class PlanJobRequest(PlanRequest):
    fleet: FleetId
    """Id of the fleet."""


class PlanResult(Plan):
    """A policy chosen from a fleet's records, with its work list and forecast."""

    fleet: str
    """Id of the fleet."""
    synthetic: bool
    """Whether its records are made up."""


class PlanJob(Job[PlanResult]):
    """The making of a plan."""


class WorkList(Result):
    """The work of the latest plan."""

    as_of: datetime
    """When the plan starts."""
    horizon_end: datetime
    """When its horizon ends, exclusive."""
    items: list[WorkItem]
    """The parts that fall due within the horizon, the earliest first; with `include=all`, the others after them."""
