"""The long-run cost rate of one rule, with bounds, on random numbers that no search has seen."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from windram.methods.maintenance.activity import Activity
from windram.methods.maintenance.farm import Farm
from windram.methods.maintenance.long_run.tally import Tally
from windram.methods.maintenance.long_run.trials import WARM_UP, Length, Steps, Trial, plan_trial
from windram.methods.maintenance.options import SimulationOptions
from windram.methods.maintenance.rules import AnyRule
from windram.methods.maintenance.rules.base import SimulatedRule
from windram.model import FloatArray

REPLICATION = Length(renewals=50_000, cycles=90)
FIRST_REPLICATIONS = 12
MAX_REPLICATIONS = 2000
MAX_PRICING_SECONDS = 120.0
SAFETY = 1.3
MAX_LENGTHENINGS = 3
LEAST_LENGTHENING = 1.5
DRIFT_LENGTHENING = 4.0
# Failures of each part that a warm-up should hold, and how much longer the runs may get for that alone.
WARM_UP_TURNOVER = 4.0
MAX_TURNOVER_LENGTHENING = 20.0
# Added to every simulated half-width, for the error of the life tables and a start-up too small to detect.
ALLOWANCE = 1e-4


@dataclass(frozen=True)
class Price:
    activity: Activity
    cost_rate: float
    half_width: float = 0.0
    replications: int = 0
    # The longest runs allowed still drifted; the drift is then part of the half-width.
    unsettled: bool = False


def expected_pricing_seconds(farm: Farm, rule: AnyRule, options: SimulationOptions) -> float:
    trial = plan_trial(farm, rule, _first_length(options))
    return trial.seconds * (FIRST_REPLICATIONS if trial.renewals else 1)


def price(farm: Farm, rule: AnyRule, options: SimulationOptions) -> Steps[Price]:
    """Starts again with longer runs until they have settled, then adds replications until `precision` is met."""
    if not rule.pace(farm):
        # Also through a worker: many renewal equations at once would not stop for a cancellation.
        (outcome,) = yield [plan_trial(farm, rule, REPLICATION, in_detail=True)]
        return Price(Activity.from_flattened(outcome.activity), outcome.cost_rate)
    assert isinstance(rule, SimulatedRule)
    length = _first_length(options)
    for attempt in range(1, MAX_LENGTHENINGS + 2):
        trial = plan_trial(farm, rule, length, in_detail=True)
        tallies = yield from _replicate(trial, attempt, 0, FIRST_REPLICATIONS)
        runs = _Runs(farm, rule, options, tallies)
        length = length.times(runs.lengthening(is_first=attempt == 1))
        if plan_trial(farm, rule, length).renewals < LEAST_LENGTHENING * trial.renewals:
            break

    drift, most = runs.clear_drift(), min(MAX_REPLICATIONS, int(MAX_PRICING_SECONDS / trial.seconds))
    while runs.shortfall > 1 and len(tallies) < most:
        wanted = min(math.ceil(SAFETY * runs.shortfall * len(tallies)), most)
        tallies = np.concatenate([tallies, (yield from _replicate(trial, attempt, len(tallies), wanted))])
        runs = _Runs(farm, rule, options, tallies)
    half_width = runs.noise + ALLOWANCE * runs.cost_rate + drift
    return Price(runs.activity, runs.cost_rate, half_width, len(tallies), unsettled=drift > 0)


class _Runs:
    """What some replications show. `tallies` holds their values, by replication and stretch."""

    def __init__(self, farm: Farm, rule: SimulatedRule, options: SimulationOptions, tallies: FloatArray) -> None:
        replications, _, size = tallies.shape
        halves = rule.steadied(tallies.reshape(-1, size)).reshape(replications, 2, -1, size).sum(axis=2)
        self._farm, self._rule, self._halves = farm, rule, halves
        self._pooled = Tally(halves.sum(axis=(0, 1)))
        self.activity = rule.estimate(farm, self._pooled)
        self.cost_rate = self.activity.cost(farm)
        self.noise = _half_width(self._left_out_rates(halves.sum(axis=1)), options.confidence)
        # How many times as much simulation would meet the precision.
        self.shortfall = (self.noise / (self.cost_rate or 1.0) / (options.precision - ALLOWANCE)) ** 2

    def lengthening(self, *, is_first: bool) -> float:
        """More work is better spent on longer runs than on more of them, since that shrinks the start-up bias too."""
        factor = max(SAFETY * self.shortfall, DRIFT_LENGTHENING if self.clear_drift() else 1)
        if not is_first:
            return factor
        in_warm_up = self._rule.turnover(self._farm, self._pooled) / len(self._halves) * WARM_UP / (1 - WARM_UP)
        return max(factor, WARM_UP_TURNOVER / max(in_warm_up, WARM_UP_TURNOVER / MAX_TURNOVER_LENGTHENING))

    def clear_drift(self) -> float:
        """How far the rate moves from the first half of the runs to the second; zero unless that is more than noise."""
        first, second = (self._left_out_rates(self._halves[:, half]) for half in (0, 1))
        drift = abs(float((second - first).mean()))
        return drift if drift > max(_half_width(second - first, 0.99), ALLOWANCE * self.cost_rate) else 0.0

    def _left_out_rates(self, tallies: FloatArray) -> FloatArray:
        """The cost rate without each replication in turn. Pooling first keeps the bias of a ratio out of it."""
        others = tallies.sum(axis=0) - tallies
        return np.array([self._rule.estimate(self._farm, Tally(rest)).cost(self._farm) for rest in others])


def _first_length(options: SimulationOptions) -> Length:
    # Start-up bias must shrink with the half-width.
    return REPLICATION.times(max(options.thoroughness, 1))


def _replicate(trial: Trial, attempt: int, start: int, stop: int) -> Steps[FloatArray]:
    outcomes = yield [trial.model_copy(update={"stream": (attempt, index)}) for index in range(start, stop)]
    return np.array([outcome.stretches for outcome in outcomes])


def _half_width(left_out: FloatArray, confidence: float) -> float:
    """By the jackknife and Student's t."""
    count = left_out.size
    standard_error = math.hypot(*(left_out - left_out.mean())) * math.sqrt((count - 1) / count)
    return standard_error * float(special.stdtrit(count - 1, (1 + confidence) / 2))
