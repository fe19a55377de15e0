"""Charts of a plan or a schedule over time."""

from typing import Annotated

from fastapi import Depends, Query, Response

from windram.analyses.plan import latest_plan
from windram.analyses.schedule_charts import scheduled_by
from windram.api.dependencies import AppDatabase, FleetPath
from windram.api.job_starter import visible_job
from windram.api.pictures import PICTURE, picture_response
from windram.api.routing import family_router
from windram.charts.schedule import timeline_chart, yearly_cost_chart
from windram.schemas.charts import ChartOptions
from windram.schemas.jobs import AnyJob

router = family_router("Charts")

Options = Annotated[ChartOptions, Query()]
VisibleJob = Annotated[AnyJob, Depends(visible_job)]


@router.get("/fleets/{fleet}/charts/yearly-cost", **PICTURE)
def chart_plan_yearly_cost(fleet: FleetPath, options: Options, database: AppDatabase) -> Response:
    """Chart the latest plan's cost by year.

    Beside it stands the cost of running to failure.
    """
    return picture_response(yearly_cost_chart(latest_plan(database, fleet)), options)


@router.get("/fleets/{fleet}/charts/schedule", **PICTURE)
def chart_plan_schedule(fleet: FleetPath, options: Options, database: AppDatabase) -> Response:
    """Chart the latest plan's work on a timeline.

    Each job has a row if the height allows it. Otherwise each component has one, with its jobs counted.
    """
    return picture_response(timeline_chart(latest_plan(database, fleet)), options)


@router.get("/jobs/{id}/charts/yearly-cost", **PICTURE)
def chart_job_yearly_cost(job: VisibleJob, options: Options) -> Response:
    """Chart a finished schedule's or plan's cost by year.

    Beside it stands the cost of running to failure.
    """
    return picture_response(yearly_cost_chart(scheduled_by(job)), options)


@router.get("/jobs/{id}/charts/schedule", **PICTURE)
def chart_job_schedule(job: VisibleJob, options: Options) -> Response:
    """Chart a finished schedule's or plan's work on a timeline.

    Each job has a row if the height allows it. Otherwise each component has one, with its jobs counted.
    """
    return picture_response(timeline_chart(scheduled_by(job)), options)
