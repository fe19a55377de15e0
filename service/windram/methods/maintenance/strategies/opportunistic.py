"""Each failure's trip replaces every part past one share of its mean life (Ding, strategy 2.1)."""

from typing import Literal, Self

import numpy as np

from windram.methods.maintenance.farm import Farm
from windram.methods.maintenance.long_run.parts import Mask
from windram.methods.maintenance.long_run.plots import Slider
from windram.methods.maintenance.long_run.search import Dimension, Space, distinct_subsets
from windram.methods.maintenance.long_run.study import Study
from windram.methods.maintenance.options import SimulationOptions
from windram.methods.maintenance.rules import AnyRule
from windram.methods.maintenance.rules.base import Action, ages_list
from windram.methods.maintenance.rules.opportunity import OpportunityRule
from windram.methods.maintenance.strategies.base import PreventiveParameters, SimulatedStrategy, left_out
from windram.model import NonNegative


class ThresholdParameters(PreventiveParameters):
    """The age from which a trip works on a part."""

    threshold: NonNegative | None
    """That age, as a share of the part's mean life; null is never."""


class Opportunistic(SimulatedStrategy):
    """On each failure's trip, replace every part in the farm that is older than `threshold` × its mean life."""

    name: Literal["opportunistic"]
    """Names the strategy."""
    parameters: ThresholdParameters
    """What the strategy leaves to choose."""

    def rule(self, farm: Farm, options: SimulationOptions) -> AnyRule:
        threshold = self.parameters.threshold
        return threshold_rule(farm, self.parameters.included(farm), threshold, threshold, Action())

    @classmethod
    def idle(cls, farm: Farm) -> Self:
        return cls.of(threshold=None)

    @classmethod
    def space(cls, study: Study) -> Space[Self]:
        thresholds = threshold_dimension(study, "threshold")
        return Space(
            [thresholds],
            [[threshold] for threshold in np.geomspace(thresholds.lowest, thresholds.highest, 16)],
            threshold_subsets(study),
            lambda point, included: cls.of(threshold=point[0], excluded_components=left_out(study.farm, included)),
        )

    def sliders(self, farm: Farm) -> list[Slider[Self]]:
        return [self.slider("threshold")]


def threshold_rule(
    farm: Farm, included: Mask, act_from: float | None, replace_from: float | None, action: Action
) -> OpportunityRule:
    ages, replacement_ages = (
        ages_list(np.where(included, farm.mean_lives * (np.inf if threshold is None else threshold), np.inf))
        for threshold in (act_from, replace_from)
    )
    return OpportunityRule(visit_ages=ages, companion_ages=ages, replacement_ages=replacement_ages, action=action)


def threshold_dimension(study: Study, name: str) -> Dimension:
    """From well below the earliest that any part would choose for itself, as trips may be rare, to past the latest."""
    worthwhile = study.worth_simulating
    earliest, latest = (ages[worthwhile] / study.farm.mean_lives[worthwhile] for ages in study.age_range)
    return Dimension(float(earliest.min()) / 10, float(latest.max()) * 1.5, step=1.25, open_below=name)


def threshold_subsets(study: Study) -> list[Mask]:
    """All that may gain, and those that gain at the best shared threshold with access shared, or paid by each."""
    farm, worthwhile, span = study.farm, study.worth_simulating, threshold_dimension(study, "threshold")
    ages = np.outer(farm.mean_lives, np.geomspace(span.lowest, span.highest, 60))
    subsets = [worthwhile]
    for access_cost in (0.0, farm.access_cost):
        savings = np.array([study.saving(kind, at, access_cost=access_cost) for kind, at in enumerate(ages)])
        subsets.append(worthwhile & (savings[:, (worthwhile @ savings).argmax()] > 0))
    return distinct_subsets(*subsets)
