"""Simulates the coming years under the long-run policy, from the present ages and under each draw of the lives."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from windram.errors import LimitError
from windram.fleet.plan.fleet_state import FleetState
from windram.fleet.plan.lives.component_lives import ComponentLives, life_numbers
from windram.fleet.plan.long_run.saving import with_lives
from windram.methods.chunks import Runner, chunk_function
from windram.methods.lives import Life, Mixture, Weibull
from windram.methods.maintenance.activity import Activity
from windram.methods.maintenance.farm import Farm
from windram.methods.maintenance.long_run.horizon import expected_horizon_events
from windram.methods.maintenance.long_run.parts import Installed, at_ages
from windram.methods.maintenance.remaining_life.results import HorizonRuns
from windram.methods.maintenance.rules import AnyRule
from windram.methods.maintenance.rules.age import never
from windram.model import FloatArray, Input

# A run's work is its parts and its events.
MAX_WORK_IN_A_RUN = 1_000_000
# How far the cost by year reaches.
YEARS_AHEAD = 10
_FEWEST_DRAWS, _MOST_DRAWS = 100, 200
_MOST_RUNS_A_DRAW = 30
# Estimates for one core. Large farms get fewer runs, but vary less from run to run.
_SECONDS_TO_SET_UP, _SECONDS_PER_WORK = 2e-4, 4e-7
_SECONDS_IN_ALL, _SECONDS_IN_A_CHUNK = 10.0, 0.3


class HeldPart(NamedTuple):
    """A part that the rule must leave alone for a time, and so takes for one that is new at `born_in`.

    It still fails by its true age. An ordered one is in fact replaced then.
    """

    turbine: int
    column: int
    born_in: float
    ordered: bool


class ScenarioTask(Input):
    farm: Farm
    rule: AnyRule
    # By draw and component, as in `ComponentLives.draws`.
    lives: list[list[list[Life]]]
    model_shares: list[float]
    # These two by turbine and part.
    ages: list[list[float]]
    life_numbers: list[list[int]]
    held: list[HeldPart]
    # Of a failure and of a preventive replacement, by component.
    downtime_costs: list[tuple[float, float]]
    horizon: float
    year: float
    years: int
    runs: int
    seeds: list[int]


class Totals(Input):
    """By run."""

    cost: list[float] = []
    downtime_cost: list[float] = []
    trips: list[float] = []
    failures: list[list[float]] = []
    preventive_actions: list[list[float]] = []
    # By draw: the mean cost of each year.
    yearly_costs: list[list[float]] = []


class ScenarioOutcome(Input):
    planned: Totals
    run_to_failure: Totals


@dataclass(frozen=True)
class Scenarios:
    horizon: HorizonRuns
    # Expected, by year.
    yearly_costs: FloatArray


def run_scenarios(
    state: FleetState, lives: Sequence[ComponentLives], farm: Farm, rule: AnyRule, held: list[HeldPart], runner: Runner
) -> tuple[Scenarios, Scenarios]:
    """Under the rule, and with no preventive work. The farm holds all of the state's components."""
    options, turbines = state.options, farm.turbines
    run_seconds = _SECONDS_TO_SET_UP + _SECONDS_PER_WORK * work_in_a_run(state, farm, rule)
    years, year_seconds = 1, 0.0
    while years < YEARS_AHEAD:
        more = _SECONDS_TO_SET_UP + _SECONDS_PER_WORK * expected_horizon_events(farm, rule, (years + 1) * options.year)
        if (year_seconds + more) * _FEWEST_DRAWS > _SECONDS_IN_ALL:
            break
        years, year_seconds = years + 1, year_seconds + more
    draws = int(np.clip(_SECONDS_IN_ALL / (run_seconds + year_seconds), _FEWEST_DRAWS, _MOST_DRAWS))
    runs = int(np.clip(_SECONDS_IN_ALL / (draws * run_seconds), 1, _MOST_RUNS_A_DRAW))
    step = math.ceil(_SECONDS_IN_A_CHUNK / (runs * run_seconds + year_seconds))
    drawn = [list(draw) for draw in zip(*(own.draws[:draws] for own in lives), strict=True)]
    seeds = np.random.default_rng(options.seed).integers(2**62, size=draws).tolist()
    task = ScenarioTask.model_construct(
        farm=farm,
        rule=rule,
        lives=[],
        model_shares=state.model_shares.tolist(),
        ages=np.hstack([state.ages(component).reshape(turbines, -1) for component in state.components]).tolist(),
        life_numbers=np.hstack(
            [life_numbers(state, own)[0].reshape(turbines, -1) for own in state.components]
        ).tolist(),
        held=held,
        downtime_costs=[state.downtime_costs(component) for component in state.components],
        horizon=options.span,
        year=options.year,
        years=years,
        runs=runs,
        seeds=[],
    )
    tasks = [
        task.model_copy(update={"lives": drawn[first : first + step], "seeds": seeds[first : first + step]})
        for first in range(0, draws, step)
    ]
    outcomes = runner.map(run_draws, tasks, progress=1.0)
    return _joined([one.planned for one in outcomes]), _joined([one.run_to_failure for one in outcomes])


