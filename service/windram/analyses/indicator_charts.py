"""Charts of a fleet's reports. Each asks the analysis that the JSON route asks, so the two agree."""

from typing import Any, TypeVar

from pydantic import BaseModel

from windram.analyses import indicators
from windram.charts.chart import Chart
from windram.charts.indicators import availability_chart, pareto_chart
from windram.schemas.indicator_charts import AvailabilityChartQuery, ParetoChartQuery
from windram.schemas.indicator_queries import AvailabilityQuery, ParetoQuery
from windram.store.database import Database

Query = TypeVar("Query", bound=BaseModel)


def availability(database: Database, fleet: str, query: AvailabilityChartQuery) -> Chart:
    report = indicators.availability(database, fleet, _as_report_query(AvailabilityQuery, query, by=[query.by]))
    return availability_chart(report, query.by)


def pareto(database: Database, fleet: str, query: ParetoChartQuery) -> Chart:
    return pareto_chart(indicators.pareto(database, fleet, _as_report_query(ParetoQuery, query)))


def _as_report_query(kind: type[Query], query: BaseModel, **changes: Any) -> Query:
    # Both have a `format`, which means another thing in each.
    return kind(**{name: value for name, value in query if name in kind.model_fields and name != "format"} | changes)
