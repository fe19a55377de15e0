"""Maintenance strategies for a farm."""

from fastapi import Response
from fastapi.concurrency import run_in_threadpool

from windram.analyses.maintenance import EVALUATE, OPTIMIZE, SCHEDULE
from windram.api.job_starter import JobStarter, job_route
from windram.api.routing import family_router
from windram.methods.maintenance.evaluate import check_evaluation
from windram.methods.maintenance.optimise import check_optimisation
from windram.methods.maintenance.remaining_life.farm import problem_of
from windram.schemas.maintenance import (
    EvaluateJob,
    EvaluateRequest,
    OptimizeJob,
    OptimizeRequest,
    ScheduleJob,
    ScheduleRequest,
)

router = family_router("Maintenance", "/maintenance")


@router.post("/optimize", **job_route(OptimizeJob))
async def maintenance_optimize(request: OptimizeRequest, jobs: JobStarter) -> Response:
    """Find the cheapest long-run maintenance policy.

    A job that finds the best policy of each strategy, with its cost per turbine, and names the best.
    """
    await run_in_threadpool(check_optimisation, request, request)
    return await jobs.start(OPTIMIZE, request)


@router.post("/evaluate", **job_route(EvaluateJob))
async def maintenance_evaluate(request: EvaluateRequest, jobs: JobStarter) -> Response:
    """Price given maintenance policies.

    A job that finds the long-run cost of each.
    """
    await run_in_threadpool(check_evaluation, request, request.policies, request)
    return await jobs.start(EVALUATE, request)


@router.post("/schedule", **job_route(ScheduleJob))
async def maintenance_schedule(request: ScheduleRequest, jobs: JobStarter) -> Response:
    """Schedule the work for a farm's remaining life.

    A job that finds the replacements with the least present cost until retirement, within a limit on parts a trip and
    a yearly budget. It lists the first year's jobs by what each is worth, and gives each year's cost.
    """
    await run_in_threadpool(problem_of, request)
    return await jobs.start(SCHEDULE, request)
