"""Charts: of a fleet or a job by GET, so that an image tag can show them, and of inline data by POST."""

from typing import Annotated

from fastapi import Depends, Query, Response

from windram.analyses import charts
from windram.analyses.life_data import fit_both_ways
from windram.analyses.markov import marked_times, solve_steady_state, trace_transient
from windram.analyses.plan import latest_plan
from windram.analyses.system import system_risk
from windram.api.dependencies import AppDatabase, FleetPath
from windram.api.job_starter import visible_job
from windram.api.pictures import PICTURE, picture_response
from windram.api.routing import family_router
from windram.charts.cost_curves import cost_curves_chart
from windram.charts.exceedance import exceedance_chart
from windram.charts.markov import states_chart, transient_chart
from windram.charts.strategies import strategies_chart
from windram.charts.weibull import weibull_chart
from windram.schemas.charts import (
    ChartOptions,
    CostCurveOptions,
    ExceedanceChartQuery,
    ExceedanceOptions,
    StatesChartQuery,
    TransientChartQuery,
    WeibullChartQuery,
)
from windram.schemas.jobs import AnyJob
from windram.schemas.life_data import WeibullChartRequest
from windram.schemas.markov import SteadyStateRequest, TransientRequest
from windram.schemas.system import SystemRiskRequest

router = family_router("Charts")

Options = Annotated[ChartOptions, Query()]
CurveOptions = Annotated[CostCurveOptions, Query()]
VisibleJob = Annotated[AnyJob, Depends(visible_job)]


@router.get("/fleets/{fleet}/charts/weibull", **PICTURE)
def chart_fleet_weibull(
    fleet: FleetPath, query: Annotated[WeibullChartQuery, Query()], database: AppDatabase
) -> Response:
    """The Weibull probability plot of one component's lives, with the life that fits best, or with each model's."""
    return picture_response(charts.weibull(database, fleet, query), query)


@router.get("/fleets/{fleet}/charts/exceedance", **PICTURE)
def chart_fleet_exceedance(
    fleet: FleetPath, query: Annotated[ExceedanceChartQuery, Query()], database: AppDatabase
) -> Response:
    """The chance that downtime and cost reach each amount, at the rates in the records."""
    return picture_response(charts.exceedance(database, fleet, query), query)


@router.get("/fleets/{fleet}/charts/states", **PICTURE)
def chart_fleet_states(
    fleet: FleetPath, query: Annotated[StatesChartQuery, Query()], database: AppDatabase
) -> Response:
    """The long-run probability of each state, in a Markov chain estimated from the events."""
    return picture_response(charts.states(database, fleet, query), query)


@router.get("/fleets/{fleet}/charts/transient", **PICTURE)
def chart_fleet_transient(
    fleet: FleetPath, query: Annotated[TransientChartQuery, Query()], database: AppDatabase
) -> Response:
    """Availability and reliability over time, in a Markov chain estimated from the events."""
    return picture_response(charts.transient(database, fleet, query), query)


@router.get("/fleets/{fleet}/charts/strategies", **PICTURE)
def chart_plan_strategies(fleet: FleetPath, options: Options, database: AppDatabase) -> Response:
    """What each strategy costs in the latest plan, and where the money goes."""
    return picture_response(strategies_chart(latest_plan(database, fleet)), options)


@router.get("/fleets/{fleet}/charts/cost-curves", **PICTURE)
def chart_plan_cost_curves(fleet: FleetPath, options: CurveOptions, database: AppDatabase) -> Response:
    """The cost of one of the latest plan's strategies along each of its parameters."""
    return picture_response(cost_curves_chart(latest_plan(database, fleet), options), options)


@router.get("/jobs/{id}/charts/strategies", **PICTURE)
def chart_job_strategies(job: VisibleJob, options: Options) -> Response:
    """What each strategy costs in a finished optimisation, evaluation or plan."""
    return picture_response(strategies_chart(charts.priced_by(job)), options)


@router.get("/jobs/{id}/charts/cost-curves", **PICTURE)
def chart_job_cost_curves(job: VisibleJob, options: CurveOptions) -> Response:
    """The cost of one strategy along each of its parameters, from a finished optimisation or plan."""
    return picture_response(cost_curves_chart(charts.priced_by(job), options), options)


@router.post("/charts/weibull", **PICTURE)
def chart_weibull(request: WeibullChartRequest, options: Options, database: AppDatabase) -> Response:
    """The Weibull probability plot, with the life that fits best, for a request of `/weibull/fit` or `/life/fit`."""
    return picture_response(weibull_chart(*fit_both_ways(request, database)), options)


@router.post("/charts/exceedance", **PICTURE)
def chart_exceedance(
    request: SystemRiskRequest, options: Annotated[ExceedanceOptions, Query()], database: AppDatabase
) -> Response:
    """The exceedance curves for a request of `/system/pmf`."""
    return picture_response(exceedance_chart(system_risk(request, database), options.total), options)


@router.post("/charts/states", **PICTURE)
def chart_states(request: SteadyStateRequest, options: Options, database: AppDatabase) -> Response:
    """The state probabilities for a request of `/markov/steady-state`."""
    return picture_response(states_chart(solve_steady_state(request, database)), options)


@router.post("/charts/transient", **PICTURE)
def chart_transient(request: TransientRequest, options: Options, database: AppDatabase) -> Response:
    """Availability and reliability up to the last of `at_times`, for a request of `/markov/transient`."""
    return picture_response(transient_chart(trace_transient(request, database), marked_times(request)), options)
