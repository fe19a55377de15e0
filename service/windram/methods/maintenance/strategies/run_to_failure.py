"""A trip for each failure, and nothing else."""

from typing import Literal, Self

from windram.methods.maintenance.farm import Farm
from windram.methods.maintenance.long_run.plots import Plots
from windram.methods.maintenance.long_run.search import Optimum
from windram.methods.maintenance.long_run.study import Study
from windram.methods.maintenance.long_run.trials import Steps, at_once
from windram.methods.maintenance.options import SimulationOptions
from windram.methods.maintenance.rules import AnyRule
from windram.methods.maintenance.rules.age import never
from windram.methods.maintenance.strategies.base import Strategy
from windram.model import Input


class NoParameters(Input):
    """There is nothing to choose."""


class RunToFailure(Strategy):
    """A trip for each failure, and no preventive work."""

    name: Literal["run_to_failure"]
    """Names the strategy."""
    parameters: NoParameters = NoParameters()
    """None."""

    def rule(self, farm: Farm, options: SimulationOptions) -> AnyRule:
        return never(farm)

    @classmethod
    def idle(cls, farm: Farm) -> Self:
        return cls.of()

    @classmethod
    def search(cls, study: Study) -> Steps[Optimum[Self]]:
        return at_once(Optimum(cls.of()))

    def plots(self, study: Study) -> Steps[Plots]:
        return at_once(Plots())
