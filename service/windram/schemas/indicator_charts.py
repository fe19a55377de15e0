"""The query parameters of the charts of a fleet's reports."""

from typing import Literal

from windram.fleet.calendar import Period
from windram.fleet.indicators.availability import TechnicalRules
from windram.fleet.indicators.energy import ExternalRules
from windram.fleet.stop_rules import StopRules
from windram.schemas.charts import ChartOptions
from windram.schemas.indicator_queries import ParetoChoice, Selection, ZonedSelection


class AvailabilityChartQuery(ChartOptions, TechnicalRules, StopRules, ZonedSelection):
    by: Period = "month"
    """The period that each point stands for."""


class EnergyLossesChartQuery(ChartOptions, ExternalRules, StopRules, Selection):
    cause: Literal["category", "component"] = "category"
    """What tells the losses apart."""


class PowerCurvesChartQuery(ChartOptions, Selection):
    pass


class ParetoChartQuery(ChartOptions, StopRules, ParetoChoice, Selection):
    pass
