"""Runs a policy under many lives that the records support: its long-run cost, and the horizon from present ages."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windram.errors import LimitError
from windram.fleet.plan.survey import Survey
from windram.methods.chunks import Runner, chunk_function
from windram.methods.lives import Life
from windram.methods.maintenance.farm import Farm
from windram.methods.maintenance.long_run.horizon import (
    QUICK,
    expected_horizon_events,
    quick_cost_rate,
    simulate_horizon,
)
from windram.methods.maintenance.long_run.trials import plan_trial
from windram.methods.maintenance.rules import AnyRule
from windram.methods.maintenance.rules.age import never
from windram.model import FloatArray, Input

# A run's work is its parts and its events.
MAX_WORK_IN_A_RUN = 1_000_000
_FEWEST_DRAWS, _MOST_DRAWS = 100, 400
_MOST_RUNS_A_DRAW = 15
# Estimates for one core. Large farms get fewer runs, but vary less from run to run.
_SECONDS_TO_SET_UP, _SECONDS_PER_WORK = 2e-4, 4e-7
_SECONDS_FOR_DRAWS = _SECONDS_FOR_RUNS = 10.0
_SECONDS_IN_A_CHUNK = 0.2


class ScenarioTask(Input):
    farm: Farm
    # By draw and component.
    lives: list[list[Life]]
    rule: AnyRule
    baselines: list[AnyRule]
    ages: list[list[float]]
    horizon: float
    year: float
    runs: int
    rate_seed: int
    run_seeds: list[int]


class ScenarioOutcome(Input):
    # By draw: the policy's, then each baseline's.
    cost_rates: list[list[float]] = []
    # The rest by run.
    costs: list[float] = []
    first_year_costs: list[float] = []
    run_to_failure_costs: list[float] = []
    trips: list[float] = []
    failures: list[list[float]] = []
    preventive_actions: list[list[float]] = []


@dataclass(frozen=True)
class Scenarios:
    """The outcomes of all chunks."""

    outcomes: list[ScenarioOutcome]

    def __getitem__(self, field: str) -> FloatArray:
        return np.concatenate([getattr(outcome, field) for outcome in self.outcomes])


def run_scenarios(survey: Survey, farm: Farm, rule: AnyRule, baselines: Sequence[AnyRule], runner: Runner) -> Scenarios:
    """Rules are in absolute ages, so they stay what the crew was told whichever life is the true one."""
    options = survey.options
    rate_seconds = sum(plan_trial(farm, priced, QUICK).seconds for priced in (rule, *baselines))
    run_seconds = _SECONDS_TO_SET_UP + _SECONDS_PER_WORK * work_in_a_run(survey, farm, rule)
    draws = int(np.clip(_SECONDS_FOR_DRAWS / (rate_seconds + run_seconds), _FEWEST_DRAWS, _MOST_DRAWS))
    runs = int(np.clip(_SECONDS_FOR_RUNS / (draws * run_seconds), 1, _MOST_RUNS_A_DRAW))
    step = math.ceil(_SECONDS_IN_A_CHUNK / (rate_seconds + runs * run_seconds))
    rng = np.random.default_rng(options.seed)
    by_component = [component.chosen.draw(draws, rng) for component in survey.with_lives]
    lives = [list(draw) for draw in zip(*by_component, strict=True)]
    rate_seed, *run_seeds = rng.integers(2**62, size=draws + 1).tolist()
    shared = {"farm": farm, "rule": rule, "baselines": list(baselines), "ages": survey.ages.tolist(), "runs": runs}
    tasks = [
        ScenarioTask.model_construct(
            **shared,
            lives=lives[first : first + step],
            horizon=options.span,
            year=options.year,
            rate_seed=rate_seed,
            run_seeds=run_seeds[first : first + step],
        )
        for first in range(0, draws, step)
    ]
    return Scenarios(runner.map(run_draws, tasks, progress=1.0))


def work_in_a_run(survey: Survey, farm: Farm, rule: AnyRule) -> float:
    work = expected_horizon_events(farm, rule, max(survey.options.span, survey.options.year))
    if work > MAX_WORK_IN_A_RUN:
        raise LimitError(
            f"The forecast would follow more than {MAX_WORK_IN_A_RUN:,} parts and replacements. Check that each given "
            "`life` is in `time_unit`, or choose a shorter `horizon`.",
            pointer="/horizon",
        )
    return work


@chunk_function
def run_draws(task: ScenarioTask) -> ScenarioOutcome:
    outcome, ages = ScenarioOutcome(), np.array(task.ages)
    for lives, seed in zip(task.lives, task.run_seeds, strict=True):
        components = [
            component.model_copy(update={"life": life})
            for component, life in zip(task.farm.components, lives, strict=True)
        ]
        farm = task.farm.model_copy(update={"components": components})
        rules = (task.rule, *task.baselines)
        outcome.cost_rates.append([quick_cost_rate(farm, rule, seed=task.rate_seed) for rule in rules])

        planned = first_year = simulate_horizon(farm, task.rule, ages, task.horizon, replications=task.runs, seed=seed)
        if not math.isclose(task.horizon, task.year):
            first_year = simulate_horizon(farm, task.rule, ages, task.year, replications=task.runs, seed=seed)
        left_alone = simulate_horizon(farm, never(farm), ages, task.horizon, replications=task.runs, seed=seed)
        outcome.costs.extend(planned.cost.tolist())
        outcome.first_year_costs.extend(first_year.cost.tolist())
        outcome.run_to_failure_costs.extend(left_alone.cost.tolist())
        outcome.trips.extend(planned.trips.tolist())
        outcome.failures.extend(planned.failures.tolist())
        outcome.preventive_actions.extend(planned.preventive_actions.tolist())
    return outcome
