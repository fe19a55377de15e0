"""Plans a fleet's maintenance from its stored records, and reads the latest plan."""

from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any

from windram.analyses.costs import with_saved_costs
from windram.analyses.energy import mean_power
from windram.analyses.fleet_data import open_fleet
from windram.analyses.job import JobContext, JobKind
from windram.analyses.latest_plan import LatestPlan, keep_done_work
from windram.analyses.open_questions import open_questions
from windram.fleet.plan.planner import check_plan, make_plan
from windram.model import Caveat
from windram.schemas.common import FromFleet
from windram.schemas.fleets import Fleet
from windram.schemas.plan import PlanJobRequest, PlanRequest, PlanResult
from windram.store import fleets, plans, webhooks
from windram.store.database import Database
from windram.store.tracked_work import read_tracked


def plan_job_request(request: PlanRequest, database: Database, fleet: str, *, check: bool = True) -> PlanJobRequest:
    """Fills in the saved costs and fixes `as_of`, so that the job gives one result whenever it runs.

    With `check`, it refuses at once what the job would.
    """
    whole = with_saved_costs(request, database, fleet)
    with open_fleet(database, FromFleet(fleet=fleet)) as stored:
        records = stored.records
    if check:
        check_plan(records, whole)
    fields: dict[str, Any] = vars(whole) | {"fleet": fleet, "as_of": whole.as_of or records.observed_until}
    # Only what was sent counts as set, or a request sent again under its idempotency key could differ.
    return PlanJobRequest.model_construct(request.model_fields_set | {"fleet"}, **fields)


def run_plan(request: PlanJobRequest, job: JobContext) -> PlanResult:
    with open_fleet(job.database, FromFleet(fleet=request.fleet)) as stored:
        records, settings = stored.records, stored.settings
    with job.database.read() as connection:
        statuses = {item_id: tracked.state for item_id, tracked in read_tracked(connection, request.fleet).items()}
        unanswered = open_questions(connection, request.fleet, ("failures", "turbines"))
    plan = make_plan(
        records,
        request,
        job,
        fleet=request.fleet,
        statuses=statuses,
        stopped_hour_value=_stopped_hour_value(request, settings, job.database),
    )
    warnings = [*_window_in_future(settings, plan.as_of), *unanswered, *plan.warnings]
    result = PlanResult(**vars(plan) | {"warnings": warnings}, fleet=request.fleet, synthetic=settings.synthetic)
    if request.save_as_latest:
        _save_as_latest(result, job, settings.updated_at)
    return result


def _stopped_hour_value(request: PlanJobRequest, settings: Fleet, database: Database) -> float | None:
    """What a turbine earns in a mean hour, if the request has hours of downtime and no price for them."""
    has_hours = any(part.failure_downtime_hours or part.preventive_downtime_hours for part in request.components)
    if not has_hours or request.downtime_cost_rate is not None or settings.price_per_mwh is None:
        return None
    power = mean_power(database, FromFleet(fleet=request.fleet))
    return power.mw * settings.price_per_mwh if power else None


def _window_in_future(settings: Fleet, as_of: datetime) -> Iterator[Caveat]:
    if settings.observed_until and min(settings.observed_until, as_of) > datetime.now(UTC):
        yield Caveat(
            code="window_in_future",
            message="The fleet's `observed_until` lies in the future, and the time until then counts as survived. "
            "Clear it, or set `as_of`.",
        )


def _save_as_latest(result: PlanResult, job: JobContext, fleet_updated_at: datetime) -> None:
    text = result.model_dump_json()
    with job.database.write() as connection:
        # The fleet before the job, as its deletion takes them.
        fleets.lock_fleet(connection, result.fleet)
        job.succeed(connection, result)
        keep_done_work(connection, result.fleet)
        if plans.save_plan(connection, result.fleet, job.job_id, text, fleet_updated_at=fleet_updated_at):
            webhooks.announce_plan(connection, result.fleet, job_id=job.job_id)


def latest_plan(database: Database, fleet: str) -> PlanResult:
    with database.read() as connection:
        return LatestPlan.read(connection, fleet).up_to_date


PLAN = JobKind("plan", PlanJobRequest, run_plan)
