"""A fleet's availability, failure rates, worst causes and worst turbines."""

from typing import Annotated

from fastapi import Query, Response

from windram.analyses import indicators
from windram.analyses.energy import energy
from windram.api.dependencies import AppDatabase, FleetPath
from windram.api.routing import family_router
from windram.api.tables import ALSO_CSV, csv_response
from windram.fleet.indicators.availability import AvailabilityRow, CategoryRow
from windram.fleet.indicators.energy import EnergyRow
from windram.fleet.indicators.failure_rates import FailureRateRow
from windram.fleet.indicators.outliers import OutlierRow
from windram.fleet.indicators.pareto import ParetoRow
from windram.schemas.indicator_queries import (
    AvailabilityQuery,
    CategoryQuery,
    EnergyQuery,
    FailureRateQuery,
    OutlierQuery,
    ParetoQuery,
)
from windram.schemas.indicators import (
    AvailabilityReport,
    CategoryReport,
    EnergyReport,
    FailureRateReport,
    OutlierReport,
    ParetoReport,
)

router = family_router("Indicators", "/fleets/{fleet}")


@router.get("/availability", response_model=AvailabilityReport, responses=ALSO_CSV)
def get_availability(
    fleet: FleetPath, query: Annotated[AvailabilityQuery, Query()], database: AppDatabase
) -> AvailabilityReport | Response:
    """Report availability.

    With all stops counted, and technical. Unknown time is neither up nor down.
    """
    report = indicators.availability(database, fleet, query)
    return csv_response(AvailabilityRow, report.items, f"{fleet}-availability.csv") if query.format == "csv" else report


@router.get("/category-hours", response_model=CategoryReport, responses=ALSO_CSV)
def get_category_hours(
    fleet: FleetPath, query: Annotated[CategoryQuery, Query()], database: AppDatabase
) -> CategoryReport | Response:
    """Report hours by IEC category.

    Each hour is in exactly one.
    """
    report = indicators.category_hours(database, fleet, query)
    return csv_response(CategoryRow, report.items, f"{fleet}-category-hours.csv") if query.format == "csv" else report


@router.get("/energy", response_model=EnergyReport, responses=ALSO_CSV)
def get_energy(
    fleet: FleetPath, query: Annotated[EnergyQuery, Query()], database: AppDatabase
) -> EnergyReport | Response:
    """Report the energy made and lost.

    With its value and the production-based availability. A loss that could not be measured is never taken for zero.
    """
    report = energy(database, fleet, query)
    return csv_response(EnergyRow, report.items, f"{fleet}-energy.csv") if query.format == "csv" else report


@router.get("/failure-rates", response_model=FailureRateReport, responses=ALSO_CSV)
def get_failure_rates(
    fleet: FleetPath, query: Annotated[FailureRateQuery, Query()], database: AppDatabase
) -> FailureRateReport | Response:
    """Report failure rates.

    With exact Poisson bounds, MTBF, MTTR, downtime and cost.
    """
    report = indicators.failure_rates(database, fleet, query)
    return csv_response(FailureRateRow, report.items, f"{fleet}-failure-rates.csv") if query.format == "csv" else report


@router.get("/pareto", response_model=ParetoReport, responses=ALSO_CSV)
def get_pareto(
    fleet: FleetPath, query: Annotated[ParetoQuery, Query()], database: AppDatabase
) -> ParetoReport | Response:
    """Rank the causes of stops by hours, count or lost energy."""
    report = indicators.pareto(database, fleet, query)
    return csv_response(ParetoRow, report.items, f"{fleet}-pareto.csv") if query.format == "csv" else report


@router.get("/outliers", response_model=OutlierReport, responses=ALSO_CSV)
def get_outliers(
    fleet: FleetPath, query: Annotated[OutlierQuery, Query()], database: AppDatabase
) -> OutlierReport | Response:
    """Find the turbines that fail more than their fleet.

    The test allows for clusters of failures, and for testing all turbines at once.
    """
    report = indicators.outliers(database, fleet, query)
    return csv_response(OutlierRow, report.items, f"{fleet}-outliers.csv") if query.format == "csv" else report
