"""Each part is replaced at its own best age, on a trip of its own."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field

from windram.methods.maintenance.analytic.replacement_age import best_ages, component_cost_rate, is_youngest_searched
from windram.methods.maintenance.farm import MAX_COMPONENTS, Farm
from windram.methods.maintenance.long_run.plots import Plots, curve_of
from windram.methods.maintenance.long_run.search import Optimum
from windram.methods.maintenance.long_run.study import Study
from windram.methods.maintenance.long_run.trials import Steps, at_once
from windram.methods.maintenance.options import SimulationOptions
from windram.methods.maintenance.results import ParameterAxis
from windram.methods.maintenance.rules import AnyRule
from windram.methods.maintenance.rules.age import AgeRule
from windram.methods.maintenance.rules.base import ages_list
from windram.methods.maintenance.strategies.base import Duration, PreventiveParameters, Strategy
from windram.model import Name

CURVE_FACTORS = 4.0 ** np.linspace(-1, 1, 81)


class AgeParameters(PreventiveParameters):
    """The age at which each component is replaced."""

    ages: Annotated[dict[Name, Duration | None], Field(max_length=MAX_COMPONENTS)]
    """Age at replacement by component, in `time_unit`. Null, or no entry, is never."""


class AgeReplacement(Strategy):
    """Each part is replaced at a fixed age. Each replacement is its own trip and access."""

    name: Literal["age_replacement"]
    """Names the strategy."""
    parameters: AgeParameters
    """What the strategy leaves to choose."""

    def rule(self, farm: Farm, options: SimulationOptions) -> AnyRule:
        return AgeRule(ages=ages_list(self.parameters.by_component(farm, self.parameters.ages)))

    @classmethod
    def idle(cls, farm: Farm) -> Self:
        return cls.of(ages=dict.fromkeys(farm.names))

    @classmethod
    def search(cls, study: Study) -> Steps[Optimum[Self]]:
        farm = study.farm
        ages = best_ages(farm, extra_preventive_cost=farm.mobilisation_cost + farm.access_cost)
        at_youngest = any(is_youngest_searched(part.life, age) for part, age in zip(farm.components, ages, strict=True))
        policy = cls.of(ages=dict(zip(farm.names, ages_list(ages), strict=True)))
        return at_once(Optimum(policy, ["ages"] if at_youngest else []))

    def plots(self, study: Study) -> Steps[Plots]:
        farm, curves = study.farm, []
        ages, extra = (
            self.parameters.by_component(farm, self.parameters.ages),
            farm.mobilisation_cost + farm.access_cost,
        )
        rates = [float(component_cost_rate(farm, *chosen, extra_preventive_cost=extra)) for chosen in enumerate(ages)]
        for kind in np.flatnonzero(np.isfinite(ages)).tolist():
            values = ages[kind] * CURVE_FACTORS
            axis = ParameterAxis(
                parameter="ages",
                component=farm.names[kind],
                unit=farm.time_unit,
                chosen=ages[kind],
                values=values.tolist(),
            )
            others = sum(rates[:kind] + rates[kind + 1 :])
            curves.append(curve_of(axis, others + component_cost_rate(farm, kind, values, extra_preventive_cost=extra)))
        return at_once(Plots(curves))
