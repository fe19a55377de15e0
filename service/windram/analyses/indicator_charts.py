"""Charts of a fleet's reports. Each asks the analysis that the JSON route asks, so the two agree."""

from typing import Any, TypeVar

from pydantic import BaseModel

from windram.analyses import indicators
from windram.analyses.energy import energy
from windram.analyses.fleet_data import FleetData
from windram.analyses.fleet_production import FleetProduction
from windram.analyses.selection import from_fleet_of, query_pointer
from windram.charts.chart import Chart
from windram.charts.energy import energy_losses_chart, power_curves_chart
from windram.charts.indicators import availability_chart, pareto_chart
from windram.fleet.stop_rules import StopRules
from windram.schemas.indicator_charts import (
    AvailabilityChartQuery,
    EnergyLossesChartQuery,
    ParetoChartQuery,
    PowerCurvesChartQuery,
)
from windram.schemas.indicator_queries import AvailabilityQuery, EnergyQuery, ParetoQuery
from windram.store.database import Database

Query = TypeVar("Query", bound=BaseModel)


def availability(database: Database, fleet: str, query: AvailabilityChartQuery) -> Chart:
    report = indicators.availability(database, fleet, _as_report_query(AvailabilityQuery, query, by=[query.by]))
    return availability_chart(report, query.by)


def pareto(database: Database, fleet: str, query: ParetoChartQuery) -> Chart:
    return pareto_chart(indicators.pareto(database, fleet, _as_report_query(ParetoQuery, query)))


def energy_losses(database: Database, fleet: str, query: EnergyLossesChartQuery) -> Chart:
    report = energy(database, fleet, _as_report_query(EnergyQuery, query, by=[query.cause]))
    return energy_losses_chart(report, query.cause)


def power_curves(database: Database, fleet: str, query: PowerCurvesChartQuery) -> Chart:
    chosen = from_fleet_of(database, fleet, query)
    with database.read() as connection:
        data = FleetData(connection, chosen, query_pointer)
        curves = FleetProduction(connection, data).power_curves(StopRules())
        models = dict(data.records.turbines.select("name", "model").iter_rows())
    return power_curves_chart(curves, models, fleet=fleet, synthetic=data.settings.synthetic)


def _as_report_query(kind: type[Query], query: BaseModel, **changes: Any) -> Query:
    # Both have a `format`, which means another thing in each.
    return kind(**{name: value for name, value in query if name in kind.model_fields and name != "format"} | changes)
