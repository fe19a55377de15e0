"""A farm as a caller of `/maintenance/schedule` describes it: its installed parts, its costs and its limits."""

from typing import Annotated

from pydantic import Field, field_validator

from windram.errors import InvalidInputError
from windram.methods.maintenance.farm import MAX_COMPONENTS, MAX_COUNT, ComponentCosts, FarmCosts, PartLife
from windram.methods.maintenance.remaining_life.grid import check_size
from windram.methods.maintenance.remaining_life.problem import Part, PartCosts, Problem
from windram.model import HOURS_PER_UNIT, HOURS_PER_YEAR, WHOLE, Input, Name, NonNegative, Positive, Seed

MAX_PARTS = 20_000

DiscountRate = Annotated[float, Field(strict=True, ge=0, le=1)]
PartsPerTrip = Annotated[int, Field(strict=True, ge=0, le=1_000_000), WHOLE]
DowntimeHours = Annotated[float, Field(strict=True, ge=0, le=1e6)]


class ScheduledComponent(ComponentCosts):
    """One kind of part."""

    life: PartLife
    """Life of a new part, in `time_unit`."""
    count: Annotated[int, Field(strict=True, ge=1, le=MAX_COUNT), WHOLE] | None = None
    """Most such parts in one turbine, as a check on `parts`, which says how many there are."""
    failure_downtime_hours: DowntimeHours = 0.0
    """Hours for which a failure stops the turbine. Leave it out if `failure_cost` holds the lost production."""
    preventive_downtime_hours: DowntimeHours = 0.0
    """Hours for which a preventive replacement stops the turbine."""


class InstalledPart(Input):
    """One part that is in service now."""

    turbine: Name
    """The turbine."""
    component: Name
    """The name of one of `components`."""
    position: Name | None = None
    """Which of several parts of that kind in the turbine."""
    age: NonNegative
    """Time that it has been in service, in `time_unit`."""


class AgeingFarm(FarmCosts):
    """A farm's installed parts, and the time that it has left."""

    downtime_cost_rate: NonNegative | None = None
    """Production lost by one stopped turbine, in money per `time_unit`. It prices the components' hours of downtime."""
    components: Annotated[list[ScheduledComponent], Field(min_length=1, max_length=MAX_COMPONENTS)]
    """The kinds of part, with their lives and costs."""
    parts: Annotated[list[InstalledPart], Field(min_length=1, max_length=MAX_PARTS)]
    """Every installed part, with its age."""
    retires_in: Positive
    """Time from now until the farm retires, in `time_unit`. Nothing is worth anything after that."""
    discount_rate: DiscountRate = 0.0
    """Yearly rate at which later costs count less, such as 0.07."""
    max_parts_per_trip: PartsPerTrip | None = None
    """Most preventive replacements on one trip."""
    annual_preventive_budget: NonNegative | None = None
    """Most money a year for preventive parts, their access, and trips that no failure caused. None is carried over."""
    seed: Seed = 0
    """Seed of the random numbers: the same request and seed give the same result."""

    @field_validator("components")
    @classmethod
    def _names_differ(cls, components: list[ScheduledComponent]) -> list[ScheduledComponent]:
        names = [component.name for component in components]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"{repeated[0]!r} is listed twice")
        return components


def problem_of(farm: AgeingFarm) -> Problem:
    """Raises what a schedule would refuse, without simulating."""
    _check_parts(farm)
    unit_hours = HOURS_PER_UNIT[farm.time_unit]
    hour_value = (farm.downtime_cost_rate or 0.0) / unit_hours
    numbers = {component.name: number for number, component in enumerate(farm.components)}
    problem = Problem(
        components=[
            PartCosts(
                name=component.name,
                failure_cost=component.failure_cost,
                preventive_cost=component.preventive_cost,
                failure_downtime_cost=component.failure_downtime_hours * hour_value,
                preventive_downtime_cost=component.preventive_downtime_hours * hour_value,
            )
            for component in farm.components
        ],
        parts=[
            Part(
                turbine=part.turbine,
                component=numbers[part.component],
                position=part.position,
                age=part.age,
                life=numbers[part.component],
                spare_life=numbers[part.component],
                retires_in=farm.retires_in,
            )
            for part in farm.parts
        ],
        lives=[[component.life for component in farm.components]],
        time_unit=farm.time_unit,
        horizon=HOURS_PER_YEAR / unit_hours,
        mobilisation_cost=farm.mobilisation_cost,
        access_cost=farm.access_cost,
        discount_rate=farm.discount_rate,
        max_parts_per_trip=farm.max_parts_per_trip,
        annual_preventive_budget=farm.annual_preventive_budget,
        seed=farm.seed,
    )
    check_size(problem)
    return problem


def _check_parts(farm: AgeingFarm) -> None:
    counts = {component.name: component.count for component in farm.components}
    positions: dict[tuple[str, str], set[str | None]] = {}
    for number, part in enumerate(farm.parts):
        pointer = f"/parts/{number}"
        if part.component not in counts:
            detail = f"{part.component!r} is not one of `components`."
            raise InvalidInputError("unknown_component", detail, pointer=f"{pointer}/component", choices=list(counts))
        taken = positions.setdefault((part.turbine, part.component), set())
        if part.position in taken:
            detail = (
                f"The {part.component} of {part.turbine!r} is listed twice in `parts`. If the turbine has several, "
                "give each its own `position`."
            )
            raise InvalidInputError("duplicate_part", detail, pointer=pointer)
        taken.add(part.position)
        if len(taken) > (counts[part.component] or MAX_PARTS):
            detail = f"{part.turbine!r} has more parts {part.component!r} in `parts` than that component's `count`."
            raise InvalidInputError("too_many_parts", detail, pointer=pointer)
