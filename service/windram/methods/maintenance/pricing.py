"""The long-run cost rate of one rule, with bounds, on random numbers that no search has seen."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from windram.methods.maintenance.activity import Activity
from windram.methods.maintenance.farm import Farm
from windram.methods.maintenance.options import DEFAULT_PRECISION, SimulationOptions
from windram.methods.maintenance.rules import AnyRule
from windram.methods.maintenance.rules.base import SimulatedRule
from windram.methods.maintenance.tally import Tally
from windram.methods.maintenance.trials import Length, Steps, Trial, plan_trial
from windram.model import FloatArray

REPLICATION = Length(renewals=50_000, cycles=90)
FIRST_REPLICATIONS = 12
MAX_REPLICATIONS = 2000
MAX_PRICING_SECONDS = 120.0
MAX_LENGTHENINGS = 3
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
    """Adds replications until `precision` is met, and starts again with longer ones while their halves differ."""
    if activity := rule.formula(farm):
        return Price(activity, activity.cost(farm))
    assert isinstance(rule, SimulatedRule)
    length, attempt = _first_length(options), 1
    while True:
        trial = plan_trial(farm, rule, length, keep_halves=True)
        halves = yield from _replicate(trial, attempt, 0, FIRST_REPLICATIONS)
        drift = _clear_drift(farm, rule, halves)
        length = length.times(4)
        if not drift or attempt > MAX_LENGTHENINGS or plan_trial(farm, rule, length).renewals == trial.renewals:
            break
        attempt += 1

    most = min(MAX_REPLICATIONS, int(MAX_PRICING_SECONDS / trial.seconds))
    while True:
        count, tallies = len(halves), halves.sum(axis=1)
        activity = rule.estimate(farm, Tally(tallies.sum(axis=0)))
        cost_rate = activity.cost(farm)
        noise = _half_width(_left_out_rates(farm, rule, tallies), options.confidence)
        allowed = (options.precision - ALLOWANCE) * cost_rate
        if noise <= allowed or count >= most:
            return Price(activity, cost_rate, noise + ALLOWANCE * cost_rate + drift, count, unsettled=drift > 0)
        needed = math.ceil(1.2 * count * (noise / max(allowed, noise / MAX_REPLICATIONS)) ** 2)
        halves = np.concatenate([halves, (yield from _replicate(trial, attempt, count, min(needed, most)))])


def _first_length(options: SimulationOptions) -> Length:
    # Start-up bias must shrink with the half-width.
    return REPLICATION.times(max(DEFAULT_PRECISION / options.precision, 1))


def _replicate(trial: Trial, attempt: int, start: int, stop: int) -> Steps[FloatArray]:
    """Tallies by replication and half."""
    outcomes = yield [trial.model_copy(update={"stream": (attempt, index)}) for index in range(start, stop)]
    return np.array([outcome.halves for outcome in outcomes])


def _left_out_rates(farm: Farm, rule: SimulatedRule, tallies: FloatArray) -> FloatArray:
    """The cost rate without each replication in turn. Pooling first keeps the bias of a ratio out of it."""
    return np.array([rule.estimate(farm, Tally(rest)).cost(farm) for rest in tallies.sum(axis=0) - tallies])


def _half_width(left_out: FloatArray, confidence: float) -> float:
    """By the jackknife and Student's t."""
    count = left_out.size
    standard_error = math.hypot(*(left_out - left_out.mean())) * math.sqrt((count - 1) / count)
    return standard_error * float(special.stdtrit(count - 1, (1 + confidence) / 2))


def _clear_drift(farm: Farm, rule: SimulatedRule, halves: FloatArray) -> float:
    """How far the rate moves from the first half of the runs to the second; zero unless that is more than noise."""
    first, second = (_left_out_rates(farm, rule, halves[:, half]) for half in (0, 1))
    drift = abs(float((second - first).mean()))
    return drift if drift > max(_half_width(second - first, 0.99), ALLOWANCE * second.mean()) else 0.0
