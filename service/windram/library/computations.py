"""One function for each computation. Its keyword arguments are the route's fields, and it runs the route's analysis.

`from_fleet` takes a `Fleet`, or a part of one from `Fleet.select`.
"""

import os
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeVar, cast

from pydantic import BaseModel

from windram.analyses import decision, life_data, maintenance, markov, rates, system
from windram.analyses.plan import plan_job_request, run_plan
from windram.charts.chart import Chart
from windram.charts.markov import transient_chart
from windram.charts.weibull import weibull_chart
from windram.library import results
from windram.library.arguments import refusals, request_from, takes_fields_of
from windram.library.fleet import FLEET_ID, Fleet, require_fleet
from windram.library.job import LocalJob, Progress
from windram.library.sources import json_object_of
from windram.schemas.decision import DecisionRequest
from windram.schemas.life_data import LifeFitRequest, WeibullChartRequest, WeibullFitRequest
from windram.schemas.maintenance import EvaluateRequest, OptimizeRequest, ScheduleRequest
from windram.schemas.markov import SteadyStateRequest, TransientRequest
from windram.schemas.plan import PlanRequest, WholePlanRequest
from windram.schemas.rates import RateEstimateRequest, RateTrendRequest
from windram.schemas.system import SystemRiskRequest
from windram.store.database import Database

Request = TypeVar("Request", bound=BaseModel)

# An analysis opens its database only for `from_fleet`.
_NO_DATABASE = cast("Database", None)


@takes_fields_of(WeibullFitRequest)
def fit_weibull(**fields: Any) -> results.WeibullFit:
    """Fit a Weibull life to failures and survivors, with bounds, as `POST /weibull/fit`."""
    return results.WeibullFit.of(_run(life_data.fit_weibull_life, WeibullFitRequest, fields))


@takes_fields_of(LifeFitRequest)
def fit_life(**fields: Any) -> results.LifeFit:
    """Find which kind of life the data show, such as a defect or two populations, as `POST /life/fit`."""
    return results.LifeFit.of(_run(life_data.fit_life_models, LifeFitRequest, fields), partial(_life_charts, fields))


@takes_fields_of(RateEstimateRequest)
def estimate_rates(**fields: Any) -> results.Rates:
    """Estimate failures per turbine and year, with exact bounds, as `POST /rates/estimate`."""
    return results.Rates.of(_run(rates.constant_rates, RateEstimateRequest, fields))


@takes_fields_of(RateTrendRequest)
def analyse_trend(**fields: Any) -> results.Trend:
    """Test whether repairable units fail more often as they age, as `POST /rates/trend`."""
    return results.Trend.of(_run(rates.trend_of_rate, RateTrendRequest, fields))


@takes_fields_of(SteadyStateRequest)
def markov_steady_state(**fields: Any) -> results.SteadyState:
    """Give a Markov chain's long-run availability, and the state to attack first, as `POST /markov/steady-state`."""
    return results.SteadyState.of(_run(markov.solve_steady_state, SteadyStateRequest, fields))


@takes_fields_of(TransientRequest)
def markov_transient(**fields: Any) -> results.Transient:
    """Give a Markov chain's availability and reliability over time, as `POST /markov/transient`."""
    return results.Transient.of(
        _run(markov.solve_transient, TransientRequest, fields), partial(_transient_charts, fields)
    )


@takes_fields_of(SystemRiskRequest)
def system_risk(**fields: Any) -> results.SystemRisk:
    """Give the distributions of a turbine's or a farm's failures, downtime and cost, as `POST /system/pmf`."""
    return results.SystemRisk.of(_run(system.system_risk, SystemRiskRequest, fields))


@takes_fields_of(DecisionRequest)
def evaluate_decision(**fields: Any) -> results.Decision:
    """Say whether to maintain, upgrade or do nothing, and why, as `POST /decision/evaluate`."""
    return results.Decision.of(_run(decision.decide, DecisionRequest, fields))


@takes_fields_of(OptimizeRequest)
def optimize_maintenance(*, on_progress: Progress | None = None, **fields: Any) -> results.Optimisation:
    """Find the cheapest long-run maintenance policy, as `POST /maintenance/optimize`."""
    return results.Optimisation.of(_run_job(maintenance.run_optimisation, OptimizeRequest, fields, on_progress))


@takes_fields_of(EvaluateRequest)
def evaluate_maintenance(*, on_progress: Progress | None = None, **fields: Any) -> results.Evaluation:
    """Price given maintenance policies in the long run, as `POST /maintenance/evaluate`."""
    return results.Evaluation.of(_run_job(maintenance.run_evaluation, EvaluateRequest, fields, on_progress))


@takes_fields_of(ScheduleRequest)
def schedule_maintenance(*, on_progress: Progress | None = None, **fields: Any) -> results.Schedule:
    """Find the work with the least present cost until a farm retires, as `POST /maintenance/schedule`."""
    return results.Schedule.of(_run_job(maintenance.run_schedule, ScheduleRequest, fields, on_progress))


@takes_fields_of(PlanRequest, without=("save_as_latest",))
def plan(
    fleet: Fleet,
    costs: str | os.PathLike[str] | Mapping[str, Any] | None = None,
    *,
    on_progress: Progress | None = None,
    **fields: Any,
) -> results.Plan:
    """Make a fleet's work list and budget from its records, as `POST /fleets/{fleet}/plan`.

    `costs` is a JSON file, or a mapping, of the fields below; those given as arguments override it. `on_progress` is
    told the share of the work that is done.
    """
    fields = require_fleet(fleet).with_moments(json_object_of(costs or {}) | fields, "as_of", "retires_at")
    # There are no saved costs to fill in what is missing.
    request_from(WholePlanRequest, fields)
    request = request_from(PlanRequest, fields | {"save_as_latest": False})
    with refusals():
        job_request = plan_job_request(request, fleet.database, FLEET_ID, check=False)
        return results.Plan.of(run_plan(job_request, LocalJob(fleet.database, on_progress)))


def _run(
    analysis: Callable[[Request, Database], BaseModel], request_type: type[Request], fields: dict[str, Any]
) -> BaseModel:
    with refusals():
        return analysis(*_request_and_database(request_type, fields))


def _run_job(
    analysis: Callable[[Request, LocalJob], BaseModel],
    request_type: type[Request],
    fields: dict[str, Any],
    on_progress: Progress | None,
) -> BaseModel:
    with refusals():
        return analysis(request_from(request_type, fields), LocalJob(_NO_DATABASE, on_progress))


def _request_and_database(request_type: type[Request], fields: dict[str, Any]) -> tuple[Request, Database]:
    if (chosen := fields.get("from_fleet")) is None:
        return request_from(request_type, fields), _NO_DATABASE
    chosen = chosen if isinstance(chosen, Mapping) else {"fleet": chosen}
    fleet = require_fleet(chosen.get("fleet"), "/from_fleet")
    chosen = fleet.with_moments(chosen, "start", "end") | {"fleet": FLEET_ID}
    return request_from(request_type, fields | {"from_fleet": chosen}), fleet.database


def _life_charts(fields: dict[str, Any]) -> list[Chart]:
    return [weibull_chart(*life_data.fit_both_ways(*_request_and_database(WeibullChartRequest, fields)))]


def _transient_charts(fields: dict[str, Any]) -> list[Chart]:
    request, database = _request_and_database(TransientRequest, fields)
    return [transient_chart(markov.trace_transient(request, database), markov.marked_times(request))]
