"""Charts of what is stored. Each asks the analysis that the JSON route asks, so the two agree."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from pydantic import BaseModel

from windram.analyses.life_data import fit_both_ways
from windram.analyses.markov import solve_steady_state, trace_transient
from windram.analyses.selection import from_fleet_of
from windram.analyses.system import system_risk
from windram.charts.chart import Chart
from windram.charts.exceedance import exceedance_chart
from windram.charts.markov import states_chart, transient_chart
from windram.charts.strategies import Priced
from windram.charts.weibull import weibull_chart
from windram.errors import ConflictError, InvalidInputError, WindramError
from windram.methods.maintenance.results import Comparison
from windram.schemas.charts import (
    ChartOptions,
    ExceedanceChartQuery,
    StatesChartQuery,
    TransientChartQuery,
    WeibullChartQuery,
)
from windram.schemas.indicator_queries import Selection
from windram.schemas.jobs import AnyJob
from windram.schemas.life_data import WeibullChartRequest
from windram.schemas.markov import SteadyStateRequest, TransientRequest
from windram.schemas.plan import PlanResult
from windram.schemas.system import SystemRiskRequest
from windram.store.database import Database

Request = TypeVar("Request", bound=BaseModel)

_PARAMETERS = {"/from_fleet/turbines": "/turbine", "/at_times": "/horizon"}
_PRICED_RESULTS: dict[str, type[Priced]] = {
    "maintenance_optimize": Comparison,
    "maintenance_evaluate": Comparison,
    "plan": PlanResult,
}


def weibull(database: Database, fleet: str, query: WeibullChartQuery) -> Chart:
    with _from_query(WeibullChartRequest, database, fleet, query) as request:
        return weibull_chart(*fit_both_ways(request, database))


def exceedance(database: Database, fleet: str, query: ExceedanceChartQuery) -> Chart:
    with _from_query(SystemRiskRequest, database, fleet, query) as request:
        return exceedance_chart(system_risk(request, database), query.total)


def states(database: Database, fleet: str, query: StatesChartQuery) -> Chart:
    with _from_query(SteadyStateRequest, database, fleet, query) as request:
        return states_chart(solve_steady_state(request, database))


def transient(database: Database, fleet: str, query: TransientChartQuery) -> Chart:
    with _from_query(
        TransientRequest, database, fleet, query, at_times=[query.horizon] if query.horizon else []
    ) as request:
        return transient_chart(trace_transient(request, database))


def priced_by(job: AnyJob) -> Priced:
    """The strategies that a finished job compared."""
    if job.kind not in _PRICED_RESULTS:
        raise ConflictError("no_chart", f"A job of the kind {job.kind!r} compares no strategies, so it has no chart.")
    if job.result is None:
        raise ConflictError("job_not_succeeded", f"Only a job that has succeeded has charts, and this is {job.status}.")
    return _PRICED_RESULTS[job.kind].model_validate(job.result)


def _shared(query: BaseModel, target: type[BaseModel]) -> dict[str, Any]:
    """The query's fields that the target has too, but for those of the picture."""
    return {
        name: value for name, value in query if name in target.model_fields and name not in ChartOptions.model_fields
    }


@contextmanager
def _from_query(
    kind: type[Request], database: Database, fleet: str, query: Selection, **more: Any
) -> Iterator[Request]:
    """The request that a query stands for. A refusal then points at the query's parameter, not into a body."""
    try:
        chosen = from_fleet_of(database, fleet, query)
        # The query could not compare a date with a time, for want of the fleet's zone.
        if chosen.start and chosen.end and chosen.end <= chosen.start:
            raise InvalidInputError("empty_window", "`end` must come after `start`.", pointer="/end")
        yield kind(**_shared(query, kind), from_fleet=chosen, **more)
    except WindramError as error:
        pointer = _PARAMETERS.get(error.pointer or "", error.pointer or "").removeprefix("/from_fleet")
        error.pointer = pointer if pointer[1:] in type(query).model_fields else None
        raise
