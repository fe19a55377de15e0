"""Maintenance strategies for a farm."""

from fastapi import Response
from fastapi.concurrency import run_in_threadpool

from windram.analyses.maintenance import EVALUATE, OPTIMIZE
from windram.api.job_starter import JobStarter, job_route
from windram.api.routing import family_router
from windram.methods.maintenance.evaluate import check_evaluation
from windram.methods.maintenance.optimise import check_optimisation
from windram.schemas.maintenance import EvaluateJob, EvaluateRequest, OptimizeJob, OptimizeRequest

router = family_router("Maintenance", "/maintenance")


@router.post("/optimize", **job_route(OptimizeJob))
async def maintenance_optimize(request: OptimizeRequest, jobs: JobStarter) -> Response:
    """Find the best policy of each maintenance strategy, with its long-run cost, and name the best, as a job."""
    await run_in_threadpool(check_optimisation, request, request)
    return await jobs.start(OPTIMIZE, request)


@router.post("/evaluate", **job_route(EvaluateJob))
async def maintenance_evaluate(request: EvaluateRequest, jobs: JobStarter) -> Response:
    """Find the long-run cost of given maintenance policies, as a job."""
    await run_in_threadpool(check_evaluation, request, request.policies, request)
    return await jobs.start(EVALUATE, request)
