"""A fleet's saved costs, its maintenance plan, and the plan's work."""

from typing import Annotated

from fastapi import Path, Query, Response
from fastapi.concurrency import run_in_threadpool

from windram.analyses import costs
from windram.analyses.plan import PLAN, latest_plan, plan_job_request
from windram.analyses.work_list import change_work_item, latest_work_list, read_work_item
from windram.api.dependencies import AppDatabase, FleetPath
from windram.api.job_starter import JobStarter, job_route
from windram.api.routing import family_router
from windram.api.tables import ALSO_CSV, csv_response
from windram.fleet.plan.results import WorkItem
from windram.schemas.plan import PlanJob, PlanRequest, PlanResult, SavedCosts
from windram.schemas.work_list import WorkFilter, WorkItemChange, WorkList

router = family_router("Plan", "/fleets/{fleet}")

WorkItemId = Annotated[str, Path(alias="id", pattern=r"^[ -~]*$", max_length=100, description="Id of the work item.")]


@router.put("/costs", response_model_exclude_unset=True)
def save_costs(fleet: FleetPath, saved: SavedCosts, database: AppDatabase) -> SavedCosts:
    """Save the costs and limits for a fleet's plans.

    They replace those saved before. A plan's request that has no `components`, such as `{}`, then uses them.
    """
    costs.save_costs(database, fleet, saved)
    return saved


@router.get("/costs", response_model_exclude_unset=True)
def get_costs(fleet: FleetPath, database: AppDatabase) -> SavedCosts:
    """Read a fleet's saved costs.

    They come as they were saved, without the defaults of the fields that were left out.
    """
    return costs.read_costs(database, fleet)


@router.delete("/costs", status_code=204)
def delete_costs(fleet: FleetPath, database: AppDatabase) -> None:
    """Forget a fleet's saved costs.

    The fleet then no longer plans by itself. Its latest plan stays.
    """
    costs.delete_costs(database, fleet)


@router.post("/plan", **job_route(PlanJob))
async def make_plan(fleet: FleetPath, request: PlanRequest, database: AppDatabase, jobs: JobStarter) -> Response:
    """Plan a fleet's maintenance from its records.

    A job that fits lives, chooses a policy, and lists the work, spares and budget. Send `{}` to use the saved costs.
    """
    job_request = await run_in_threadpool(plan_job_request, request, database, fleet)
    return await jobs.start(PLAN, job_request, fleet=fleet)


@router.get("/plan")
def get_plan(fleet: FleetPath, database: AppDatabase) -> PlanResult:
    """Read a fleet's latest plan.

    Its work items have today's statuses. It stays when its job is gone.
    """
    return latest_plan(database, fleet)


@router.get("/plan/work-list", response_model=WorkList, responses=ALSO_CSV)
def get_work_list(
    fleet: FleetPath, wanted: Annotated[WorkFilter, Query()], database: AppDatabase
) -> WorkList | Response:
    """List what to replace, where and from when.

    By the latest plan. A part keeps its `id` from plan to plan. A misspelt filter or name brings a warning.
    """
    work = latest_work_list(database, fleet, wanted)
    if wanted.format == "csv":
        return csv_response(WorkItem, work.items, f"{fleet}-work-list.csv", warnings=work.warnings)
    return work


@router.get("/plan/work-list/{id}")
def get_work_item(fleet: FleetPath, item_id: WorkItemId, database: AppDatabase) -> WorkItem:
    """Read one work item.

    One that was done or written to can still be read after its part has left the plan.
    """
    return read_work_item(database, fleet, item_id)


@router.patch("/plan/work-list/{id}")
def update_work_item(fleet: FleetPath, item_id: WorkItemId, change: WorkItemChange, database: AppDatabase) -> WorkItem:
    """Say what has become of a job.

    Its status, order number and note last from plan to plan. Posting the part's replacement to `failure-records`
    marks it `done` by itself.
    """
    return change_work_item(database, fleet, item_id, change)
