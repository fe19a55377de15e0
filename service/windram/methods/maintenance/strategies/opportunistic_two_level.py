"""Each failure's trip gives an imperfect action from one age, and a replacement from another (Ding, strategy 2.3)."""

import itertools
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import model_validator

from windram.methods.maintenance.farm import Farm
from windram.methods.maintenance.long_run.plots import Slider
from windram.methods.maintenance.long_run.search import Dimension, Space, rounded
from windram.methods.maintenance.long_run.study import Study
from windram.methods.maintenance.options import SimulationOptions
from windram.methods.maintenance.rules import AnyRule
from windram.methods.maintenance.strategies.base import (
    AGE_REDUCTION,
    AGE_REDUCTION_GRID,
    AgeReduction,
    PreventiveParameters,
    SimulatedStrategy,
    imperfect_action,
    left_out,
)
from windram.methods.maintenance.strategies.opportunistic import threshold_dimension, threshold_rule, threshold_subsets
from windram.model import NonNegative

# The upper threshold as a multiple of the lower. The ends are `opportunistic` and, nearly, `opportunistic_imperfect`.
SPREAD = Dimension(lowest=1.0, highest=30.0, step=1.25)


class TwoLevelParameters(PreventiveParameters):
    """The ages from which a trip works on a part, and from which it replaces it."""

    lower_threshold: NonNegative | None
    """Age from which a part gets an imperfect action, as a share of its mean life; null is never."""
    upper_threshold: NonNegative | None
    """Age from which a part is replaced instead, as a share of its mean life; null is never."""
    age_reduction: AgeReduction
    """Share of a part's age that an imperfect action takes away."""

    @model_validator(mode="after")
    def _thresholds_rise(self) -> Self:
        if None not in (self.lower_threshold, self.upper_threshold) and self.first_threshold != self.lower_threshold:
            raise ValueError("`upper_threshold` may not lie below `lower_threshold`")
        return self

    @property
    def first_threshold(self) -> float | None:
        return min((age for age in (self.lower_threshold, self.upper_threshold) if age is not None), default=None)


class OpportunisticTwoLevel(SimulatedStrategy):
    """On each failure's trip, give an imperfect action to the parts between two ages, and replace the older ones."""

    imperfect: ClassVar[bool] = True

    name: Literal["opportunistic_two_level"]
    """Names the strategy."""
    parameters: TwoLevelParameters
    """What the strategy leaves to choose."""

    def rule(self, farm: Farm, options: SimulationOptions) -> AnyRule:
        given = self.parameters
        depth = 1.0 if given.first_threshold == given.upper_threshold else given.age_reduction
        action = imperfect_action(depth, options)
        return threshold_rule(farm, given.included(farm), given.first_threshold, given.upper_threshold, action)

    @classmethod
    def idle(cls, farm: Farm) -> Self:
        return cls.of(lower_threshold=None, upper_threshold=None, age_reduction=1.0)

    @classmethod
    def space(cls, study: Study) -> Space[Self]:
        lower = threshold_dimension(study, "lower_threshold")
        thresholds = np.geomspace(lower.lowest, lower.highest, 9)
        replacing = itertools.product(thresholds, [SPREAD.lowest], AGE_REDUCTION_GRID[-2:-1])
        return Space(
            [lower, SPREAD, AGE_REDUCTION],
            [*replacing, *itertools.product(thresholds[:-1], (1.6, 4), AGE_REDUCTION_GRID[:-1])],
            threshold_subsets(study),
            lambda point, included: cls.of(
                lower_threshold=point[0],
                upper_threshold=rounded(point[0] * point[1]),
                age_reduction=point[2],
                excluded_components=left_out(study.farm, included),
            ),
        )

    def sliders(self, farm: Farm) -> list[Slider[Self]]:
        lower, upper = self.parameters.lower_threshold, self.parameters.upper_threshold
        assert lower is not None and upper is not None
        return [
            self.slider("lower_threshold", highest=upper),
            self.age_reduction_slider(),
            self.slider("upper_threshold", lowest=lower),
        ]
