"""Plans a fleet's maintenance from its stored records, and reads the latest plan."""

from datetime import UTC, datetime
from typing import Any

from windram.analyses.fleet_data import open_fleet
from windram.analyses.job import JobContext, JobKind
from windram.fleet.plan.planner import check_plan, make_plan
from windram.model import Caveat
from windram.schemas.common import FromFleet
from windram.schemas.plan import PlanJobRequest, PlanRequest, PlanResult, WorkList
from windram.store import fleets, plans
from windram.store.database import Database

RECORDS_CHANGED = Caveat(
    code="records_changed",
    message="The fleet's records or settings have changed since this plan was made, so some of its parts may be gone. "
    "Make a new plan.",
)


def plan_job_request(request: PlanRequest, database: Database, fleet: str) -> PlanJobRequest:
    """Refuses at once what the job would, and fixes `as_of`, so that the job gives one result whenever it runs."""
    with open_fleet(database, FromFleet(fleet=fleet)) as stored:
        records = stored.records
    as_of = check_plan(records, request).as_of
    # `as_of` stays unset if it was, or a request sent again under its idempotency key would differ.
    fields: dict[str, Any] = vars(request) | {"fleet": fleet, "as_of": as_of}
    return PlanJobRequest.model_construct(request.model_fields_set | {"fleet"}, **fields)


def run_plan(request: PlanJobRequest, job: JobContext) -> PlanResult:
    with open_fleet(job.database, FromFleet(fleet=request.fleet)) as stored:
        records, settings = stored.records, stored.settings
    plan = make_plan(records, request, job, fleet=request.fleet)
    warnings = plan.warnings
    if settings.observed_until and min(settings.observed_until, plan.as_of) > datetime.now(UTC):
        message = "The fleet's `observed_until` lies in the future, and the time until then counts as survived. "
        warnings = [Caveat(code="window_in_future", message=f"{message}Clear it, or set `as_of`."), *warnings]
    result = PlanResult(**vars(plan) | {"warnings": warnings}, fleet=request.fleet, synthetic=settings.synthetic)
    if request.save_as_latest:
        text = result.model_dump_json()
        with job.database.write() as connection:
            # The fleet before the job, as its deletion takes them.
            fleets.lock_fleet(connection, request.fleet)
            job.succeed(connection, result)
            plans.save_plan(connection, request.fleet, job.job_id, text, fleet_updated_at=settings.updated_at)
    return result


def latest_plan(database: Database, fleet: str) -> PlanResult:
    with database.read() as connection:
        stored = plans.read_plan(connection, fleet)
    plan = PlanResult.model_validate_json(stored.result)
    return plan.model_copy(update={"warnings": [RECORDS_CHANGED, *plan.warnings]}) if stored.records_changed else plan


def latest_work_list(database: Database, fleet: str, *, all_parts: bool) -> WorkList:
    plan = latest_plan(database, fleet)
    items = [*plan.work_list, *plan.other_parts] if all_parts else plan.work_list
    return WorkList(as_of=plan.as_of, horizon_end=plan.horizon_end, items=items, warnings=plan.warnings)


PLAN = JobKind("plan", PlanJobRequest, run_plan)
