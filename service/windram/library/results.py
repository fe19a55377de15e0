"""The routes' results as Python gives them: the same fields, with what to print and which charts to show."""

import os
from pathlib import Path

from windram.analyses.work_list import work_list_csv
from windram.charts.chart import Chart
from windram.charts.cost_curves import cost_curves_chart
from windram.charts.exceedance import exceedance_chart
from windram.charts.markov import states_chart
from windram.charts.schedule import timeline_chart, yearly_cost_chart
from windram.charts.strategies import strategies_chart
from windram.charts.weibull import weibull_chart
from windram.library.display import Readable
from windram.methods.maintenance import results as long_run
from windram.methods.maintenance.remaining_life import results as remaining_life
from windram.schemas import decision, imports, indicators, life_data, markov, plan, rates, system
from windram.schemas.charts import CostCurveOptions

_KEYS = ("turbine", "year", "month", "day", "component")
_STRATEGY = ("name", "parameters", "cost_rate", "saving_fraction", "is_best")


class WeibullFit(Readable, life_data.WeibullFitResult):
    printed = (
        "life",
        "bounds",
        "time_unit",
        "failure_count",
        "suspension_count",
        "wear_out",
        "mean_life",
        "b_lives",
        "points",
    )

    def _charts(self) -> list[Chart]:
        return [weibull_chart(self)]


class LifeFit(Readable, life_data.LifeFitResult):
    printed = ("summary", "reason", "life", "time_unit", "models", "groups", "points")
    printed_columns = {"models": ("name", "aicc", "weight", "median_life"), "groups": ("name", "model", "life")}


class Rates(Readable, rates.RateEstimateResult):
    printed = ("turbine_years", "total", "components")
    printed_columns = {"components": ("name", "failures", "failures_per_year", "bounds")}


class Trend(Readable, rates.RateTrendResult):
    printed = (
        "trend",
        "unit_count",
        "failure_count",
        "power_law.shape",
        "power_law.scale",
        "power_law_test",
        "time_unit",
        "points",
    )
    printed_columns = {"points": ("time", "mean_cumulative_failures", "bounds", "failure_rate")}


class SteadyState(Readable, markov.SteadyStateResult):
    printed = ("availability", "mean_up_time", "mean_down_time", "time_unit", "attack_first", "states")
    printed_columns = {"states": ("name", "condition", "probability", "mean_duration")}

    def _charts(self) -> list[Chart]:
        return [states_chart(self)]


class Transient(Readable, markov.TransientResult):
    printed = ("initial_state", "mean_time_to_first_failure", "long_run_availability", "time_unit", "points")
    printed_columns = {"points": ("time", "availability", "reliability")}


class SystemRisk(Readable, system.SystemRiskResult):
    printed = (
        "failures.mean",
        "downtime_hours.mean",
        "cost.mean",
        "cost.quantiles",
        "series_reliability",
        "importance",
    )
    printed_columns = {"importance": ("name", "failure_probability", "expected_failures", "cost_rank")}

    def _charts(self) -> list[Chart]:
        return [exceedance_chart(self)]


class Decision(Readable, decision.DecisionResult):
    printed = (
        "recommendation",
        "deciding_reason",
        "availability",
        "annual_loss",
        "action.net_present_value",
        "upgrade.net_present_value",
        "gates",
    )


class Optimisation(Readable, long_run.Optimisation):
    printed = ("best", "run_to_failure_cost_rate", "time_unit", "strategies")
    printed_columns = {"strategies": _STRATEGY}

    def _charts(self) -> list[Chart]:
        return [strategies_chart(self), cost_curves_chart(self, CostCurveOptions())]


class Evaluation(Readable, long_run.Evaluation):
    printed = Optimisation.printed
    printed_columns = Optimisation.printed_columns

    def _charts(self) -> list[Chart]:
        return [strategies_chart(self)]


class Schedule(Readable, remaining_life.Schedule):
    printed = ("summary", "present_cost", "run_to_failure_cost", "lower_bound", "work_list", "years")
    printed_columns = {"work_list": ("rank", "turbine", "component", "position", "action", "due_in", "worth")}

    def _charts(self) -> list[Chart]:
        return [yearly_cost_chart(self), timeline_chart(self)]


class Plan(Readable, plan.PlanResult):
    printed = ("summary", "work_list", "components")
    printed_columns = {
        "work_list": ("rank", "turbine", "component", "position", "action", "due_from", "worth"),
        "components": ("name", "failure_count", "mean_life", "wear_out", "preventive_work"),
    }

    def save_work_list(self, path: str | os.PathLike[str]) -> None:
        """Write the work list as CSV, as the route gives it."""
        Path(path).expanduser().write_bytes(work_list_csv(self.work_list))

    def _charts(self) -> list[Chart]:
        return [yearly_cost_chart(self), timeline_chart(self)]


class Import(Readable, imports.ImportResult):
    printed = ("kind", "rows_read", "rows_added", "rows_updated", "rows_rejected", "reading.columns", "problems")
    printed_columns = {"reading.columns": ("field", "headings"), "problems": ("line", "column", "value", "message")}

    def _notes(self) -> list[tuple[str, str]]:
        questions = [("question", f"{question.message} [{question.code}]") for question in self.reading.questions]
        return [*questions, *super()._notes()]


class Availability(Readable, indicators.AvailabilityReport):
    printed = ("total.availability", "total.technical_availability", "total.stopped_hours", "items")
    printed_columns = {"items": (*_KEYS, "availability", "technical_availability", "stopped_hours", "outages")}


class CategoryHours(Readable, indicators.CategoryReport):
    printed = ("items",)


class FailureRates(Readable, indicators.FailureRateReport):
    printed = ("total.failures", "total.failures_per_year", "items")
    printed_columns = {"items": (*_KEYS, "failures", "failures_per_year", "mtbf_hours", "mttr_hours", "cost")}


class Pareto(Readable, indicators.ParetoReport):
    printed = ("items",)
    printed_columns = {"items": (*_KEYS, "rank", "cause", "message", "count", "hours", "lost_mwh", "lost_value")}


class Outliers(Readable, indicators.OutlierReport):
    printed = ("items",)
    printed_columns = {"items": (*_KEYS, "failures", "expected_failures", "adjusted_p_value", "significant")}


class Energy(Readable, indicators.EnergyReport):
    printed = ("total.produced_mwh", "total.lost_mwh", "total.lost_value", "total.energy_availability", "items")
    printed_columns = {"items": (*_KEYS, "category", "lost_mwh", "lost_value", "unmeasured_stopped_hours")}
