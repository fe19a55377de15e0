"""A fleet's maintenance plan."""

from typing import Annotated, Literal

from fastapi import Query, Response
from fastapi.concurrency import run_in_threadpool

from windram.analyses.plan import PLAN, latest_plan, latest_work_list, plan_job_request
from windram.api.dependencies import AppDatabase, FleetPath
from windram.api.job_starter import JobStarter, job_route
from windram.api.routing import family_router
from windram.api.tables import ALSO_CSV, TableFormat, csv_response
from windram.fleet.plan.results import WorkItem
from windram.schemas.plan import PlanJob, PlanRequest, PlanResult, WorkList

router = family_router("Plan", "/fleets/{fleet}/plan")

Include = Annotated[
    Literal["due", "all"], Query(description="The parts that fall due within the horizon, or every installed part.")
]


@router.post("", **job_route(PlanJob))
async def make_plan(fleet: FleetPath, request: PlanRequest, database: AppDatabase, jobs: JobStarter) -> Response:
    """Fit lives to the fleet's records, choose a policy, and list the work, spares and budget, as a job."""
    job_request = await run_in_threadpool(plan_job_request, request, database, fleet)
    return await jobs.start(PLAN, job_request, fleet=fleet)


@router.get("")
def get_plan(fleet: FleetPath, database: AppDatabase) -> PlanResult:
    """The fleet's latest plan. It stays when its job is gone."""
    return latest_plan(database, fleet)


@router.get("/work-list", response_model=WorkList, responses=ALSO_CSV)
def get_work_list(
    fleet: FleetPath, database: AppDatabase, include: Include = "due", table_format: TableFormat = "json"
) -> WorkList | Response:
    """What to replace, where and from when, by the latest plan. A part keeps its `id` from plan to plan."""
    work = latest_work_list(database, fleet, all_parts=include == "all")
    return csv_response(WorkItem, work.items, f"{fleet}-work-list.csv") if table_format == "csv" else work
