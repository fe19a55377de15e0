"""A fleet's report tables. The keyword arguments are the query parameters of the route of the same name."""

from collections.abc import Callable
from datetime import date
from typing import Any, TypeVar

from pydantic import BaseModel

from windram.analyses import indicators
from windram.analyses.energy import energy as energy_report
from windram.charts.chart import Chart
from windram.charts.energy import energy_losses_chart
from windram.charts.indicators import availability_chart, pareto_chart
from windram.library import results
from windram.library.arguments import refusals, request_from, takes_fields_of
from windram.library.fleet import FLEET_ID, Fleet, require_fleet
from windram.schemas import indicator_queries as queries
from windram.store.database import Database

Query = TypeVar("Query", bound=BaseModel)
Report = TypeVar("Report", bound=BaseModel)

_NOT_IN_PYTHON = ("format",)


@takes_fields_of(queries.AvailabilityQuery, without=_NOT_IN_PYTHON)
def availability(fleet: Fleet, **query: Any) -> results.Availability:
    """Report up, stopped and unknown hours, and the availability."""

    def charts() -> list[Chart]:
        return [
            availability_chart(
                _report(indicators.availability, queries.AvailabilityQuery, fleet, query | {"by": "month"})
            )
        ]

    return results.Availability.of(_report(indicators.availability, queries.AvailabilityQuery, fleet, query), charts)


@takes_fields_of(queries.CategoryQuery, without=_NOT_IN_PYTHON)
def category_hours(fleet: Fleet, **query: Any) -> results.CategoryHours:
    """Report the hours in each IEC category."""
    return results.CategoryHours.of(_report(indicators.category_hours, queries.CategoryQuery, fleet, query))


@takes_fields_of(queries.FailureRateQuery, without=_NOT_IN_PYTHON)
def failure_rates(fleet: Fleet, **query: Any) -> results.FailureRates:
    """Report failure rates with bounds, MTBF, MTTR, downtime and cost."""
    return results.FailureRates.of(_report(indicators.failure_rates, queries.FailureRateQuery, fleet, query))


@takes_fields_of(queries.ParetoQuery, without=_NOT_IN_PYTHON)
def pareto(fleet: Fleet, **query: Any) -> results.Pareto:
    """Rank the causes of stops by hours, count or lost energy."""

    def charts() -> list[Chart]:
        return [pareto_chart(_report(indicators.pareto, queries.ParetoQuery, fleet, query | {"by": "fleet"}))]

    return results.Pareto.of(_report(indicators.pareto, queries.ParetoQuery, fleet, query), charts)


@takes_fields_of(queries.OutlierQuery, without=_NOT_IN_PYTHON)
def outliers(fleet: Fleet, **query: Any) -> results.Outliers:
    """Find the turbines that fail significantly more than their fleet."""
    return results.Outliers.of(_report(indicators.outliers, queries.OutlierQuery, fleet, query))


@takes_fields_of(queries.EnergyQuery, without=_NOT_IN_PYTHON)
def energy(fleet: Fleet, **query: Any) -> results.Energy:
    """Report the energy made and lost, and its value."""

    def charts() -> list[Chart]:
        return [
            energy_losses_chart(
                _report(energy_report, queries.EnergyQuery, fleet, query | {"by": "category"}), "category"
            )
        ]

    return results.Energy.of(_report(energy_report, queries.EnergyQuery, fleet, query), charts)


def _report(
    analysis: Callable[[Database, str, Query], Report], query_type: type[Query], fleet: Fleet, query: dict[str, Any]
) -> Report:
    """As in a URL, a list may be given as its one entry."""
    lists = {name for name, field in query_type.model_fields.items() if isinstance(field.default, list)}
    fields = {name: [value] if name in lists and isinstance(value, str) else value for name, value in query.items()}
    # The query itself places a date in the report's zone.
    times = [name for name in ("start", "end") if not _is_date(fields.get(name))]
    fields = require_fleet(fleet).with_moments(fields, *times)
    with refusals():
        return analysis(fleet.database, FLEET_ID, request_from(query_type, fields))


def _is_date(value: object) -> bool:
    return type(value) is date or (isinstance(value, str) and len(value) == len("2024-01-31"))
