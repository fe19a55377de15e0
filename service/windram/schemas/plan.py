"""The request and results of the plan routes."""

from typing import TYPE_CHECKING, Annotated, Any

from pydantic import ConfigDict, Field, create_model

from windram.fleet.plan.options import PlanCosts, PlannedComponent, PlanOptions
from windram.fleet.plan.results import Plan
from windram.methods.maintenance.farm import MAX_COMPONENTS
from windram.model import Input, TimeUnit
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


class SavedCosts(PlanCosts):
    """A plan's request without `as_of`, `conditions` and `save_as_latest`, kept for the plans that follow."""

    model_config = ConfigDict(json_schema_extra={"examples": [DEMO_COSTS]})


class WholePlanRequest(PlanOptions):
    """A plan's request once the saved costs are filled in."""

    save_as_latest: Annotated[bool, Field(strict=True)] = True
    """Whether this becomes the fleet's latest plan. False tries something out, and leaves the work list as it is."""


class PlanJobRequest(WholePlanRequest):
    fleet: FleetId
    """Id of the fleet."""


if TYPE_CHECKING:
    _PlanFields = Input
else:
    # The fields alone: checks across them must wait until the saved costs are filled in.
    _PlanFields = create_model(
        "PlanFields",
        __base__=Input,
        **{name: (field.annotation, field) for name, field in WholePlanRequest.model_fields.items()},
    )


class PlanRequest(_PlanFields):
    """The request of `/maintenance/optimize`, with lives and turbines taken from the records.

    Without `components`, the fleet's saved costs fill in every field that is left out.
    """

    model_config = ConfigDict(json_schema_extra={"examples": [DEMO_COSTS]})

    time_unit: TimeUnit | None = None
    """Unit of every age, interval and rate; a year has 365 days. With saved costs, leave it out or repeat theirs."""
    components: Annotated[list[PlannedComponent], Field(min_length=1, max_length=MAX_COMPONENTS)] | None = None
    """The kinds of part to plan for, with their costs. Leave it out to use the fleet's saved costs."""


class PlanResult(Plan):
    """A policy chosen from a fleet's records, with its work list and forecast."""

    fleet: str
    """Id of the fleet."""
    synthetic: bool
    """Whether its records are made up."""


class PlanJob(Job[PlanResult]):
    """The making of a plan."""
