"""Fits a life to inline data or to a fleet's records."""

import math

from windram.methods.lifedata.analysis import analyse_life
from windram.methods.lifedata.data import LifeData
from windram.schemas.life_data import WeibullFitRequest, WeibullFitResult


def fit_life(request: WeibullFitRequest) -> WeibullFitResult:
    return WeibullFitResult(**vars(analyse_life(_inline_data(request), request)), time_unit=request.time_unit)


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
