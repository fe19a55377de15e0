"""Each failure's trip gives an imperfect action to every part past a threshold (Ding, strategy 2.2)."""

import itertools
from typing import ClassVar, Literal, Self

import numpy as np

from windram.methods.maintenance.farm import Farm
from windram.methods.maintenance.long_run.plots import Slider
from windram.methods.maintenance.long_run.search import Space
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
from windram.methods.maintenance.strategies.opportunistic import (
    ThresholdParameters,
    threshold_dimension,
    threshold_rule,
    threshold_subsets,
)


class ImperfectThresholdParameters(ThresholdParameters):
    """The age from which a trip works on a part, and how deeply."""

    age_reduction: AgeReduction
    """Share of a part's age that an action takes away; 1 is a replacement."""


class OpportunisticImperfect(SimulatedStrategy):
    """On each failure's trip, give an imperfect action to every part older than `threshold` × its mean life."""

    imperfect: ClassVar[bool] = True

    name: Literal["opportunistic_imperfect"]
    """Names the strategy."""
    parameters: ImperfectThresholdParameters
    """What the strategy leaves to choose."""

    def rule(self, farm: Farm, options: SimulationOptions) -> AnyRule:
        action = imperfect_action(self.parameters.age_reduction, options)
        return threshold_rule(farm, self.parameters.included(farm), self.parameters.threshold, None, action)

    @classmethod
    def idle(cls, farm: Farm) -> Self:
        return cls.of(threshold=None, age_reduction=1.0)

    @classmethod
    def space(cls, study: Study) -> Space[Self]:
        thresholds = threshold_dimension(study, "threshold")
        return Space(
            [thresholds, AGE_REDUCTION],
            list(itertools.product(np.geomspace(thresholds.lowest, thresholds.highest, 9), AGE_REDUCTION_GRID)),
            threshold_subsets(study),
            lambda point, included: cls.of(
                threshold=point[0], age_reduction=point[1], excluded_components=left_out(study.farm, included)
            ),
        )

    def sliders(self, farm: Farm) -> list[Slider[Self]]:
        return [self.slider("threshold"), self.age_reduction_slider()]