def _joined(totals: list[Totals]) -> Scenarios:
    horizon = HorizonRuns(
        cost=np.concatenate([one.cost for one in totals]),
        downtime_cost=np.concatenate([one.downtime_cost for one in totals]),
        trips=np.concatenate([one.trips for one in totals]),
        failures=np.concatenate([one.failures for one in totals]),
        preventive_actions=np.concatenate([one.preventive_actions for one in totals]),
    )
    return Scenarios(horizon, np.concatenate([one.yearly_costs for one in totals]).mean(axis=0))


def work_in_a_run(state: FleetState, farm: Farm, rule: AnyRule) -> float:
    work = expected_horizon_events(farm, rule, max(state.options.span, state.options.year))
    if work > MAX_WORK_IN_A_RUN:
        raise LimitError(
            f"The forecast would follow more than {MAX_WORK_IN_A_RUN:,} parts and replacements. Check that each given "
            "`life` is in `time_unit`, or choose a shorter `horizon`.",
            pointer="/horizon",
        )
    return work


@chunk_function
def run_draws(task: ScenarioTask) -> ScenarioOutcome:
    outcome = ScenarioOutcome(planned=Totals(), run_to_failure=Totals())
    for lives, seed in zip(task.lives, task.seeds, strict=True):
        rng = np.random.default_rng(seed)
        farm = with_lives(task.farm, [_life_of_spares(own, task.model_shares) for own in lives])
        installed = _installed(task, farm, lives, rng)
        _add_runs(outcome.run_to_failure, task, _Futures(farm, never(farm), installed, [], rng))
        _add_runs(outcome.planned, task, _Futures(farm, task.rule, installed, task.held, rng))
    return outcome


class _Futures:
    """Runs of one rule, each of which can be followed from now to any time."""

    def __init__(
        self, farm: Farm, rule: AnyRule, installed: Installed, held: list[HeldPart], rng: np.random.Generator
    ) -> None:
        self.farm, self._rule, self._tables, self._parts = farm, rule, installed.lives, installed.parts.copy()
        self._ordered = [part for part in held if part.ordered]
        turbines, columns = [part.turbine for part in self._ordered], [part.column for part in self._ordered]
        self._turbines, self._ordered_in = np.array(turbines), np.array([part.born_in for part in self._ordered])
        self._kinds = self._parts["kind"][0, turbines, columns]
        # By run and order: whether the part lasts until its job.
        self._done = self._parts["fails_at"][:, turbines, columns] > self._ordered_in
        for part in held:
            own = self._parts[:, part.turbine, part.column]
            own["born_at"] = part.born_in
            if part.ordered:
                life = farm.components[own["kind"][0]].life
                new_life = life.age_at_cumulative_hazard(rng.standard_exponential(own.size))
                own["fails_at"] = np.where(own["fails_at"] > part.born_in, part.born_in + new_life, own["fails_at"])

    def until(self, run: int, time: float) -> Activity:
        activity = self._rule.run_horizon(self.farm, Installed(self._parts[run].copy(), self._tables), float(time))
        if not self._ordered:
            return activity
        done = self._done[run] & (self._ordered_in < time)
        replaced, times = np.bincount(self._kinds[done], minlength=len(self.farm.components)), self._ordered_in[done]
        return Activity(
            activity.failures,
            activity.preventive_actions + replaced,
            activity.preventive_work + replaced,
            activity.trips + len(set(times)),
            activity.turbines_entered + len(set(zip(times, self._turbines[done], strict=True))),
            activity.downtime,
        )


