"""What a planner gives: costs, and what is known beyond the records."""

from typing import Annotated, Self

from pydantic import Field, field_validator, model_validator

from windram.fleet.names import name_key
from windram.methods.maintenance.farm import (
    MAX_COMPONENTS,
    MAX_COUNT,
    MAX_TURBINES,
    SHAPE_RANGE,
    ComponentCosts,
    FarmCosts,
    PartLife,
)
from windram.methods.maintenance.optimise import SearchOptions
from windram.methods.maintenance.remaining_life.farm import DiscountRate, DowntimeHours, PartsPerTrip
from windram.methods.maintenance.strategies import Policy
from windram.model import HOURS_PER_UNIT, HOURS_PER_YEAR, WHOLE, Fraction, Input, Name, NonNegative, Positive, Timestamp

LONGEST_HORIZON_YEARS = 30
MAX_CONDITIONS = 1000


class PriorCentre(Input):
    """The Weibull life that you expect of such parts. The prior spreads widely around it, and records overrule it."""

    shape: Annotated[float, Field(strict=True, ge=0.3, le=10)] | None = None
    """Without unit; by default 1.8, which is mild wear."""
    scale: Annotated[float, Field(strict=True, ge=1e-6, le=1e12)] | None = None
    """Age by which 63.2% have failed, in `time_unit`; by default 20 years, which suits a major component."""


class Condition(Input):
    """What vibration, oil or an inspection says of one installed part."""

    turbine: Name
    """The turbine."""
    component: Name
    """The component, one of `components`."""
    position: Name | None = None
    """Which of several parts of that kind in the turbine."""
    failure_probability: Fraction
    """Probability that it fails within the horizon if it is left alone. It takes the place of what its age says."""


class PlannedComponent(ComponentCosts):
    """One kind of part to plan for. Its `name` is that in the failure records, in any letter case."""

    life: PartLife | None = None
    """A life known from elsewhere, in `time_unit`, to use where the records hold too few failures."""
    fixed_shape: Annotated[float, Field(strict=True, ge=SHAPE_RANGE[0], le=SHAPE_RANGE[1])] | None = None
    """A Weibull shape known from like parts, without unit, to use where the records hold too few failures."""
    always_use_given: Annotated[bool, Field(strict=True)] = False
    """Use `life` or `fixed_shape` however many failures there are."""
    count: Annotated[int, Field(strict=True, ge=1, le=MAX_COUNT), WHOLE] | None = None
    """Number of such parts in each turbine, for a fleet that does not declare it in `component_counts`."""
    prior: PriorCentre | None = None
    """What to expect of such parts before the records are read. It matters where few have failed."""
    repair_cost: NonNegative | None = None
    """Whole cost of one unplanned repair, in money; by default the mean of the costs on record."""
    failure_downtime_hours: DowntimeHours = 0.0
    """Hours for which a failure stops the turbine. Leave it out if `failure_cost` holds the lost production."""
    preventive_downtime_hours: DowntimeHours = 0.0
    """Hours for which a preventive replacement stops the turbine."""

    @model_validator(mode="after")
    def _gives_one_thing(self) -> Self:
        if self.life and self.fixed_shape:
            raise ValueError("give `life` or `fixed_shape`, not both")
        if self.always_use_given and not (self.life or self.fixed_shape):
            raise ValueError("`always_use_given` needs a `life` or a `fixed_shape`")
        return self


class PlanCosts(SearchOptions, FarmCosts):
    """The costs and limits of a plan, which hold from one day to the next."""

    downtime_cost_rate: NonNegative | None = None
    """Production lost by one stopped turbine, in money per `time_unit`. It prices the components' hours of downtime,
    by default at the value that the fleet's production shows. Given here, it also lets `batched_corrective` compete."""
    components: Annotated[list[PlannedComponent], Field(min_length=1, max_length=MAX_COMPONENTS)]
    """The kinds of part to plan for, with their costs."""
    turbines: Annotated[int, Field(strict=True, ge=1, le=MAX_TURBINES), WHOLE] | None = None
    """Number of turbines that you expect in service. The records decide; a difference brings a warning."""
    horizon: Positive | None = None
    """How far the work list and the forecast reach, in `time_unit`; by default a year, and 30 years at most."""
    current_policy: Policy | None = None
    """What you do today, as `/maintenance/evaluate` takes it, to compare the plan with."""
    service_level: Annotated[float, Field(strict=True, ge=0.5, le=0.995)] = 0.95
    """Probability with which the spares of each component should last the horizon."""
    min_failures: Annotated[int, Field(strict=True, ge=2, le=1_000_000), WHOLE] = 5
    """Fewest failures from which a component's `life` is fitted, and a life or shape that you give is set aside."""
    retires_at: Timestamp | None = None
    """When every turbine retires; by default each one's `decommissioned_at`."""
    discount_rate: DiscountRate | None = None
    """Yearly rate at which later costs count less, such as 0.07."""
    max_parts_per_trip: PartsPerTrip | None = None
    """Most preventive replacements on one trip."""
    annual_preventive_budget: NonNegative | None = None
    """Most money a year for preventive parts, their access, and trips that no failure caused."""

    @field_validator("components")
    @classmethod
    def _names_differ(cls, components: list[PlannedComponent]) -> list[PlannedComponent]:
        names = [name_key(component.name) for component in components]
        if repeated := [component.name for component in components if names.count(name_key(component.name)) > 1]:
            raise ValueError(f"{repeated[0]!r} is listed twice; use `count` for several parts of one kind")
        return components

    @model_validator(mode="after")
    def _horizon_is_in_reach(self) -> Self:
        if self.span > LONGEST_HORIZON_YEARS * self.year:
            raise ValueError(f"`horizon` may be at most {LONGEST_HORIZON_YEARS * self.year:,.0f} {self.time_unit}")
        return self

    @property
    def year(self) -> float:
        """In `time_unit`."""
        return HOURS_PER_YEAR / HOURS_PER_UNIT[self.time_unit]

    @property
    def span(self) -> float:
        """The horizon, in `time_unit`."""
        return self.horizon or self.year


class PlanOptions(PlanCosts):
    """The request of `/maintenance/optimize`, with lives and turbines taken from the records."""

    as_of: Timestamp | None = None
    """When the plan starts; by default the end of observation. Records from then on are not read."""
    conditions: Annotated[list[Condition], Field(max_length=MAX_CONDITIONS)] = []
    """What you know of single parts, beyond their age."""
