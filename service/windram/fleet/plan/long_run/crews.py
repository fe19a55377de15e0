"""How each kind of long-run rule reaches one part: on which trip, with what work, and how to say so."""

import math
from dataclasses import dataclass
from functools import singledispatch

from windram.fleet.plan.fleet_state import FleetState
from windram.fleet.plan.results import CrewAction, WorkAction
from windram.fleet.plan.wording import instructions
from windram.methods.maintenance.rules.age import AgeRule
from windram.methods.maintenance.rules.base import Action, Rule
from windram.methods.maintenance.rules.block import BlockRule
from windram.methods.maintenance.rules.opportunity import OpportunityRule

# A later date says no more than "never".
FARTHEST_DUE_YEARS = 200


@dataclass(frozen=True)
class Timing:
    """Of one part. Times count from `as_of`, in `time_unit`."""

    # The index of its component, and the age that the rule takes it to have.
    kind: int
    age: float
    # When the policy gets to it; when it would by its own age alone; from when it joins other work in its turbine.
    due_in: float
    own_due_in: float
    companion_in: float


@dataclass(frozen=True)
class Visit:
    action: WorkAction
    instruction: str
    # The default is a replacement.
    work: Action = Action()  # noqa: RUF009

    @property
    def verb(self) -> CrewAction:
        return _verb(self.work)


def _verb(work: Action) -> CrewAction:
    return "replace" if work.depth == 1 else "overhaul"


@singledispatch
def visit_under(rule: Rule, state: FleetState, timing: Timing) -> Visit:
    """For a part that the rule gets to."""
    raise TypeError(f"{type(rule).__name__} does no preventive work")


@visit_under.register
def _at_its_age(rule: AgeRule, state: FleetState, timing: Timing) -> Visit:
    return Visit("replace", instructions.at_age(state, timing.due_in, rule.ages[timing.kind]))


@visit_under.register
def _in_a_campaign(rule: BlockRule, state: FleetState, timing: Timing) -> Visit:
    instruction = instructions.in_campaign(state, _verb(rule.action), timing.due_in, rule.interval)
    return Visit("replace" if rule.action.depth == 1 else "overhaul", instruction, rule.action)


@visit_under.register
def _on_a_failures_trip(rule: OpportunityRule, state: FleetState, timing: Timing) -> Visit:
    replacement_age, visit_age = rule.replacement_ages[timing.kind], rule.visit_ages[timing.kind]
    work = Action() if replacement_age is not None and timing.age + timing.due_in >= replacement_age else rule.action
    action: WorkAction = "replace_on_next_trip" if work.depth == 1 else "overhaul_on_next_trip"
    if timing.due_in < timing.own_due_in:
        companion_age = rule.companion_ages[timing.kind]
        return Visit(action, instructions.as_companion(state, _verb(work), timing.due_in, companion_age), work)
    latest_in = (
        math.inf if visit_age is None or rule.longest_wait is None else visit_age + rule.longest_wait - timing.age
    )
    if latest_in <= 0:
        return Visit("replace", instructions.WAITED_TOO_LONG)
    instruction = instructions.on_next_trip(state, _verb(work), timing.due_in, visit_age, timing.companion_in)
    if latest_in < FARTHEST_DUE_YEARS * state.options.year:
        instruction += f" {instructions.at_the_latest(state, latest_in)}"
    return Visit(action, instruction, work)


@singledispatch
def least_age_for_work(rule: Rule, kind: int) -> float:
    """The age below which the rule leaves a part of that component alone."""
    return 0.0


@least_age_for_work.register
def _replacement_age(rule: AgeRule, kind: int) -> float:
    return rule.ages[kind] or 0.0


@least_age_for_work.register
def _companion_age(rule: OpportunityRule, kind: int) -> float:
    return rule.companion_ages[kind] or 0.0


@singledispatch
def first_chance(rule: Rule, due_in: float, born_in: float) -> float:
    """When the rule gets to a part that it takes as new only at `born_in`, if it would otherwise at `due_in`."""
    return due_in


@first_chance.register
def _later_campaign(rule: BlockRule, due_in: float, born_in: float) -> float:
    return due_in + rule.interval * math.ceil((born_in - due_in) / rule.interval) if born_in > due_in else due_in
