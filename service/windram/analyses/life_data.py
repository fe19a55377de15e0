"""Fits a life to inline data or to a fleet's records."""

import math

from windram.analyses.fleet_data import open_fleet
from windram.errors import InvalidInputError
from windram.methods.lifedata.analysis import analyse_life
from windram.methods.lifedata.data import LifeData
from windram.schemas.common import FromFleet
from windram.schemas.life_data import WeibullFitRequest, WeibullFitResult
from windram.store.database import Database

QUICK_AGES = 250
QUICK_FIGURES = 10


def is_quick(request: WeibullFitRequest) -> bool:
    """Whether the fit takes about a millisecond at most, and waits for nothing."""
    return (
        not (request.from_fleet or request.observations)
        and request.age is None
        and len(request.failures) + len(request.suspensions) <= QUICK_AGES
        and len(request.at_times) + len(request.b_life_percents) <= QUICK_FIGURES
    )


def fit_life(request: WeibullFitRequest, database: Database) -> WeibullFitResult:
    return _fit_to_fleet(request, request.from_fleet, database) if request.from_fleet else fit_inline(request)


def fit_inline(request: WeibullFitRequest) -> WeibullFitResult:
    return WeibullFitResult(**vars(analyse_life(_inline_data(request), request)), time_unit=request.time_unit)


def _fit_to_fleet(request: WeibullFitRequest, chosen: FromFleet, database: Database) -> WeibullFitResult:
    if request.time_unit == "cycles":
        detail = "A fleet's records are in calendar time. Choose `minutes`, `hours`, `days` or `years`."
        raise InvalidInputError("cycles_not_recorded", detail, pointer="/time_unit")
    with open_fleet(database, chosen) as fleet:
        lifetimes = fleet.lifetimes()
    try:
        analysis = analyse_life(lifetimes.data.life_data(request.time_unit), request)
    except InvalidInputError as error:
        # What is amiss in the records is often the cause, and a refusal has no `warnings`.
        detail = " ".join([error.detail, *(warning.message for warning in lifetimes.warnings)])
        raise InvalidInputError(error.code, detail, pointer=error.pointer) from None
    fields = vars(analysis) | {"warnings": [*lifetimes.warnings, *analysis.warnings]}
    return WeibullFitResult(**fields, time_unit=request.time_unit, basis=lifetimes.basis)


def _inline_data(request: WeibullFitRequest) -> LifeData:
    rows = request.observations
    if not rows:
        return LifeData.of(request.failures, request.suspensions)
    observed = LifeData.from_observations(
        [row.last_working for row in rows],
        [row.failed_by or math.inf for row in rows],
        entry_age=[row.entry_age for row in rows],
        count=[row.count for row in rows],
    )
    if request.failures or request.suspensions:
        return observed.joined(LifeData.of(request.failures, request.suspensions))
    return observed
