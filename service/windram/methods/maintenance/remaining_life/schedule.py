"""Makes a schedule: tunes the rule, prices it, and lists its first jobs."""

import math
from statistics import NormalDist, fmean

import numpy as np

from windram.methods.chunks import Runner, SerialRunner, Stage
from windram.methods.lives import Exponential
from windram.methods.maintenance.remaining_life.farm import AgeingFarm, problem_of
from windram.methods.maintenance.remaining_life.grid import Grid, grid_of
from windram.methods.maintenance.remaining_life.pricing import Pricing, price_schedule
from windram.methods.maintenance.remaining_life.problem import Part, PartCosts, Problem
from windram.methods.maintenance.remaining_life.results import (
    Limit,
    PartToReplace,
    PartVerdict,
    PresentCost,
    Schedule,
    ScheduledJob,
    ScheduleStudy,
    ScheduleYear,
    YearlyCost,
)
from windram.methods.maintenance.remaining_life.search import NEGLIGIBLE, tune
from windram.methods.maintenance.remaining_life.summary import caveats, request_caveats, summarise
from windram.methods.maintenance.remaining_life.work_list import Jobs, list_jobs
from windram.model import Bounds
from windram.warm_up import at_start

_CONFIDENCE = 0.95
# A limit binds if the schedule without it would break it in this share of the futures.
_OFTEN = 0.02


def schedule_farm(farm: AgeingFarm, runner: Runner | None = None) -> Schedule:
    """The work that gives the least present cost until the farm retires."""
    schedule = make_schedule(problem_of(farm), runner).schedule
    return schedule.model_copy(update={"warnings": [*request_caveats(farm), *schedule.warnings]})


def make_schedule(problem: Problem, runner: Runner | None = None) -> ScheduleStudy:
    """The same problem gives the same schedule, however `runner` shares out the work."""
    runner, grid = runner or SerialRunner(), grid_of(Grid(problem).packed)
    tuned = tune(grid, Stage(runner, 0.0, 0.6))
    pricing = price_schedule(grid, tuned, Stage(runner, 0.6, 1.0))

    does_work = bool(pricing.planned.preventive_actions.any())
    left_alone = pricing.by_draw([batch.run_to_failure for batch in pricing.batches])
    costs = pricing.by_draw([batch.mean for batch in pricing.batches]) if does_work else left_alone
    mean = float(costs.mean())
    error = does_work * math.sqrt(sum(batch.variance_of_mean for batch in pricing.batches)) / len(pricing.batches)
    margin = NormalDist().inv_cdf((1 + _CONFIDENCE) / 2) * error
    # Where the rule is the optimum, the error of simulation can put it a hair below the bound.
    bound = min(fmean(batch.lower_bound for batch in pricing.batches), mean)

    cost_of_limits = max(fmean(batch.mean - batch.unlimited for batch in pricing.batches), 0.0)
    binding: list[Limit] = [limit for limit, share in pricing.shares_beyond_limits.items() if share >= _OFTEN]
    if cost_of_limits <= NEGLIGIBLE * mean:
        binding = []
    jobs = list_jobs(grid, tuned.prices)
    wished = list_jobs(grid, tuned.unlimited, limited=False) if binding else jobs
    verdicts = _verdicts(grid, jobs, wished)
    work_list, backlog = _lists(grid, verdicts)

    schedule = Schedule(
        summary="",
        warnings=[],
        time_unit=problem.time_unit,
        present_cost=PresentCost(mean=mean, bounds=Bounds(lower=mean - margin, upper=mean + margin)),
        run_to_failure_cost=left_alone.mean(),
        lower_bound=bound,
        gap_fraction=mean / bound - 1 if bound > 0 else 0.0,
        payback_year=_payback_year(pricing) if mean < left_alone.mean() else None,
        binding_limits=binding,
        cost_of_limits=(cost_of_limits if binding else 0.0) if problem.has_limits else None,
        work_list=work_list,
        backlog=backlog,
        years=_years(pricing),
    )
    return ScheduleStudy(
        schedule=schedule.model_copy(update={"summary": summarise(schedule), "warnings": caveats(grid, schedule)}),
        parts=[verdicts[place] for place in np.argsort(grid.order)],
        maintained=[bool(count) for count in pricing.planned.work_by_component.sum(axis=0)],
        planned=pricing.planned.horizon_runs,
        run_to_failure=pricing.run_to_failure.horizon_runs,
        present_costs=costs,
        run_to_failure_costs=left_alone,
    )


