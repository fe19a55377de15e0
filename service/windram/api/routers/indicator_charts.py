"""Charts of a fleet's reports, by GET, so that an image tag can show them."""

from typing import Annotated

from fastapi import Query, Response

from windram.analyses import indicator_charts as charts
from windram.api.dependencies import AppDatabase, FleetPath
from windram.api.pictures import PICTURE, picture_response
from windram.api.routing import family_router
from windram.schemas.indicator_charts import (
    AvailabilityChartQuery,
    EnergyLossesChartQuery,
    ParetoChartQuery,
    PowerCurvesChartQuery,
)

router = family_router("Charts")


@router.get("/fleets/{fleet}/charts/availability", **PICTURE)
def chart_fleet_availability(
    fleet: FleetPath, query: Annotated[AvailabilityChartQuery, Query()], database: AppDatabase
) -> Response:
    """Chart availability by day, month or year."""
    return picture_response(charts.availability(database, fleet, query), query)


@router.get("/fleets/{fleet}/charts/pareto", **PICTURE)
def chart_fleet_pareto(
    fleet: FleetPath, query: Annotated[ParetoChartQuery, Query()], database: AppDatabase
) -> Response:
    """Chart the worst causes of stops, by hours, count or lost energy."""
    return picture_response(charts.pareto(database, fleet, query), query)


@router.get("/fleets/{fleet}/charts/energy-losses", **PICTURE)
def chart_fleet_energy_losses(
    fleet: FleetPath, query: Annotated[EnergyLossesChartQuery, Query()], database: AppDatabase
) -> Response:
    """Chart the way from potential to produced energy, by cause."""
    return picture_response(charts.energy_losses(database, fleet, query), query)


@router.get("/fleets/{fleet}/charts/power-curves", **PICTURE)
def chart_fleet_power_curves(
    fleet: FleetPath, query: Annotated[PowerCurvesChartQuery, Query()], database: AppDatabase
) -> Response:
    """Chart each turbine's measured power curve.

    Among many turbines, those that make least for their wind, against others of their model, are named.
    """
    return picture_response(charts.power_curves(database, fleet, query), query)
