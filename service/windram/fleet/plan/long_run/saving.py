"""What the long-run policy saves, under each of the lives that the records allow."""

import math
from collections.abc import Sequence

import numpy as np

from windram.fleet.plan.fleet_state import FleetState
from windram.fleet.plan.lives.component_lives import ComponentLives
from windram.fleet.plan.results import Saving
from windram.methods.chunks import Runner, chunk_function
from windram.methods.lives import Life
from windram.methods.maintenance.farm import Farm
from windram.methods.maintenance.long_run.horizon import QUICK, quick_cost_rate
from windram.methods.maintenance.long_run.trials import plan_trial
from windram.methods.maintenance.rules import AnyRule
from windram.model import Bounds, FloatArray, Input

# Rates closer than this are one policy under two names.
_SAME = 1e-9
_FEWEST_DRAWS = 100
# Estimates for one core.
_SECONDS_IN_ALL, _SECONDS_IN_A_CHUNK, _SECONDS_TO_TABULATE_A_LIFE = 10.0, 0.3, 5e-4


class CostRateTask(Input):
    farm: Farm
    # For each pricing, a life for each component.
    lives: list[list[Life]]
    rules: list[AnyRule]
    seed: int


class CostRates(Input):
    # By pricing and rule.
    cost_rates: list[list[float]]


def with_lives(farm: Farm, lives: Sequence[Life]) -> Farm:
    components = [
        component.model_copy(update={"life": life}) for component, life in zip(farm.components, lives, strict=True)
    ]
    return farm.model_copy(update={"components": components})


@chunk_function
def price_rules(task: CostRateTask) -> CostRates:
    farms = (with_lives(task.farm, lives) for lives in task.lives)
    return CostRates(
        cost_rates=[[quick_cost_rate(farm, rule, seed=task.seed) for rule in task.rules] for farm in farms]
    )


def drawn_cost_rates(
    state: FleetState, lives: Sequence[ComponentLives], farm: Farm, rules: list[AnyRule], runner: Runner
) -> FloatArray:
    """By draw and rule. Rules are in absolute ages, so they stay what the crew was told whichever life is true.

    Where a draw gives each turbine model its own life, each is priced as a farm, and weighted by its turbines.
    """
    drawn = [own.draws for component, own in zip(state.components, lives, strict=True) if component.name in farm.names]
    seconds = sum(plan_trial(farm, rule, QUICK).seconds for rule in rules) + _SECONDS_TO_TABULATE_A_LIFE * len(drawn)
    pricings: dict[tuple[Life, ...], int] = {}
    models, places = np.flatnonzero(state.model_shares), list[list[int]]()
    for draw in zip(*drawn, strict=True):
        if len(places) >= _FEWEST_DRAWS and len(pricings) * seconds > _SECONDS_IN_ALL:
            break
        places.append([pricings.setdefault(tuple(own[model] for own in draw), len(pricings)) for model in models])
    distinct, step = [list(pricing) for pricing in pricings], math.ceil(_SECONDS_IN_A_CHUNK / seconds)
    tasks = [
        CostRateTask.model_construct(
            farm=farm, lives=distinct[first : first + step], rules=rules, seed=state.options.seed
        )
        for first in range(0, len(distinct), step)
    ]
    rates = np.concatenate([outcome.cost_rates for outcome in runner.map(price_rules, tasks, progress=1.0)])
    return np.asarray(np.einsum("dmr,m->dr", rates[places], state.model_shares[models]))


def bounds_around(estimate: float, draws: FloatArray, confidence: float) -> Bounds:
    lower, upper = np.quantile(draws, [(1 - confidence) / 2, (1 + confidence) / 2], method="hazen").tolist()
    return Bounds(lower=min(lower, estimate), upper=max(upper, estimate))


def saving_of(state: FleetState, rates: tuple[float, float], drawn_rates: FloatArray) -> Saving:
    """From the policy's and the baseline's cost rate: under the long-run lives, and in a row for each draw."""
    own, baseline = np.vstack([rates, drawn_rates]).T
    saved = np.where(np.abs(baseline - own) > _SAME * baseline, baseline - own, 0.0)
    fractions = np.divide(saved, baseline, out=np.zeros_like(saved), where=baseline > 0)
    per_year, confidence = saved * state.turbines.height * state.options.year, state.options.confidence
    return Saving(
        baseline_cost_rate=baseline[0],
        fraction=fractions[0],
        fraction_bounds=bounds_around(fractions[0], fractions[1:], confidence),
        per_year=per_year[0],
        per_year_bounds=bounds_around(per_year[0], per_year[1:], confidence),
        probability=(saved[1:] > 0).mean(),
    )
