"""What a policy means for each installed part."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np

from windram.fleet.plan import reasons
from windram.fleet.plan.part_ids import part_id
from windram.fleet.plan.results import CrewAction, WorkAction, WorkItem
from windram.fleet.plan.survey import Survey, SurveyedComponent
from windram.methods.maintenance.rules import AnyRule
from windram.methods.maintenance.rules.age import AgeRule
from windram.methods.maintenance.rules.block import BlockRule
from windram.methods.maintenance.rules.opportunity import OpportunityRule
from windram.model import FloatArray

# A later date says no more than "never".
FARTHEST_DUE_YEARS = 200


@dataclass(frozen=True)
class _Timing:
    """Of one part, in `time_unit` from `as_of`."""

    # When the policy gets to it; when it would by its own age alone; from when it joins other work in its turbine.
    due_in: float = math.inf
    own_due_in: float = math.inf
    companion_in: float = math.inf


def work_items(survey: Survey, rule: AnyRule | None, fleet: str) -> list[WorkItem]:
    """One for each installed part: the earliest due first, then the likeliest to fail."""
    timings = _timings(survey, rule) if rule else {}
    items = [
        item
        for component in survey.components
        for item in _items(survey, component, rule, timings.get(component.name), fleet)
    ]
    latest = survey.after(FARTHEST_DUE_YEARS * survey.options.year)
    return sorted(items, key=lambda item: (item.due_from or latest, -(item.failure_probability or 0.0)))


def _timings(survey: Survey, rule: AnyRule) -> dict[str, FloatArray]:
    """By component, a row of `_Timing` for each part."""
    assert survey.farm
    due = rule.due(survey.farm, survey.ages)
    columns = np.stack([_with_companions(due.due_in, due.companion_in), due.due_in, due.companion_in], axis=-1)
    ends = np.cumsum([component.count for component in survey.with_lives])
    return {
        component.name: own.reshape(-1, 3)
        for component, own in zip(survey.with_lives, np.split(columns, ends[:-1], axis=1), strict=True)
    }


def _with_companions(due_in: FloatArray, companion_in: FloatArray) -> FloatArray:
    """Each visit to a turbine takes along the parts that are past their companion age by then."""
    if np.array_equal(due_in, companion_in):
        return due_in
    done_in, waiting = np.full(due_in.shape, np.inf), np.ones(due_in.shape, bool)
    while np.isfinite(visit_in := np.where(waiting, due_in, np.inf).min(axis=1, keepdims=True)).any():
        taken = waiting & (companion_in <= visit_in)
        done_in, waiting = np.where(taken, visit_in, done_in), waiting & ~taken
    return done_in


def _items(
    survey: Survey, component: SurveyedComponent, rule: AnyRule | None, timings: FloatArray | None, fleet: str
) -> Iterator[WorkItem]:
    life, ages = component.chosen.life, component.ages.ravel()
    risks = life.failure_probability(survey.options.span, age=ages).tolist() if life else [None] * ages.size
    rows = [()] * ages.size if timings is None else timings.tolist()
    retirements = dict(survey.turbines.select("name", "decommissioned_at").rows())
    idle = {"action": "run_to_failure", "due_from": None, "if_crew_goes_today": "leave", "preventive_cost": None}
    why_idle = reasons.why_no_work(component)
    for part, age, risk, row in zip(component.parts.iter_rows(named=True), ages.tolist(), risks, rows, strict=True):
        timing, work, why = _Timing(*row), idle, why_idle
        if rule and timing.due_in < FARTHEST_DUE_YEARS * survey.options.year:
            retires_at = retirements[part["turbine"]]
            if retires_at and not _pays_before(retires_at, survey, component, rule, age, timing.due_in):
                why = reasons.retires_first(retires_at)
            else:
                work, why = _work(survey, component, rule, age, timing)
        elif math.isfinite(timing.companion_in):
            why = reasons.NOT_IN_SIGHT
        yield WorkItem(
            id=part_id(fleet, part),
            turbine=part["turbine"],
            component=component.name,
            position=part["position"],
            age_days=part["age_hours"] / 24,
            failure_probability=risk,
            reason=f"{why} {reasons.state_of(part, risk, survey)}",
            **work,
        )


def _work(
    survey: Survey, component: SurveyedComponent, rule: AnyRule, age: float, timing: _Timing
) -> tuple[dict[str, Any], str]:
    """The fields that say what to do, and why."""
    kind, due_from = survey.farm_index[component.name], survey.after(timing.due_in)
    share = _overhaul_cost_share(rule, kind, age + timing.due_in)
    verb: CrewAction = "replace" if share is None else "overhaul"
    action: WorkAction = "replace" if share is None else "overhaul"
    if isinstance(rule, OpportunityRule):
        action = "replace_on_next_trip" if share is None else "overhaul_on_next_trip"
        if timing.due_in < timing.own_due_in:
            why = reasons.as_companion(survey, verb, due_from, rule.companion_ages[kind])
        else:
            sooner = survey.after(timing.companion_in) if timing.companion_in < timing.due_in else None
            why = reasons.on_next_trip(survey, verb, due_from, rule.visit_ages[kind], sooner)
            latest_in = _deadline_in(rule, kind, age)
            if latest_in <= 0:
                action, why = "replace", reasons.WAITED_TOO_LONG
            elif latest_in < FARTHEST_DUE_YEARS * survey.options.year:
                why = f"{why} {reasons.at_the_latest(survey.after(latest_in))}"
    elif isinstance(rule, BlockRule):
        why = reasons.in_campaign(survey, verb, due_from, rule.interval)
    else:
        assert isinstance(rule, AgeRule)
        why = reasons.at_age(survey, due_from, rule.ages[kind])
    fields = {
        "action": action,
        "due_from": due_from,
        "if_crew_goes_today": verb if timing.due_in == 0 else "leave",
        "preventive_cost": (component.chosen.given.preventive_cost or 0.0) * (1.0 if share is None else share),
    }
    return fields, why


def _deadline_in(rule: OpportunityRule, kind: int, age: float) -> float:
    """When a part gets a planned trip if no failure has brought one."""
    visit_age = rule.visit_ages[kind]
    return math.inf if visit_age is None or rule.longest_wait is None else visit_age + rule.longest_wait - age


def _overhaul_cost_share(rule: AnyRule, kind: int, age: float) -> float | None:
    """None where the work on a part of that age is a replacement."""
    if not isinstance(rule, BlockRule | OpportunityRule) or rule.action.depth == 1:
        return None
    replacement_age = rule.replacement_ages[kind] if isinstance(rule, OpportunityRule) else None
    return None if replacement_age is not None and age >= replacement_age else rule.action.cost_share


def _pays_before(
    retires_at: datetime, survey: Survey, component: SurveyedComponent, rule: AnyRule, age: float, due_in: float
) -> bool:
    """Whether a new part would avoid more failure cost than it takes, in the service that its turbine has left."""
    given, life, options = component.chosen.given, component.chosen.life, survey.options
    left = survey.time_until(retires_at) - due_in
    if life is None or left <= 0:
        return False
    if left >= life.mean_life / 2 and left >= age + due_in:
        return True
    avoided = float(life.failure_probability(left, age=age + due_in) - life.failure_probability(left))
    own_trip = options.mobilisation_cost if isinstance(rule, AgeRule) else 0.0
    cost = (given.preventive_cost or 0.0) + options.access_cost + own_trip
    return avoided * (given.failure_cost + options.mobilisation_cost) > cost
