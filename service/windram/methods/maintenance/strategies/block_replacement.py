"""One trip renews the farm at a fixed interval (Ding, Eq. 6-25)."""

from typing import Literal, Self

import numpy as np

from windram.methods.maintenance.farm import Farm
from windram.methods.maintenance.long_run.plots import Plots, curve_of
from windram.methods.maintenance.long_run.search import Optimum
from windram.methods.maintenance.long_run.study import Study
from windram.methods.maintenance.long_run.trials import Steps, at_once
from windram.methods.maintenance.options import SimulationOptions
from windram.methods.maintenance.results import ParameterAxis
from windram.methods.maintenance.rules import AnyRule
from windram.methods.maintenance.rules.age import never
from windram.methods.maintenance.rules.base import Action
from windram.methods.maintenance.rules.block import BlockRule
from windram.methods.maintenance.strategies.age_replacement import CURVE_FACTORS
from windram.methods.maintenance.strategies.base import Duration, PreventiveParameters, Strategy, left_out


class BlockParameters(PreventiveParameters):
    """How often the whole farm is worked on."""

    interval: Duration | None
    """Time between two campaigns, in `time_unit`; null is never."""

    def rule_with(self, farm: Farm, action: Action) -> AnyRule:
        included = self.included(farm)
        if self.interval is None or not included.any():
            return never(farm)
        return BlockRule(interval=self.interval, included=included.tolist(), action=action)


class BlockReplacement(Strategy):
    """At a fixed interval, one trip replaces every part, whatever its age. Failures between get their own trips."""

    name: Literal["block_replacement"]
    """Names the strategy."""
    parameters: BlockParameters
    """What the strategy leaves to choose."""

    def rule(self, farm: Farm, options: SimulationOptions) -> AnyRule:
        return self.parameters.rule_with(farm, Action())

    @classmethod
    def idle(cls, farm: Farm) -> Self:
        return cls.of(interval=None)

    @classmethod
    def search(cls, study: Study) -> Steps[Optimum[Self]]:
        if np.isinf(study.free_ages).all():
            return at_once(Optimum(cls.idle(study.farm)))
        interval, included = study.block_costs.best()
        policy = cls.of(interval=interval, excluded_components=left_out(study.farm, included))
        return at_once(Optimum(policy, ["interval"] if interval <= study.block_costs.shortest_interval else []))

    def plots(self, study: Study) -> Steps[Plots]:
        chosen = self.parameters.interval
        assert chosen is not None
        values = chosen * CURVE_FACTORS
        axis = ParameterAxis(parameter="interval", unit=study.farm.time_unit, chosen=chosen, values=values.tolist())
        rates = study.block_costs.cost_rates(values, self.parameters.included(study.farm))
        return at_once(Plots([curve_of(axis, rates)]))
