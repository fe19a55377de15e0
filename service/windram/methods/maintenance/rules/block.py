"""At a fixed interval, one trip works on the included parts of every turbine."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from windram.methods.maintenance.activity import Activity
from windram.methods.maintenance.analytic.renewal import expected_failures
from windram.methods.maintenance.farm import Farm
from windram.methods.maintenance.long_run.kernels import run_schedule
from windram.methods.maintenance.long_run.parts import Installed, Mask, in_service, kind_of_each_part
from windram.methods.maintenance.long_run.tally import Tally
from windram.methods.maintenance.rules.base import Action, Due, Pace, SimulatedRule, Work, age_limits, new_sums
from windram.model import FloatArray

SECONDS_PER_EVENT = 30e-9


class BlockRule(SimulatedRule):
    rule: Literal["block"] = "block"
    interval: float
    included: list[bool]
    action: Action = Action()

    def maintained(self, farm: Farm) -> Mask:
        return np.array(self.included)

    def formula(self, farm: Farm) -> Activity | None:
        if self.action.depth < 1:
            return None
        failures = [
            component.count * expected_failures(component.life, self.interval) / self.interval if included else 0.0
            for component, included in zip(farm.components, self.included, strict=True)
        ]
        return self._long_run(farm, np.array(failures))

    def pace(self, farm: Farm) -> Pace | None:
        if self.action.depth == 1:
            return None
        renewals = self._renewals_per_campaign(farm)
        return Pace(renewals / self.action.depth, SECONDS_PER_EVENT / self.action.depth, farm.parts_per_turbine)

    def simulate(self, farm: Farm, stretches: Sequence[float], rng: np.random.Generator) -> list[Tally]:
        # Turbines share only the trips, which are known, so one turbine's included parts stand for the farm.
        installed = in_service(farm, 1, np.full(len(self.included), self.interval / self.action.depth), rng)
        installed = Installed(installed.parts.compress(self._included_parts(farm), axis=1), installed.lives)
        tallies, now, per_campaign = [], 0.0, self._renewals_per_campaign(farm)
        for renewals in stretches:
            length = math.ceil(renewals / per_campaign) * self.interval
            sums = self._run(farm, installed, now, now + length, now + self.interval / 2)
            tallies.append(Tally.of(sums, length, 0.0, 0.0, 0.0))
            now += length
        return tallies

    def estimate(self, farm: Farm, tally: Tally) -> Activity:
        return self._long_run(farm, tally.steadied_counts(farm.counts)[0] / tally.turbine_time)

    def run_horizon(self, farm: Farm, installed: Installed, horizon: float) -> Activity:
        first = self._next_campaign_in(farm, -installed.parts["born_at"])
        sums = self._run(farm, installed, 0.0, horizon, first)
        campaigns = float(sums["actions"].sum() / (farm.turbines * (farm.counts @ self.included)))
        trips = float(sums["failures"].sum()) + campaigns
        return Activity(sums["failures"], sums["actions"], self.action.work_in(sums), trips, campaigns * farm.turbines)

    def due(self, farm: Farm, ages: FloatArray) -> Due:
        due_in = np.where(self._included_parts(farm), np.full(ages.shape, self._next_campaign_in(farm, ages)), np.inf)
        work = Work.REPLACEMENT if self.action.depth == 1 else Work.IMPERFECT_ACTION
        return Due(due_in, due_in, np.where(due_in == 0, work, Work.NOTHING))

    def shortest_cycles(self, farm: Farm) -> FloatArray:
        return np.minimum(farm.mean_lives, np.where(self.included, self.interval, np.inf))

    def _next_campaign_in(self, farm: Farm, ages: FloatArray) -> float:
        """No campaign can have been more recent than the fitting of the oldest included part."""
        return max(0.0, self.interval - float(ages[:, self._included_parts(farm)].max()))

    def _included_parts(self, farm: Farm) -> Mask:
        return self.maintained(farm)[kind_of_each_part(farm)]

    def _renewals_per_campaign(self, farm: Farm) -> float:
        return float((farm.counts * (self.action.depth + self.interval / farm.mean_lives)) @ self.included)

    def _run(self, farm: Farm, installed: Installed, now: float, until: float, first_campaign_at: float) -> np.ndarray:
        never = np.full(len(self.included), np.inf)
        limits = age_limits(never, np.where(self.included, 0.0, never), 0.0 if self.action.depth == 1 else never)
        sums, action = new_sums(farm), self.action.for_kernel
        run_schedule(
            installed.parts, installed.lives, limits, sums, action, now, until, first_campaign_at, self.interval
        )
        return sums

    def _long_run(self, farm: Farm, included_failures: FloatArray) -> Activity:
        failures = np.where(self.included, included_failures, farm.unmaintained_failure_rates)
        actions = farm.counts * self.included / self.interval
        trips = float(failures.sum()) + 1 / (self.interval * farm.turbines)
        return Activity(failures, actions, actions * self.action.cost_share, trips, 1 / self.interval)
