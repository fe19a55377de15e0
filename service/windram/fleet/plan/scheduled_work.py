"""The plan of a farm with an end in sight: a schedule for its remaining life."""

from collections.abc import Sequence
from itertools import islice

import numpy as np

from windram.errors import LimitError
from windram.fleet.plan.fleet_state import ComponentState, FleetState
from windram.fleet.plan.installed_parts import InstalledPart
from windram.fleet.plan.lives.component_lives import ComponentLives, life_numbers
from windram.fleet.plan.planned_work import Job, PlannedWork
from windram.fleet.plan.retirement import retirements
from windram.fleet.plan.wording import instructions
from windram.methods.chunks import Runner
from windram.methods.maintenance.remaining_life.grid import check_size
from windram.methods.maintenance.remaining_life.problem import Part, PartCosts, Problem
from windram.methods.maintenance.remaining_life.results import PartVerdict
from windram.methods.maintenance.remaining_life.schedule import make_schedule


def asks_for_schedule(state: FleetState) -> bool:
    """Whether the request holds something that a long-run policy cannot follow."""
    options = state.options
    given = (options.retires_at, options.discount_rate, options.max_parts_per_trip, options.annual_preventive_budget)
    lives = (component.single.life for component in state.components)
    return any(own is not None for own in given) or bool(options.conditions) or any(o and not o.ends for o in lives)


def calls_for_schedule(state: FleetState, lives: Sequence[ComponentLives]) -> bool:
    """Whether the request does, or the fleet: by a retirement ahead, or by parts that differ."""
    retires = state.turbines["decommissioned_at"].is_not_null().any()
    return asks_for_schedule(state) or retires or any(own.needs_schedule for own in lives)


def problem_of(state: FleetState, lives: Sequence[ComponentLives]) -> Problem:
    """Its parts are in the state's order. Raises a `LimitError` if it is too large."""
    options, costs, parts = state.options, [], list[Part]()
    retires_in = {turbine: state.time_until(own.at) for turbine, own in retirements(state).items()}
    for number, (component, own) in enumerate(zip(state.components, lives, strict=True)):
        in_failure, in_preventive_work = state.downtime_costs(component)
        singled_out = any(part.condition is not None or part.work.status == "ordered" for part in component.parts)
        costs.append(
            PartCosts(
                name=component.name,
                failure_cost=component.given.failure_cost,
                preventive_cost=component.given.preventive_cost if own.in_schedule or singled_out else None,
                failure_downtime_cost=in_failure,
                preventive_downtime_cost=in_preventive_work,
                spares_run_to_failure=not own.in_schedule,
            )
        )
        own_lives, spare_lives = (places + number * len(own.draws[0]) for places in life_numbers(state, component))
        for part, life, spare_life in zip(component.parts, own_lives.tolist(), spare_lives.tolist(), strict=True):
            may_get_work = own.in_schedule or part.condition is not None
            parts.append(
                Part(
                    turbine=part.turbine,
                    component=number,
                    position=part.position,
                    age=part.age_hours / state.unit_hours,
                    life=life,
                    spare_life=spare_life,
                    retires_in=retires_in[part.turbine],
                    failure_probability=part.condition,
                    ordered_in=state.ordered_in(part),
                    declined_for=state.held_for(part) if may_get_work else retires_in[part.turbine],
                )
            )
    draws = [[life for own in draw for life in own] for draw in zip(*(own.draws for own in lives), strict=True)]
    problem = Problem(
        components=costs,
        parts=parts,
        lives=draws[:1] if all(own.basis == "given_life" for own in lives) else draws,
        time_unit=options.time_unit,
        horizon=options.span,
        mobilisation_cost=options.mobilisation_cost,
        access_cost=options.access_cost,
        discount_rate=options.discount_rate or 0.0,
        max_parts_per_trip=options.max_parts_per_trip,
        annual_preventive_budget=options.annual_preventive_budget,
        seed=options.seed,
    )
    try:
        check_size(problem)
    except LimitError as error:
        error.pointer = "/components"
        raise
    return problem


def scheduled_work(state: FleetState, lives: Sequence[ComponentLives], problem: Problem, runner: Runner) -> PlannedWork:
    study = make_schedule(problem, runner)
    schedule, scheduled = study.schedule, zip(problem.parts, study.parts, strict=True)
    jobs, risks = [], []
    for component, own in zip(state.components, lives, strict=True):
        rows = list(zip(component.parts, islice(scheduled, len(component.parts)), strict=True))
        jobs.append([_job(state, component, own, part, *row) for part, row in rows])
        risks.append([verdict.failure_probability for _, (_, verdict) in rows])
    return PlannedWork(
        jobs,
        risks,
        maintained={own.name for own, gets_work in zip(state.components, study.maintained, strict=True) if gets_work},
        planned=study.planned,
        run_to_failure=study.run_to_failure,
        yearly_costs=np.array([year.cost.mean for year in schedule.years]),
        yearly_run_to_failure_costs=np.array([year.run_to_failure_cost for year in schedule.years]),
        payback_year=schedule.payback_year,
        retires_in=np.array([state.time_until(own.at) for own in retirements(state).values()]),
        # The schedule was given no preventive cost for parts whose records justify no work; the plan says why.
        schedule=schedule.model_copy(
            update={"warnings": [warning for warning in schedule.warnings if warning.code != "no_preventive_cost"]}
        ),
        saving_probability=float(np.mean(study.present_costs < study.run_to_failure_costs)),
    )


def _job(
    state: FleetState,
    component: ComponentState,
    lives: ComponentLives,
    part: InstalledPart,
    scheduled: Part,
    verdict: PartVerdict,
) -> Job:
    cost, ordered_in = component.given.preventive_cost, scheduled.ordered_in
    if verdict.action and verdict.due_in is not None:
        return Job(
            instructions.as_ordered(state, verdict.due_in)
            if ordered_in is not None
            else instructions.as_scheduled(state, verdict),
            verdict.action,
            verdict.due_in,
            listed=True,
            if_crew_goes_today="replace" if verdict.take_today else "leave",
            preventive_cost=cost,
            worth=verdict.worth,
        )
    if ordered_in is not None and ordered_in < scheduled.retires_in:
        return Job(instructions.as_ordered(state, ordered_in), "replace", ordered_in, preventive_cost=cost)
    if verdict.in_backlog:
        return Job(instructions.IN_BACKLOG, worth=verdict.worth, in_backlog=True)
    if part.work.status in ("done", "declined"):
        return Job(instructions.as_held(part))
    if cost is None or not (lives.in_schedule or part.condition is not None):
        return Job(instructions.why_no_work(component, lives))
    if scheduled.retires_in <= state.options.span + state.options.year:
        return Job(instructions.retires_first(state.after(scheduled.retires_in)))
    return Job(instructions.not_yet(state, lives, part))
