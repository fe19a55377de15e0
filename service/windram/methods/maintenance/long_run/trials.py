"""Runs of rules on a farm, and how rounds of them reach the workers.

A search is a generator: it yields the trials that it needs next and is sent their outcomes. `together` runs many in
step, so that all strategies share the same few rounds.
"""

from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from windram.methods.chunks import Runner, chunk_function
from windram.methods.lives import Weibull
from windram.methods.maintenance.farm import Component, Farm
from windram.methods.maintenance.long_run.tally import Tally
from windram.methods.maintenance.rules import AnyRule
from windram.methods.maintenance.rules.base import Action, SimulatedRule
from windram.methods.maintenance.rules.batch import BatchRule
from windram.methods.maintenance.rules.block import BlockRule
from windram.methods.maintenance.rules.opportunity import OpportunityRule
from windram.model import Input
from windram.warm_up import at_start

# Seconds are estimates for one core of a current server. They never come from a clock, so results do not depend on one.
MAX_TRIAL_SECONDS = 0.8
SET_UP_SECONDS = 3e-4
SET_UP_SECONDS_PER_COMPONENT = 5e-5
SET_UP_SECONDS_PER_PART = 2e-7
FORMULA_SECONDS_PER_COMPONENT = 5e-4
CHUNK_SECONDS = (0.03, 0.2)
# The share of a run that is discarded as start-up.
WARM_UP = 1 / 3
# The rest is cut into stretches for a regression, if each can hold a few cycles.
STRETCHES = 12
FEWEST_CYCLES_TO_SPLIT = 40


@dataclass(frozen=True)
class Length:
    """A run lasts for that many renewals, and for at least that many cycles of the slowest part."""

    renewals: float
    cycles: float

    def times(self, factor: float) -> "Length":
        return Length(self.renewals * factor, self.cycles * factor)


class Trial(Input):
    rule: AnyRule
    # With the seed, this names the random numbers.
    stream: tuple[int, int]
    renewals: float
    stretches: int
    seconds: float
    in_detail: bool


class TrialOutcome(Input):
    cost_rate: float
    # The tallies of the run after its warm-up.
    stretches: list[list[float]] = []
    # What a formula gave, flattened.
    activity: list[float] = []


def plan_trial(
    farm: Farm, rule: AnyRule, length: Length, stream: tuple[int, int] = (0, 0), *, in_detail: bool = False
) -> Trial:
    renewals, seconds = 0.0, FORMULA_SECONDS_PER_COMPONENT * len(farm.components)
    stretches = 2 if in_detail else 1
    if pace := rule.pace(farm):
        wanted = max(length.renewals, length.cycles * pace.renewals_per_cycle)
        renewals = min(wanted, MAX_TRIAL_SECONDS / pace.seconds_per_renewal)
        seconds = renewals * pace.seconds_per_renewal + SET_UP_SECONDS_PER_COMPONENT * len(farm.components)
        seconds += SET_UP_SECONDS_PER_PART * pace.parts
        if pace.gains_from_stretches and renewals >= FEWEST_CYCLES_TO_SPLIT * pace.renewals_per_cycle:
            stretches = STRETCHES
    return Trial(
        rule=rule,
        stream=stream,
        renewals=renewals,
        stretches=stretches,
        seconds=seconds + SET_UP_SECONDS,
        in_detail=in_detail,
    )


def run_trial(farm: Farm, trial: Trial, seed: int) -> TrialOutcome:
    rule = trial.rule
    if activity := rule.formula(farm):
        return TrialOutcome(cost_rate=activity.cost(farm), activity=activity.flattened() if trial.in_detail else [])
    assert isinstance(rule, SimulatedRule)
    lengths = [trial.renewals * WARM_UP] + [trial.renewals * (1 - WARM_UP) / trial.stretches] * trial.stretches
    _, *tallies = rule.simulate(farm, lengths, np.random.default_rng([seed, *trial.stream]))
    stretches = np.array([tally.values for tally in tallies])
    return TrialOutcome(
        cost_rate=rule.estimate(farm, Tally(rule.steadied(stretches).sum(axis=0))).cost(farm),
        stretches=stretches.tolist() if trial.in_detail else [],
    )


class TrialChunk(Input):
    farm: Farm
    seed: int
    trials: list[Trial]


class TrialOutcomes(Input):
    outcomes: list[TrialOutcome]


@chunk_function
def run_trials(chunk: TrialChunk) -> TrialOutcomes:
    return TrialOutcomes(outcomes=[run_trial(chunk.farm, trial, chunk.seed) for trial in chunk.trials])


Answer = TypeVar("Answer")
Steps = Generator[list[Trial], list[TrialOutcome], Answer]


def at_once(answer: Answer) -> Steps[Answer]:
    """Steps that need no trial."""
    yield from ()
    return answer


def together(searches: Sequence[Steps[Answer]]) -> Steps[list[Answer]]:
    answers: dict[int, Answer] = {}
    replies: dict[int, list[TrialOutcome] | None] = dict.fromkeys(range(len(searches)))
    while True:
        asked: dict[int, list[Trial]] = {}
        for index, reply in replies.items():
            try:
                asked[index] = next(searches[index]) if reply is None else searches[index].send(reply)
            except StopIteration as end:
                answers[index] = end.value
        if not asked:
            return [answers[index] for index in range(len(searches))]
        outcomes = iter((yield [trial for trials in asked.values() for trial in trials]))
        replies = {index: [next(outcomes) for _ in trials] for index, trials in asked.items()}


@dataclass
class Workload:
    """Keeps progress in proportion to the work. A search that finds it needs more adds to `seconds_left`."""

    seconds_left: float = 0.0
    progress: float = 0.0

    def after(self, seconds: float) -> float:
        """The progress once that much more is done. Some is always kept back, in case the estimate was short."""
        self.progress += (1 - self.progress) * min(seconds / max(self.seconds_left, seconds), 0.95)
        self.seconds_left = max(self.seconds_left - seconds, seconds / 10)
        return self.progress


def run_steps(steps: Steps[Answer], farm: Farm, seed: int, runner: Runner, workload: Workload) -> Answer:
    try:
        trials = next(steps)
        while True:
            chunks = [TrialChunk(farm=farm, seed=seed, trials=piece) for piece in _pieces(trials)]
            done = runner.map(run_trials, chunks, progress=workload.after(sum(trial.seconds for trial in trials)))
            trials = steps.send([outcome for chunk in done for outcome in chunk.outcomes])
    except StopIteration as end:
        answer: Answer = end.value
        return answer


def _pieces(trials: list[Trial]) -> Iterator[list[Trial]]:
    wanted_seconds = np.clip(sum(trial.seconds for trial in trials) / 8, *CHUNK_SECONDS)
    start, seconds = 0, 0.0
    for end, trial in enumerate(trials, start=1):
        seconds += trial.seconds
        if end == len(trials) or seconds + trials[end].seconds > wanted_seconds:
            yield trials[start:end]
            start, seconds = end, 0.0


@at_start
def _compile() -> None:
    part = Component(name="part", life=Weibull(shape=2, scale=1), failure_cost=1)
    farm = Farm(time_unit="days", turbines=2, components=[part])
    rules: list[AnyRule] = [
        BatchRule(failures=2),
        BlockRule(interval=1, included=[True], action=Action(depth=0.5)),
        OpportunityRule(visit_ages=[1], companion_ages=[1], replacement_ages=[1]),
    ]
    for rule in rules:
        run_trial(farm, plan_trial(farm, rule, Length(renewals=10, cycles=1)), seed=0)
