"""Applies the long-run policy to the parts in place: each one's job, and the years that follow."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from windram.fleet.plan.fleet_state import ComponentState, FleetState
from windram.fleet.plan.installed_parts import InstalledPart
from windram.fleet.plan.lives.component_lives import ComponentLives, failure_probabilities
from windram.fleet.plan.long_run.crews import (
    FARTHEST_DUE_YEARS,
    Timing,
    Visit,
    first_chance,
    least_age_for_work,
    visit_under,
)
from windram.fleet.plan.long_run.policy import maintained_by
from windram.fleet.plan.long_run.scenarios import HeldPart, run_scenarios
from windram.fleet.plan.long_run.worth import gains_of_work
from windram.fleet.plan.planned_work import Job, PlannedWork
from windram.fleet.plan.wording import instructions
from windram.methods.chunks import Runner
from windram.methods.maintenance.farm import Farm
from windram.methods.maintenance.rules import AnyRule
from windram.model import FloatArray


def long_run_work(
    state: FleetState, lives: Sequence[ComponentLives], farm: Farm, rule: AnyRule, runner: Runner
) -> PlannedWork:
    """The farm holds all of the state's components."""
    held = _held_parts(state, rule)
    planned, left_alone = run_scenarios(state, lives, farm, rule, held, runner)
    jobs = jobs_under(state, lives, farm, rule)
    extra = np.cumsum(planned.yearly_costs - left_alone.yearly_costs)
    return PlannedWork(
        jobs,
        risks=[failure_probabilities(state, *own).tolist() for own in zip(state.components, lives, strict=True)],
        maintained=maintained_by(rule, farm),
        planned=planned.horizon,
        run_to_failure=left_alone.horizon,
        yearly_costs=planned.yearly_costs,
        yearly_run_to_failure_costs=left_alone.yearly_costs,
        payback_year=int(np.flatnonzero(extra > 0).max(initial=-1)) + 2 if extra[-1] < 0 else None,
        retires_in=np.full(farm.turbines, np.inf),
        separate_trips=rule.rule == "age",
    )


def jobs_under(state: FleetState, lives: Sequence[ComponentLives], farm: Farm, rule: AnyRule) -> list[list[Job]]:
    """By component and part. Dates assume that no part fails first."""
    ages = np.hstack([state.ages(component).reshape(farm.turbines, -1) for component in state.components])
    for held in _held_parts(state, rule):
        ages[held.turbine, held.column] = -held.born_in
    due = rule.due(farm, ages)
    columns = np.stack([ages, _with_companions(due.due_in, due.companion_in), due.due_in, due.companion_in], axis=-1)
    ends = np.cumsum([component.count for component in state.components])[:-1]
    retirements = dict(state.turbines.select("name", "decommissioned_at").rows())
    jobs: list[list[Job]] = []
    for kind, (component, own, rows) in enumerate(
        zip(state.components, lives, np.split(columns, ends, 1), strict=True)
    ):
        timings = [
            Timing(kind, age, first_chance(rule, due_in, -age), *others)
            for age, due_in, *others in rows.reshape(-1, 4).tolist()
        ]
        visits = [_visit(state, rule, part, timing) for part, timing in zip(component.parts, timings, strict=True)]
        worths = _worths(state, component, own, farm, kind, visits)
        jobs.append([])
        for part, timing, visit, worth in zip(component.parts, timings, visits, worths.tolist(), strict=True):
            retires_at = retirements[part.turbine]
            if visit is None:
                job = Job(_why_idle(component, own, part, timing))
            elif retires_at and not _pays_before(state.time_until(retires_at), farm, rule, timing, visit[0]):
                job = Job(instructions.retires_first(retires_at))
            else:
                job = _job(state, component, *visit, worth)
            jobs[-1].append(job)
    return _less_access(state, jobs, separate_trips=rule.rule == "age")


def _held_parts(state: FleetState, rule: AnyRule) -> list[HeldPart]:
    held, first_column = [], 0
    for kind, component in enumerate(state.components):
        for index, part in enumerate(component.parts):
            turbine, slot = divmod(index, component.count)
            if (ordered_in := state.ordered_in(part)) is not None:
                held.append(HeldPart(turbine, first_column + slot, ordered_in, ordered=True))
            elif held_for := state.held_for(part):
                born_in = max(held_for - least_age_for_work(rule, kind), -part.age_hours / state.unit_hours)
                held.append(HeldPart(turbine, first_column + slot, born_in, ordered=False))
        first_column += component.count
    return held


