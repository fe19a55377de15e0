"""What the searches of all strategies on one farm share."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from windram.methods.maintenance.activity import run_to_failure
from windram.methods.maintenance.analytic.block_costs import BlockCosts
from windram.methods.maintenance.analytic.replacement_age import best_ages, component_cost_rate
from windram.methods.maintenance.farm import Farm
from windram.methods.maintenance.long_run.parts import Mask
from windram.methods.maintenance.long_run.trials import Length, Steps, Workload, plan_trial
from windram.methods.maintenance.options import SimulationOptions
from windram.methods.maintenance.rules import AnyRule
from windram.model import FloatArray

# At the default precision.
ROUGH = Length(renewals=12_000, cycles=9)
FINE = Length(renewals=50_000, cycles=18)
# Parts that together hold no more than this share of the possible saving are not worth a simulation's time.
NEGLIGIBLE_SAVING = 1e-3


class HasRule(Protocol):
    def rule(self, farm: Farm, options: SimulationOptions) -> AnyRule: ...


@dataclass(frozen=True)
class Study:
    farm: Farm
    options: SimulationOptions
    # How many times longer than usual its runs are.
    effort: float = 1.0
    workload: Workload = field(default_factory=Workload)

    def lengthened(self, effort: float) -> "Study":
        return replace(self, effort=effort)

    def costs(self, policies: Iterable[HasRule], length: Length, stream: int = 0) -> Steps[FloatArray]:
        """Cost rates on the same random numbers, so that differences between them are far surer than their level."""
        rules = [policy.rule(self.farm, self.options) for policy in policies]
        trials = [plan_trial(self.farm, rule, self._scaled(length), (0, stream)) for rule in rules]
        outcomes = (yield trials) if trials else []
        return np.array([outcome.cost_rate for outcome in outcomes])

    def seconds(self, policy: HasRule, length: Length) -> float:
        return plan_trial(self.farm, policy.rule(self.farm, self.options), self._scaled(length)).seconds

    def _scaled(self, length: Length) -> Length:
        scale = self.options.thoroughness
        return Length(length.renewals * max(scale, 0.25), length.cycles * max(scale, 1)).times(self.effort)

    @cached_property
    def run_to_failure_cost_rate(self) -> float:
        return run_to_failure(self.farm).cost(self.farm)

    @cached_property
    def free_ages(self) -> FloatArray:
        """Each component's best age with free trips and access. Where that is never, no rule can gain from it."""
        return best_ages(self.farm, extra_preventive_cost=0.0)

    @cached_property
    def age_range(self) -> tuple[FloatArray, FloatArray]:
        """Each component's best age with free trips: if access is free too, and if the part pays for it alone."""
        farm = self.farm
        # Trips come only with failures, so no smaller age makes a difference, and few parts live to be older.
        youngest = farm.mean_lives / 100
        oldest = np.maximum([component.life.quantile(0.999) for component in farm.components], youngest)
        with_access = best_ages(farm, extra_preventive_cost=farm.access_cost)
        return np.clip(self.free_ages, youngest, oldest), np.clip(with_access, youngest, oldest)

    @cached_property
    def block_costs(self) -> BlockCosts:
        return BlockCosts(self.farm, self.free_ages)

    @cached_property
    def worth_simulating(self) -> Mask:
        savings = np.array([self.saving(kind, age, access_cost=0.0) for kind, age in enumerate(self.free_ages)])
        order = np.argsort(savings)
        matters = np.empty(savings.size, bool)
        matters[order] = np.cumsum(savings[order]) > NEGLIGIBLE_SAVING * savings.sum()
        return matters & np.isfinite(self.free_ages)

    def saving(self, kind: int, ages: FloatArray, *, access_cost: float) -> FloatArray:
        """What replacing one component at those ages would save if trips were free; zero where it would not."""
        rates = component_cost_rate(self.farm, kind, ages, extra_preventive_cost=access_cost)
        return np.maximum(component_cost_rate(self.farm, kind, np.inf, extra_preventive_cost=0.0) - rates, 0)
