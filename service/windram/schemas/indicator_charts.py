"""The query parameters of the charts of a fleet's reports."""

from windram.fleet.calendar import Period
from windram.fleet.indicators.availability import TechnicalRules
from windram.fleet.stop_rules import StopRules
from windram.schemas.charts import ChartOptions
from windram.schemas.indicator_queries import ParetoChoice, Selection, ZonedSelection


class AvailabilityChartQuery(ChartOptions, TechnicalRules, StopRules, ZonedSelection):
    by: Period = "month"
    """The period that each point stands for."""


class ParetoChartQuery(ChartOptions, StopRules, ParetoChoice, Selection):
    pass
