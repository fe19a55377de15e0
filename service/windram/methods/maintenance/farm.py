"""A farm of like turbines, each its components in series, and what work on it costs."""

from typing import Annotated

import numpy as np
from pydantic import AfterValidator, Field, field_validator

from windram.errors import InvalidInputError
from windram.methods.lives import Life
from windram.model import WHOLE, FloatArray, Input, Name, NonNegative, TimeUnit

MAX_TURBINES = 10_000
MAX_COMPONENTS = 100
MAX_COUNT = 1000
SHAPE_RANGE = (0.1, 1000.0)
SIGMA_RANGE = (0.001, 4.0)
MEAN_LIFE_RANGE = (1e-20, 1e20)
_PARAMETER_RANGES = {"shape": SHAPE_RANGE, "sigma": SIGMA_RANGE}


def _within_range(life: Life) -> Life:
    checks = [
        (f"`{name}`", value, _PARAMETER_RANGES[name])
        for constituent in life.constituents
        for name, value in constituent
        if name in _PARAMETER_RANGES
    ]
    means = [constituent.mean_life for constituent in life.constituents]
    checks += [
        ("the mean life", mean, MEAN_LIFE_RANGE) for mean in (min(means), life.mean_life if life.ends else max(means))
    ]
    for what, value, (lowest, highest) in checks:
        if not lowest <= value <= highest:
            raise ValueError(f"to plan maintenance, {what} must lie between {lowest:g} and {highest:g}")
    return life


PartLife = Annotated[Life, AfterValidator(_within_range)]


class ComponentCosts(Input):
    """What work on one kind of part costs."""

    name: Name
    """Name of the component."""
    failure_cost: NonNegative
    """Cost of replacing one failed part, without the trip, in money."""
    preventive_cost: NonNegative | None = None
    """Cost of replacing one working part, without trip and access, in money. Without it the part runs to failure."""


class Component(ComponentCosts):
    """One kind of part, found in every turbine."""

    life: PartLife
    """Life of a new part, in `time_unit`."""
    count: Annotated[int, Field(strict=True, ge=1, le=MAX_COUNT), WHOLE] = 1
    """Number of such parts in each turbine."""

    @property
    def has_constant_hazard(self) -> bool:
        return self.life.has_constant_hazard


class FarmCosts(Input):
    """The costs that belong to no one component."""

    time_unit: TimeUnit
    """Unit of every age, interval and rate; a year has 365 days."""
    mobilisation_cost: NonNegative = 0.0
    """Cost of each trip to the farm, in money."""
    access_cost: NonNegative = 0.0
    """Cost of each turbine that gets preventive work on a trip, in money."""
    downtime_cost_rate: NonNegative | None = None
    """Production lost by one stopped turbine, in money per `time_unit`. Only `batched_corrective` needs it."""


class Farm(FarmCosts):
    """Like turbines that share their trips."""

    turbines: Annotated[int, Field(strict=True, ge=1, le=MAX_TURBINES), WHOLE] = 1
    """Number of turbines."""
    components: Annotated[list[Component], Field(min_length=1, max_length=MAX_COMPONENTS)]
    """The kinds of part in each turbine. A failure of any part stops the turbine."""

    @field_validator("components")
    @classmethod
    def _names_differ(cls, components: list[Component]) -> list[Component]:
        names = [component.name for component in components]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"{repeated[0]!r} is listed twice; use `count` for several parts of one kind")
        return components

    @property
    def names(self) -> list[str]:
        return [component.name for component in self.components]

    @property
    def counts(self) -> FloatArray:
        return np.array([component.count for component in self.components], dtype=np.float64)

    @property
    def parts_per_turbine(self) -> int:
        return sum(component.count for component in self.components)

    @property
    def mean_lives(self) -> FloatArray:
        return np.array([component.life.mean_life for component in self.components])

    @property
    def unmaintained_failure_rates(self) -> FloatArray:
        """Failures of each component per running turbine and time unit, with no preventive work."""
        return self.counts / self.mean_lives

    @property
    def failure_costs(self) -> FloatArray:
        return np.array([component.failure_cost for component in self.components])

    @property
    def preventive_costs(self) -> FloatArray:
        """Zero for a part that has none, since no rule touches it."""
        return np.array([component.preventive_cost or 0.0 for component in self.components])


def check_lives_end(farm: Farm) -> None:
    """Over endless time, every position ends up with a part that never fails, and any policy seems to cost nothing."""
    for index, component in enumerate(farm.components):
        if not component.life.ends:
            raise InvalidInputError(
                "life_never_ends",
                f"By its life, {100 * component.life.never_failing_share:.3g}% of the parts {component.name!r} never "
                "fail, so it has no long-run cost. Add the sound parts' life as a further population, so that the "
                "shares add up to 1, or plan until retirement with /maintenance/schedule.",
                pointer=f"/components/{index}/life",
            )
