"""Charts of a fleet's reports, by GET, so that an image tag can show them."""

from typing import Annotated

from fastapi import Query, Response

from windram.analyses import indicator_charts as charts
from windram.api.dependencies import AppDatabase, FleetPath
from windram.api.pictures import PICTURE, picture_response
from windram.api.routing import family_router
from windram.schemas.indicator_charts import AvailabilityChartQuery, ParetoChartQuery

router = family_router("Charts")


@router.get("/fleets/{fleet}/charts/availability", **PICTURE)
def chart_fleet_availability(
    fleet: FleetPath, query: Annotated[AvailabilityChartQuery, Query()], database: AppDatabase
) -> Response:
    """Availability by day, month or year, with all stops counted and technical."""
    return picture_response(charts.availability(database, fleet, query), query)


@router.get("/fleets/{fleet}/charts/pareto", **PICTURE)
def chart_fleet_pareto(
    fleet: FleetPath, query: Annotated[ParetoChartQuery, Query()], database: AppDatabase
) -> Response:
    """The worst causes of stops, by hours or by count, with their cumulative share."""
    return picture_response(charts.pareto(database, fleet, query), query)
