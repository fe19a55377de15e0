"""On each failure's trip, enter turbines with a part past its visit age, and work on its companions too."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from windram.methods.maintenance.activity import Activity, run_to_failure
from windram.methods.maintenance.farm import Farm
from windram.methods.maintenance.long_run.kernels import run_opportunities
from windram.methods.maintenance.long_run.parts import Installed, Mask, in_service, kind_of_each_part
from windram.methods.maintenance.long_run.tally import Tally, without_farm_residual
from windram.methods.maintenance.rules.base import (
    Action,
    Ages,
    Due,
    Pace,
    SimulatedRule,
    Work,
    age_limits,
    ages_array,
    new_sums,
)
from windram.model import FloatArray

SECONDS_PER_EVENT = 45e-9
SECONDS_PER_PART_SCANNED = 1.5e-9
# The turbines that a slot of the kernel's timing wheel holds on average. It affects only the speed.
TURBINES_PER_SLOT = 4.0


class OpportunityRule(SimulatedRule):
    """No companion age lies above its visit age. Below its replacement age, a part gets `action` instead."""

    rule: Literal["opportunity"] = "opportunity"
    visit_ages: Ages
    companion_ages: Ages
    replacement_ages: Ages
    action: Action = Action()
    # A part that has been past its visit age for this long gets a trip of its own.
    longest_wait: float | None = None

    def maintained(self, farm: Farm) -> Mask:
        return np.isfinite(ages_array(self.companion_ages)) & (not self._never_acts(farm))

    def formula(self, farm: Farm) -> Activity | None:
        return run_to_failure(farm) if self._never_acts(farm) else None

    def pace(self, farm: Farm) -> Pace | None:
        if self._never_acts(farm):
            return None
        limits, tracked = self._limits(), self._tracked(farm)
        shortest, longest = self._cycles(farm, limits)
        renewals = (
            farm.turbines * float((farm.counts / shortest) @ tracked) * float(longest[self.maintained(farm)].max())
        )
        seconds = SECONDS_PER_EVENT + float(farm.counts @ tracked) * SECONDS_PER_PART_SCANNED
        return Pace(
            renewals, seconds / self.action.depth, farm.turbines * farm.parts_per_turbine, gains_from_stretches=True
        )

    def simulate(self, farm: Farm, stretches: Sequence[float], rng: np.random.Generator) -> list[Tally]:
        limits, tracked = self._limits(), self._tracked(farm)
        installed = in_service(farm, farm.turbines, limits["visit_age"] + self._usual_wait(farm), rng)
        parts = installed.parts.compress(tracked[kind_of_each_part(farm)], axis=1)
        other_trips_rate = farm.turbines * float(farm.unmaintained_failure_rates @ ~tracked)
        slots_per_time = self._slots_per_time(farm, limits, tracked)
        tallies, now, action = [], 0.0, self.action.for_kernel
        timing = other_trips_rate, self._longest_wait, slots_per_time
        for renewals in stretches:
            sums = new_sums(farm)
            end, *totals = run_opportunities(
                parts, installed.lives, limits, sums, action, now, np.inf, renewals, *timing
            )
            tallies.append(Tally.of(sums, (end - now) * farm.turbines, *totals))
            now = end
        return tallies

    def estimate(self, farm: Farm, tally: Tally) -> Activity:
        time, counted = tally.turbine_time, tally.sums["actions"]
        failures, actions = tally.steadied_counts(farm.counts)
        failures = np.where(self.maintained(farm), failures / time, farm.unmaintained_failure_rates)
        work = self.action.work_in(tally.sums) * actions / np.maximum(counted, 1)
        entered = tally.turbines_entered * float(actions.sum() / max(counted.sum(), 1))
        return Activity(
            failures, actions / time, work / time, float(failures.sum()) + max(tally.trips, 0) / time, entered / time
        )

    def steadied(self, stretches: FloatArray) -> FloatArray:
        return without_farm_residual(stretches)

    def turnover(self, farm: Farm, tally: Tally) -> float:
        """Parts that share a trip stay in step until one of them fails, and how many do so bears on the cost."""
        maintained = self.maintained(farm)
        return float(tally.sums["hazard"] @ maintained / (farm.turbines * farm.counts @ maintained))

    def run_horizon(self, farm: Farm, installed: Installed, horizon: float) -> Activity:
        limits, sums, action = self._limits(), new_sums(farm), self.action.for_kernel
        timing = 0.0, self._longest_wait, self._slots_per_time(farm, limits, np.ones(limits.size, bool))
        _, planned, entered, _ = run_opportunities(
            installed.parts, installed.lives, limits, sums, action, 0.0, horizon, np.inf, *timing
        )
        trips = float(sums["failures"].sum()) + planned
        return Activity(sums["failures"], sums["actions"], self.action.work_in(sums), trips, entered)

    def due(self, farm: Farm, ages: FloatArray) -> Due:
        limits = self._limits()[kind_of_each_part(farm)]
        due_in, companion_in = (np.maximum(limits[name] - ages, 0) for name in ("visit_age", "companion_age"))
        is_done = (due_in == 0).any(axis=1, keepdims=True) & (companion_in == 0)
        work = np.where(ages >= limits["replacement_age"], Work.REPLACEMENT, Work.IMPERFECT_ACTION)
        return Due(due_in, companion_in, np.where(is_done, work, Work.NOTHING), waits_for_failure=True)

    def shortest_cycles(self, farm: Farm) -> FloatArray:
        return self._cycles(farm, self._limits())[0] * self.action.depth

    def _never_acts(self, farm: Farm) -> bool:
        """A lone part has no other part's failure to wait for."""
        is_alone = farm.turbines * farm.parts_per_turbine == 1 and self.longest_wait is None
        return is_alone or all(age is None for age in self.visit_ages)

    def _tracked(self, farm: Farm) -> Mask:
        """The other parts only bring trips, as one Poisson process, however short their lives."""
        return np.logical_or(self.maintained(farm), [not part.has_constant_hazard for part in farm.components])

    def _limits(self) -> np.ndarray:
        replacement_ages = 0.0 if self.action.depth == 1 else ages_array(self.replacement_ages)
        return age_limits(ages_array(self.visit_ages), ages_array(self.companion_ages), replacement_ages)

    @property
    def _longest_wait(self) -> float:
        return np.inf if self.longest_wait is None else self.longest_wait

    def _usual_wait(self, farm: Farm) -> float:
        """A low guess at the time between trips, as preventive work makes failures rarer."""
        return min(1 / (farm.turbines * float(farm.unmaintained_failure_rates.sum())), self._longest_wait)

    def _cycles(self, farm: Farm, limits: np.ndarray) -> tuple[FloatArray, FloatArray]:
        """A low and a high guess at the mean time between two renewals of a part, by component."""
        wait, mean_lives = self._usual_wait(farm), farm.mean_lives
        earliest = np.maximum(limits["companion_age"], limits["visit_age"].min())
        return np.minimum(earliest + wait, mean_lives), np.minimum(limits["visit_age"] + wait, mean_lives)

    def _slots_per_time(self, farm: Farm, limits: np.ndarray, tracked: Mask) -> float:
        return farm.turbines * float((farm.counts / self._cycles(farm, limits)[1]) @ tracked) / TURBINES_PER_SLOT
