"""No preventive work; one trip repairs a batch of stopped turbines."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from windram.methods.maintenance.activity import Activity, corrective
from windram.methods.maintenance.farm import Farm
from windram.methods.maintenance.long_run.kernels import run_batches
from windram.methods.maintenance.long_run.parts import Installed, Mask, in_service
from windram.methods.maintenance.long_run.tally import Tally
from windram.methods.maintenance.rules.age import never
from windram.methods.maintenance.rules.base import Due, Pace, SimulatedRule, new_sums
from windram.model import FloatArray

SECONDS_PER_FAILURE = 110e-9
SECONDS_PER_PART_SCANNED = 2e-9


class BatchRule(SimulatedRule):
    rule: Literal["batch"] = "batch"
    failures: int

    def maintained(self, farm: Farm) -> Mask:
        return never(farm).maintained(farm)

    def formula(self, farm: Farm) -> Activity | None:
        """Ding's Eq. 5-1: while i turbines are down, the next failure takes 1 / (rate × the turbines running)."""
        if self.pace(farm):
            return None
        stopped = np.arange(self.failures)
        downtime = (stopped / (farm.turbines - stopped)).sum() / farm.unmaintained_failure_rates.sum()
        return self._long_run(farm, float(downtime))

    def pace(self, farm: Farm) -> Pace | None:
        if self.failures == 1 or all(component.has_constant_hazard for component in farm.components):
            return None
        parts = farm.parts_per_turbine
        return Pace(
            farm.turbines * parts, SECONDS_PER_FAILURE + parts * SECONDS_PER_PART_SCANNED, farm.turbines * parts
        )

    def simulate(self, farm: Farm, stretches: Sequence[float], rng: np.random.Generator) -> list[Tally]:
        installed = in_service(farm, farm.turbines, np.full(len(farm.components), np.inf), rng)
        tallies, now = [], 0.0
        for failures in stretches:
            sums, most_trips = new_sums(farm), float(math.ceil(failures / self.failures))
            end, *totals = run_batches(installed.parts, installed.lives, sums, self.failures, now, np.inf, most_trips)
            tallies.append(Tally.of(sums, (end - now) * farm.turbines, *totals))
            now = end
        return tallies

    def estimate(self, farm: Farm, tally: Tally) -> Activity:
        return self._long_run(farm, tally.downtime / tally.trips)

    def run_horizon(self, farm: Farm, installed: Installed, horizon: float) -> Activity:
        sums = new_sums(farm)
        _, trips, _, downtime = run_batches(installed.parts, installed.lives, sums, self.failures, 0.0, horizon, np.inf)
        return corrective(sums["failures"], trips, downtime)

    def due(self, farm: Farm, ages: FloatArray) -> Due:
        return never(farm).due(farm, ages)

    def shortest_cycles(self, farm: Farm) -> FloatArray:
        return farm.mean_lives

    def _long_run(self, farm: Farm, downtime_per_trip: float) -> Activity:
        """A running turbine fails at a known long-run rate, so the downtime is all that a simulation need find."""
        rates = farm.unmaintained_failure_rates
        running_time_per_trip = self.failures / float(rates.sum())
        trips = 1 / (running_time_per_trip + downtime_per_trip)
        return corrective(rates * running_time_per_trip * trips, trips, downtime_per_trip * trips)
