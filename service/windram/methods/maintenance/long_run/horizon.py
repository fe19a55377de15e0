"""A rule applied to the parts that are installed today: what is due, and what the coming time may cost.

`ages` has a row for each turbine and a column for each part: the components in order, each `count` times.
"""

from dataclasses import dataclass

import numpy as np

from windram.errors import LimitError
from windram.methods.maintenance.farm import Farm
from windram.methods.maintenance.long_run.parts import Installed, at_ages
from windram.methods.maintenance.long_run.trials import Length, plan_trial, run_trial
from windram.methods.maintenance.rules import AnyRule
from windram.methods.maintenance.rules.base import Due
from windram.model import FloatArray

QUICK = Length(renewals=60_000, cycles=18)
MAX_EVENTS_PER_REPLICATION = 2e6
_PARTS_DRAWN_AT_ONCE = 100_000


@dataclass(frozen=True)
class Outlook:
    """Totals for the whole farm over the horizon, with a row for each replication."""

    cost: FloatArray
    # Keyed like the fields of `CostSplit`.
    split: dict[str, FloatArray]
    trips: FloatArray
    # A column for each component.
    failures: FloatArray
    preventive_actions: FloatArray


def quick_cost_rate(farm: Farm, rule: AnyRule, *, seed: int) -> float:
    """By formula, or by one short run. One seed gives common random numbers across rules, and across lives."""
    return run_trial(farm, plan_trial(farm, rule, QUICK), seed).cost_rate


def work_due(farm: Farm, rule: AnyRule, ages: FloatArray) -> Due:
    """Under a block rule, the next campaign comes when the oldest included part is one interval old."""
    return rule.due(farm, _checked(farm, ages))


def expected_horizon_events(farm: Farm, rule: AnyRule, horizon: float) -> float:
    """A high guess at the failures and actions in one replication, by which to size a chunk."""
    return farm.turbines * float(farm.counts @ (1 + horizon / rule.shortest_cycles(farm)))


def simulate_horizon(
    farm: Farm, rule: AnyRule, ages: FloatArray, horizon: float, *, replications: int, seed: int
) -> Outlook:
    """From parts that all work today, with the work that `work_due` finds overdue included."""
    ages = _checked(farm, ages)
    if expected_horizon_events(farm, rule, horizon) > MAX_EVENTS_PER_REPLICATION:
        raise LimitError(
            f"The horizon would hold more than {MAX_EVENTS_PER_REPLICATION:.0e} failures and actions. Shorten it.",
            pointer="/horizon",
        )
    rng, runs, at_once = np.random.default_rng(seed), [], max(1, _PARTS_DRAWN_AT_ONCE // ages.size)
    for start in range(0, replications, at_once):
        drawn = at_ages(farm, np.broadcast_to(ages, (min(at_once, replications - start), *ages.shape)), rng)
        runs += [rule.run_horizon(farm, Installed(parts, drawn.lives), float(horizon)) for parts in drawn.parts]
    splits = [run.cost_split(farm) for run in runs]
    split = {name: np.array([costs[name] for costs in splits]) for name in splits[0]}
    return Outlook(
        cost=np.sum(list(split.values()), axis=0),
        split=split,
        trips=np.array([run.trips for run in runs]),
        failures=np.array([run.failures for run in runs]),
        preventive_actions=np.array([run.preventive_actions for run in runs]),
    )


def _checked(farm: Farm, ages: FloatArray) -> FloatArray:
    ages, shape = np.asarray(ages, dtype=np.float64), (farm.turbines, farm.parts_per_turbine)
    if ages.shape != shape or not (np.isfinite(ages) & (ages >= 0)).all():
        raise ValueError(f"`ages` must be {shape[0]} rows of {shape[1]} ages, none of them negative")
    return ages