def _with_companions(due_in: FloatArray, companion_in: FloatArray) -> FloatArray:
    """Each visit to a turbine takes along the parts that are past their companion age by then."""
    if np.array_equal(due_in, companion_in):
        return due_in
    done_in, waiting = np.full(due_in.shape, np.inf), np.ones(due_in.shape, bool)
    while np.isfinite(visit_in := np.where(waiting, due_in, np.inf).min(axis=1, keepdims=True)).any():
        taken = waiting & (companion_in <= visit_in)
        done_in, waiting = np.where(taken, visit_in, done_in), waiting & ~taken
    return done_in


def _visit(state: FleetState, rule: AnyRule, part: InstalledPart, timing: Timing) -> tuple[float, Visit] | None:
    """When the part gets work, and what work."""
    if (ordered_in := state.ordered_in(part)) is not None:
        return ordered_in, Visit("replace", instructions.as_ordered(state, ordered_in))
    if timing.due_in >= FARTHEST_DUE_YEARS * state.options.year or part.work.status == "done":
        return None
    if part.work.status == "declined":
        if not _within_horizon(state, timing.due_in):
            return None
        visit = visit_under(rule, state, timing)
        return timing.due_in, replace(visit, instruction=instructions.after_decline(state, part, timing.due_in))
    return timing.due_in, visit_under(rule, state, timing)


def _within_horizon(state: FleetState, due_in: float) -> bool:
    return due_in == 0 or state.after(due_in) < state.after(state.options.span)


def _why_idle(component: ComponentState, lives: ComponentLives, part: InstalledPart, timing: Timing) -> str:
    if part.work.status in ("done", "declined"):
        return instructions.as_held(part)
    return (
        instructions.NOT_IN_SIGHT if math.isfinite(timing.companion_in) else instructions.why_no_work(component, lives)
    )


def _job(state: FleetState, component: ComponentState, due_in: float, visit: Visit, worth: float) -> Job:
    listed = _within_horizon(state, due_in)
    return Job(
        visit.instruction,
        visit.action,
        due_in,
        listed,
        if_crew_goes_today=visit.verb if due_in == 0 else "leave",
        preventive_cost=(component.given.preventive_cost or 0.0) * visit.work.cost_share,
        worth=worth if listed else None,
    )


def _worths(
    state: FleetState,
    component: ComponentState,
    lives: ComponentLives,
    farm: Farm,
    kind: int,
    visits: list[tuple[float, Visit] | None],
) -> FloatArray:
    """Before access. A job counts only if the part lasts until it is due."""
    if not any(visits):
        return np.zeros(len(visits))
    due_in, depths, cost_shares = np.transpose(
        [(visit[0], visit[1].work.depth, visit[1].work.cost_share) if visit else (0.0, 1.0, 1.0) for visit in visits]
    )
    priced, ages = farm.components[kind], state.ages(component) + due_in
    gains = gains_of_work(farm, priced, ages, (1 - depths) * ages) - cost_shares * (priced.preventive_cost or 0.0)
    return np.asarray(np.nan_to_num(gains) * (1 - failure_probabilities(state, component, lives, due_in)))


def _less_access(state: FleetState, jobs: list[list[Job]], *, separate_trips: bool) -> list[list[Job]]:
    """Jobs that are due together in one turbine share its access by what they gain."""
    climbs = defaultdict(list)
    for kind, (component, own) in enumerate(zip(state.components, jobs, strict=True)):
        for index, (part, job) in enumerate(zip(component.parts, own, strict=True)):
            if job.worth is not None:
                climbs[part.id if separate_trips else part.turbine, job.due_in].append((kind, index, job.worth))
    for together in climbs.values():
        total = sum(max(worth, 1e-9) for *_, worth in together)
        for kind, index, worth in together:
            share = max(worth, 1e-9) / total
            jobs[kind][index] = replace(jobs[kind][index], worth=worth - share * state.options.access_cost)
    return jobs


def _pays_before(retires_in: float, farm: Farm, rule: AnyRule, timing: Timing, due_in: float) -> bool:
    """Whether a new part would avoid more failure cost than it takes, in the service that its turbine has left.

    Only a fleet that is too large for a schedule comes here with a retirement ahead.
    """
    component, left, age = farm.components[timing.kind], retires_in - due_in, max(timing.age + due_in, 0.0)
    if left <= 0:
        return False
    if left >= component.life.mean_life / 2 and left >= age:
        return True
    avoided = float(component.life.failure_probability(left, age=age) - component.life.failure_probability(left))
    cost = (component.preventive_cost or 0.0) + farm.access_cost + farm.mobilisation_cost * (rule.rule == "age")
    return avoided * (component.failure_cost + farm.mobilisation_cost) > cost
