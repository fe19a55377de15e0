"""Each failure's trip enters the turbines with an old part, and replaces that part's ageing companions too."""

import itertools
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from windram.methods.maintenance.farm import MAX_COMPONENTS, Farm
from windram.methods.maintenance.long_run.parts import Mask
from windram.methods.maintenance.long_run.plots import Slider, values_around
from windram.methods.maintenance.long_run.search import Dimension, Space
from windram.methods.maintenance.long_run.study import Study
from windram.methods.maintenance.options import SimulationOptions
from windram.methods.maintenance.results import ParameterAxis
from windram.methods.maintenance.rules import AnyRule
from windram.methods.maintenance.rules.base import ages_list
from windram.methods.maintenance.rules.opportunity import OpportunityRule
from windram.methods.maintenance.strategies.base import PreventiveParameters, SimulatedStrategy, Strategy, left_out
from windram.model import FloatArray, Name, NonNegative

AgesByComponent = Annotated[dict[Name, NonNegative | None], Field(max_length=MAX_COMPONENTS)]

# The first grid: all ages scaled alike, and companions taken early by a share of the time between visits.
SCALES = (0.15, 0.3, 0.5, 0.7, 0.85, 1.0, 1.2)
HEAD_STARTS = (0.0, 0.25, 0.5, 0.75)


class GroupedParameters(PreventiveParameters):
    """The ages at which a part calls the crew into its turbine, and at which it is replaced once the crew is there."""

    visit_ages: AgesByComponent
    """Age by component from which a trip enters the part's turbine, in `time_unit`. Null, or no entry, is never."""
    companion_ages: AgesByComponent
    """Age by component from which a part in an entered turbine is replaced, in `time_unit`; at most its visit age.
    Null, or no entry, is its visit age."""

    @model_validator(mode="after")
    def _companions_come_first(self) -> Self:
        for name, companion in self.companion_ages.items():
            if companion is not None and (visit := self.visit_ages.get(name)) is not None and companion > visit:
                raise ValueError(f"the companion age of {name!r} may not lie above its visit age")
        return self

    def rule_with(self, farm: Farm, *, longest_wait: float | None) -> OpportunityRule:
        visit = self.by_component(farm, self.visit_ages)
        companion = ages_list(np.minimum(self.by_component(farm, self.companion_ages), visit))
        return OpportunityRule(
            visit_ages=ages_list(visit), companion_ages=companion, replacement_ages=companion, longest_wait=longest_wait
        )


class OpportunisticGrouped(SimulatedStrategy):
    """On each failure's trip, enter each turbine with a part past its visit age, and there replace every part past its
    companion age, so that they share the cost of access."""

    name: Literal["opportunistic_grouped"]
    """Names the strategy."""
    parameters: GroupedParameters
    """What the strategy leaves to choose."""

    def rule(self, farm: Farm, options: SimulationOptions) -> AnyRule:
        return self.parameters.rule_with(farm, longest_wait=None)

    @classmethod
    def idle(cls, farm: Farm) -> Self:
        return cls.of(visit_ages=dict.fromkeys(farm.names), companion_ages=dict.fromkeys(farm.names))

    @classmethod
    def space(cls, study: Study) -> Space[Self]:
        """A point is the visit ages of the components worth simulating, then their companion ages."""
        farm, worthwhile = study.farm, study.worth_simulating
        free, paid = (ages[worthwhile] for ages in study.age_range)

        def policy_at(point: list[float], included: Mask) -> Any:
            ages = np.full((2, included.size), np.inf)
            ages[:, worthwhile] = np.reshape(point, (2, -1))
            visit, companion = np.where(included, np.minimum.accumulate(ages), np.inf)
            return cls.of(
                visit_ages=dict(zip(farm.names, ages_list(visit), strict=True)),
                companion_ages=dict(zip(farm.names, ages_list(companion), strict=True)),
                excluded_components=left_out(farm, included),
            )

        def start(visit: FloatArray, scale: float, head_start: float) -> list[float]:
            companion = np.maximum(free - head_start * visit.min(), free / 5)
            return [*(scale * visit), *(scale * companion)]

        spans = list(zip(free, paid, strict=True))
        visits = [Dimension(early / 10, late * 3, step=1.2, open_below="visit_ages") for early, late in spans]
        companions = [Dimension(early / 50, late * 3, step=1.3) for early, late in spans]
        # A part that pays all of an access waits longer than one that shares it.
        grid = itertools.starmap(start, itertools.product((paid, np.sqrt(free * paid)), SCALES, HEAD_STARTS))
        return Space(visits + companions, list(grid), [worthwhile], policy_at)

    def sliders(self, farm: Farm) -> list[Slider[Self]]:
        return [scaling_slider("visit_ages"), scaling_slider("companion_ages")]


def scaling_slider(field: str) -> Slider[Any]:
    def scale(policy: Strategy, factor: float) -> Strategy:
        ages = getattr(policy.parameters, field)
        return policy.changed(**{field: {name: age and age * factor for name, age in ages.items()}})

    return Slider(ParameterAxis(parameter=f"{field}_factor", chosen=1.0, values=values_around(1.0)), scale)