def _add_runs(totals: Totals, task: ScenarioTask, futures: _Futures) -> None:
    farm, (in_failure, in_preventive_work) = futures.farm, np.transpose(task.downtime_costs)
    for run in range(task.runs):
        activity = futures.until(run, task.horizon)
        waiting = activity.downtime * (farm.downtime_cost_rate or 0.0)
        totals.cost.append(activity.cost(farm))
        totals.downtime_cost.append(
            float(activity.failures @ in_failure + activity.preventive_work @ in_preventive_work + waiting)
        )
        totals.trips.append(activity.trips)
        totals.failures.append(activity.failures.tolist())
        totals.preventive_actions.append(activity.preventive_actions.tolist())
    first_years = totals.cost[-task.runs :]
    if not math.isclose(task.horizon, task.year):
        first_years = [futures.until(run, task.year).cost(farm) for run in range(task.runs)]
    # Only their mean is wanted of the later years, so two runs a draw will do.
    later = [
        np.diff([first_years[run], *(futures.until(run, n * task.year).cost(farm) for n in range(2, task.years + 1))])
        for run in range(min(task.runs, 2))
    ]
    totals.yearly_costs.append([float(np.mean(first_years)), *np.mean(later, axis=0).tolist()])


def _life_of_spares(lives: list[Life], model_shares: list[float]) -> Life:
    """The simulation knows one life for a component's spares: that which fails as often as the models' together."""
    first, by_model = lives[0], lives[: len(model_shares)]
    if not isinstance(first, Weibull) or len(set(by_model)) == 1:
        return first
    rate = sum(share / life.mean_life for share, life in zip(model_shares, by_model, strict=True))
    return Weibull(shape=first.shape, scale=first.scale / first.mean_life / rate)


def _installed(task: ScenarioTask, farm: Farm, lives: list[list[Life]], rng: np.random.Generator) -> Installed:
    """By run, turbine and part. A part whose life is not that of the spares fails by its own."""
    ages, numbers = np.array(task.ages), np.array(task.life_numbers)
    installed = at_ages(farm, np.broadcast_to(ages, (task.runs, *ages.shape)), rng)
    kinds = installed.parts["kind"][0]
    for kind, (component, own) in enumerate(zip(farm.components, lives, strict=True)):
        for number, life in enumerate(own):
            if life != component.life and (places := (kinds == kind) & (numbers == number)).any():
                installed.parts["fails_at"][:, places] = _draw_life_left(
                    life, np.tile(ages[places], (task.runs, 1)), rng
                )
    return installed


def _draw_life_left(life: Life, ages: FloatArray, rng: np.random.Generator) -> FloatArray:
    if isinstance(life, Mixture):
        # Drawing each part's population first spares inverting the mixture.
        reached = life.shares_among_survivors(ages).cumsum(axis=-1)[..., :-1]
        populations = (rng.random((*ages.shape, 1)) > reached).sum(axis=-1)
        return np.asarray(np.choose(populations, [_draw_life_left(own, ages, rng) for own in life.constituents]))
    spent = life.cumulative_hazard(ages)
    left = life.age_at_cumulative_hazard(spent + rng.standard_exponential(ages.shape)) - ages
    return np.where(np.isfinite(spent), np.maximum(left, 0), 0)