def _verdicts(grid: Grid, jobs: Jobs, wished: Jobs) -> list[PartVerdict]:
    """In the grid's order. `wished` are the jobs without limits."""
    risks = 1 - grid.survival(np.full(grid.size, float(grid.in_steps(grid.problem.horizon))))
    by_worth = [part for part in np.argsort(-jobs.worths, kind="stable").tolist() if jobs.listed[part]]
    ranks = {part: rank for rank, part in enumerate(by_worth, 1)}
    wanted_now = [part for part in by_worth if min(jobs.due[part], jobs.wanted_from[part]) == 0]
    today = set(sorted(wanted_now, key=lambda part: jobs.due[part])[: grid.problem.max_parts_per_trip])
    verdicts = []
    for index, part in enumerate(grid.parts):
        risk = float(risks[index]) if part.failure_probability is None else part.failure_probability
        if index in ranks:
            wanted_from = jobs.wanted_from[index]
            verdict = PartVerdict(
                risk,
                action="replace" if jobs.planned[index] else "replace_on_next_trip",
                rank=ranks[index],
                due_in=float(jobs.due[index] * grid.step),
                worth=float(jobs.worths[index]),
                next_trip_from=float(wanted_from * grid.step) if math.isfinite(wanted_from) else None,
                take_today=index in today,
            )
        elif wished.listed[index] and wished.worths[index] > 0:
            due_in = float(wished.due[index] * grid.step)
            verdict = PartVerdict(risk, in_backlog=True, due_in=due_in, worth=float(wished.worths[index]))
        else:
            verdict = PartVerdict(risk)
        verdicts.append(verdict)
    return verdicts


def _lists(grid: Grid, verdicts: list[PartVerdict]) -> tuple[list[ScheduledJob], list[PartToReplace]]:
    work_list, backlog = [], []
    for part, verdict in zip(grid.parts, verdicts, strict=True):
        if verdict.due_in is None:
            continue
        row = PartToReplace(
            turbine=part.turbine,
            component=grid.problem.components[part.component].name,
            position=part.position,
            due_in=verdict.due_in,
            worth=verdict.worth,
        )
        if verdict.in_backlog:
            backlog.append(row)
        else:
            from_ = verdict.next_trip_from
            work_list.append(ScheduledJob(**dict(row), action=verdict.action, rank=verdict.rank, next_trip_from=from_))
    return sorted(work_list, key=lambda job: job.rank), sorted(backlog, key=lambda row: -row.worth)


def _years(pricing: Pricing) -> list[ScheduleYear]:
    planned = pricing.planned
    p50, p90 = np.quantile(planned.costs, [0.5, 0.9], axis=0, method="inverted_cdf")
    return [
        ScheduleYear(
            year=year + 1,
            failures=planned.failures[:, year].mean(),
            preventive_actions=planned.preventive_actions[:, year].mean(),
            preventive_cost=planned.preventive_costs[:, year].mean(),
            cost=YearlyCost(mean=planned.costs[:, year].mean(), p50=p50[year], p90=p90[year]),
            run_to_failure_cost=pricing.run_to_failure.costs[:, year].mean(),
        )
        for year in range(len(p50))
    ]


def _payback_year(pricing: Pricing) -> int:
    """For a schedule that is known to save in the end."""
    extra = (pricing.planned.present_costs - pricing.run_to_failure.present_costs).mean(axis=0).cumsum()
    return int(np.flatnonzero(extra[:-1] > 0).max(initial=-1)) + 2


@at_start
def _compile() -> None:
    part = Part(turbine="T", component=0, age=0, life=0, spare_life=0, retires_in=2)
    costs = PartCosts(name="part", failure_cost=1)
    problem = Problem(components=[costs], parts=[part], lives=[[Exponential(mean=9)]], time_unit="years", horizon=1)
    list_jobs(Grid(problem), None)
