"""An imperfect action on the whole farm at a fixed interval (Ding, section 6.5.3)."""

import itertools
from typing import ClassVar, Literal, Self

import numpy as np

from windram.methods.maintenance.farm import Farm
from windram.methods.maintenance.long_run.plots import Slider
from windram.methods.maintenance.long_run.search import Dimension, Space, distinct_subsets, rounded
from windram.methods.maintenance.long_run.study import Study
from windram.methods.maintenance.options import SimulationOptions
from windram.methods.maintenance.rules import AnyRule
from windram.methods.maintenance.strategies.base import (
    AGE_REDUCTION,
    AGE_REDUCTION_GRID,
    AgeReduction,
    SimulatedStrategy,
    imperfect_action,
    left_out,
)
from windram.methods.maintenance.strategies.block_replacement import BlockParameters


class ImperfectBlockParameters(BlockParameters):
    """How often the whole farm is worked on, and how deeply."""

    age_reduction: AgeReduction
    """Share of a part's age that an action takes away; 1 is a replacement."""


class BlockImperfect(SimulatedStrategy):
    """At a fixed interval, one trip gives every part an imperfect action. Failures between get their own trips."""

    imperfect: ClassVar[bool] = True

    name: Literal["block_imperfect"]
    """Names the strategy."""
    parameters: ImperfectBlockParameters
    """What the strategy leaves to choose."""

    def rule(self, farm: Farm, options: SimulationOptions) -> AnyRule:
        return self.parameters.rule_with(farm, imperfect_action(self.parameters.age_reduction, options))

    @classmethod
    def idle(cls, farm: Farm) -> Self:
        return cls.of(interval=None, age_reduction=1.0)

    @classmethod
    def space(cls, study: Study) -> Space[Self]:
        """Around block replacement's optimum. A lighter action needs a shorter interval, about in proportion."""
        farm, worthwhile = study.farm, study.worth_simulating
        interval, paying = study.block_costs.best()
        if not paying.any():
            interval = float(np.median(farm.mean_lives[worthwhile]))
        return Space(
            [Dimension(interval / 8, interval * 8, step=1.3, open_below="interval"), AGE_REDUCTION],
            list(itertools.product(interval * np.geomspace(1 / 4, 4, 7), AGE_REDUCTION_GRID)),
            distinct_subsets(worthwhile, worthwhile & paying),
            lambda point, included: cls.of(
                interval=rounded(point[0] * point[1]),
                age_reduction=point[1],
                excluded_components=left_out(farm, included),
            ),
        )

    def sliders(self, farm: Farm) -> list[Slider[Self]]:
        return [self.slider("interval", farm.time_unit), self.age_reduction_slider()]
