"""Each part is replaced at a fixed age, on a trip of its own."""

from typing import Literal

import numpy as np

from windram.methods.maintenance.activity import Activity
from windram.methods.maintenance.farm import Farm
from windram.methods.maintenance.long_run.kernels import run_schedule
from windram.methods.maintenance.long_run.parts import Installed, Mask, kind_of_each_part
from windram.methods.maintenance.rules.base import Action, Ages, Due, Rule, Work, age_limits, ages_array, new_sums
from windram.model import FloatArray


class AgeRule(Rule):
    rule: Literal["age"] = "age"
    ages: Ages

    def maintained(self, farm: Farm) -> Mask:
        return np.isfinite(ages_array(self.ages))

    def formula(self, farm: Farm) -> Activity:
        hazards = np.array(
            [part.life.cumulative_hazard(age) for part, age in zip(farm.components, ages_array(self.ages), strict=True)]
        )
        renewals = farm.counts / self.shortest_cycles(farm)
        return _on_own_trips(-np.expm1(-hazards) * renewals, np.exp(-hazards) * renewals)

    def run_horizon(self, farm: Farm, installed: Installed, horizon: float) -> Activity:
        sums, limits = new_sums(farm), age_limits(ages_array(self.ages), np.inf, 0.0)
        run_schedule(installed.parts, installed.lives, limits, sums, Action().for_kernel, 0.0, horizon, np.inf, np.inf)
        return _on_own_trips(sums["failures"], sums["actions"])

    def due(self, farm: Farm, ages: FloatArray) -> Due:
        due_in = np.maximum(ages_array(self.ages)[kind_of_each_part(farm)] - ages, 0)
        return Due(due_in, due_in, np.where(due_in == 0, Work.REPLACEMENT, Work.NOTHING))

    def shortest_cycles(self, farm: Farm) -> FloatArray:
        return np.array(
            [
                part.life.mean_life if age is None else part.life.restricted_mean(age)
                for part, age in zip(farm.components, self.ages, strict=True)
            ]
        )


def never(farm: Farm) -> AgeRule:
    """Every part runs to failure."""
    return AgeRule(ages=[None] * len(farm.components))


def _on_own_trips(failures: FloatArray, replacements: FloatArray) -> Activity:
    planned = float(replacements.sum())
    return Activity(failures, replacements, replacements, float(failures.sum()) + planned, planned)
