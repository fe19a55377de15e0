"""Repairs, which end no life: how often they come by the records, and what they will cost."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from windram.fleet import record_warnings
from windram.fleet.plan.options import PlannedComponent
from windram.fleet.records import FleetRecords
from windram.fleet.spans import Window, hours_between, moment, service_spans, total_hours
from windram.model import HOURS_PER_YEAR, FloatArray

_FEWEST_YEARS_FOR_SCATTER = 3


@dataclass(frozen=True)
class Repairs:
    """The unplanned repairs of one component."""

    count: int
    turbine_years: float
    # Of one repair; None if neither the request nor a record gives it.
    cost: float | None
    # The variance of a repair's cost, over its squared mean.
    cost_scatter: float = 0.0
    # The variance of a year's count, over what a steady rate would give.
    yearly_scatter: float = 1.0

    def expected(self, turbine_years: float) -> float:
        return self.count * turbine_years / self.turbine_years if self.count else 0.0

    def expected_cost(self, turbine_years: float) -> float:
        return self.expected(turbine_years) * (self.cost or 0.0)

    def draw_costs(self, turbine_years: float, years: float, runs: int, rng: np.random.Generator) -> FloatArray:
        """With the doubt in the rate, the scatter from year to year, and that of the prices."""
        expected = self.expected(turbine_years)
        if not (expected and self.cost):
            return np.zeros(runs)
        # Of the period's rate, over its squared mean: the doubt, and what the scatter adds to Poisson's.
        variance = self.yearly_scatter / self.count + (self.yearly_scatter - 1) / expected * min(years, 1.0)
        counts = rng.poisson(np.minimum(expected * rng.gamma(1 / variance, variance, runs), 1e15))
        if not self.cost_scatter:
            return np.asarray(self.cost * counts, dtype=np.float64)
        return self.cost * rng.gamma(counts / self.cost_scatter, self.cost_scatter)


def repairs_of(records: FleetRecords, component: PlannedComponent, window: Window) -> Repairs:
    """Every turbine needs a `commissioned_at`, or the window a start."""
    own = records.failure_records.filter(component=component.name, action="repair", planned=False)
    own = record_warnings.with_service_dates(own, records.turbines).filter(
        record_warnings.IN_SERVICE,
        pl.col("occurred_at") < moment(window.end),
        (pl.col("occurred_at") >= moment(window.start)).fill_null(True),
    )
    spans = service_spans(records.turbines, window).drop_nulls()
    turbine_years = total_hours(spans) / HOURS_PER_YEAR
    if own.is_empty() or turbine_years == 0:
        return Repairs(0, turbine_years, component.repair_cost)
    cost, cost_scatter, recorded = component.repair_cost, 0.0, own["cost"].drop_nulls().to_numpy()
    if cost is None and recorded.size:
        cost = max(float(recorded.mean()), 0.0)
        cost_scatter = float((recorded / cost).var()) if cost else 0.0
    return Repairs(own.height, turbine_years, cost, cost_scatter, _yearly_scatter(own, spans, window))


def _yearly_scatter(repairs: pl.DataFrame, spans: pl.DataFrame, window: Window) -> float:
    """Pearson's statistic for each degree of freedom, over years counted back from the end; 1 at least."""

    def years_back(table: pl.DataFrame, column: str) -> FloatArray:
        hours = table.select(hours_between(pl.col(column), moment(window.end))).to_series().to_numpy()
        return np.asarray(hours / HOURS_PER_YEAR)

    first, last = years_back(spans, "started_at"), years_back(spans, "ended_at")
    edges = np.arange(np.ceil(first.max()) + 1)
    exposure = np.diff([(np.minimum(first, edge) - np.minimum(last, edge)).sum() for edge in edges])
    counts, expected = (
        np.histogram(years_back(repairs, "occurred_at"), edges)[0],
        repairs.height * exposure / exposure.sum(),
    )
    telling = expected >= 1
    if telling.sum() < _FEWEST_YEARS_FOR_SCATTER:
        return 1.0
    return max(1.0, float(((counts - expected)[telling] ** 2 / expected[telling]).sum() / (telling.sum() - 1)))
