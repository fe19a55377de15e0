"""What a schedule is made for: the installed parts, their lives, the costs and the limits.

Times count from now, in one unit. The route and the fleet's plan each check their own input and then build this.
"""

from windram.methods.lives import Life
from windram.model import HOURS_PER_UNIT, HOURS_PER_YEAR, Input, TimeUnit


class PartCosts(Input):
    """What work on one component costs, in money."""

    name: str
    failure_cost: float
    preventive_cost: float | None = None
    """Without it the part runs to failure."""
    failure_downtime_cost: float = 0.0
    preventive_downtime_cost: float = 0.0
    """Lost production counts in every cost, but not against the budget."""
    spares_run_to_failure: bool = False
    """Whether only the parts now installed may be replaced before they fail."""


class Part(Input):
    """One installed part."""

    turbine: str
    component: int
    """Index into `Problem.components`."""
    position: str | None = None
    age: float
    life: int
    """Index of its own life in each of `Problem.lives`."""
    spare_life: int
    """Index of the life of every part that takes its place."""
    retires_in: float
    failure_probability: float | None = None
    """A stated chance of failing within `Problem.horizon`, which overrules its age."""
    ordered_in: float | None = None
    """When a job that is already ordered will be done, whatever it is worth."""
    declined_for: float = 0.0
    """For how long it may not be replaced before it fails."""


class Problem(Input):
    """A farm's remaining life."""

    components: list[PartCosts]
    parts: list[Part]
    lives: list[list[Life]]
    """Equally probable draws of all the lives; one draw where they are known.

    Decisions go by each part's risk averaged over the draws, and each simulated future by one draw.
    """
    time_unit: TimeUnit
    horizon: float
    """How far the work list and the forecast reach."""
    mobilisation_cost: float = 0.0
    access_cost: float = 0.0
    discount_rate: float = 0.0
    max_parts_per_trip: int | None = None
    annual_preventive_budget: float | None = None
    seed: int = 0

    @property
    def year(self) -> float:
        return HOURS_PER_YEAR / HOURS_PER_UNIT[self.time_unit]

    @property
    def last_retirement(self) -> float:
        return max(part.retires_in for part in self.parts)

    @property
    def has_limits(self) -> bool:
        return self.max_parts_per_trip is not None or self.annual_preventive_budget is not None

    def without_limits(self) -> "Problem":
        return self.model_copy(update={"max_parts_per_trip": None, "annual_preventive_budget": None})
