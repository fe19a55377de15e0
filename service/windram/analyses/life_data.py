"""Fits lives to inline data or to a fleet's records."""

import math
from dataclasses import dataclass, field

from windram.analyses.fleet_data import open_fleet
from windram.errors import InvalidInputError
from windram.methods.lifedata.analysis import FitOptions, analyse_life
from windram.methods.lifedata.data import UNGROUPED, LifeData
from windram.methods.lifedata.groups import MAX_GROUPS, Groups
from windram.methods.lifedata.models.comparison import ComparisonOptions, compare_models
from windram.model import Caveat
from windram.schemas.basis import Basis
from windram.schemas.life_data import (
    LifeDataRequest,
    LifeFitRequest,
    LifeFitResult,
    LifeObservation,
    LifeUnit,
    WeibullChartRequest,
    WeibullFitRequest,
    WeibullFitResult,
)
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


@dataclass(frozen=True)
class _Lives:
    data: LifeData
    time_unit: LifeUnit
    groups: Groups = field(default_factory=dict)
    basis: Basis | None = None
    warnings: list[Caveat] = field(default_factory=list)


def fit_weibull_life(request: WeibullFitRequest, database: Database) -> WeibullFitResult:
    return _weibull(_lives(request, database), request)


def fit_life_models(request: LifeFitRequest, database: Database) -> LifeFitResult:
    return _models(_lives(request, database), request)


def fit_both_ways(request: WeibullChartRequest, database: Database) -> tuple[WeibullFitResult, LifeFitResult]:
    """From one reading of the records."""
    lives = _lives(request, database)
    options = ComparisonOptions(models=request.models, seed=request.seed, confidence=request.confidence)
    return _weibull(lives, request), _models(lives, options)


def _weibull(lives: _Lives, options: FitOptions) -> WeibullFitResult:
    try:
        analysis = analyse_life(lives.data, options, groups=lives.groups)
    except InvalidInputError as error:
        # What is amiss in the records is often the cause, and a refusal has no `warnings`.
        detail = " ".join([error.detail, *(warning.message for warning in lives.warnings)])
        raise InvalidInputError(error.code, detail, pointer=error.pointer) from None
    fields = vars(analysis) | {"warnings": [*lives.warnings, *analysis.warnings]}
    return WeibullFitResult(**fields, time_unit=lives.time_unit, basis=lives.basis)


def _models(lives: _Lives, options: ComparisonOptions) -> LifeFitResult:
    comparison = compare_models(lives.data, options, groups=lives.groups, time_unit=lives.time_unit)
    fields = vars(comparison) | {"warnings": [*lives.warnings, *comparison.warnings]}
    return LifeFitResult(**fields, time_unit=lives.time_unit, basis=lives.basis)


def _lives(request: LifeDataRequest, database: Database) -> _Lives:
    unit = request.time_unit
    if request.from_fleet is None:
        return _Lives(_inline(request.observations, request.failures, request.suspensions), unit, _groups(request))
    if unit == "cycles":
        detail = "A fleet's records are in calendar time. Choose `minutes`, `hours`, `days` or `years`."
        raise InvalidInputError("cycles_not_recorded", detail, pointer="/time_unit")
    with open_fleet(database, request.from_fleet) as fleet:
        lifetimes = fleet.lifetimes()
        warnings = [*fleet.open_questions(lifetimes.basis), *lifetimes.warnings]
    groups = lifetimes.data.life_data_by_model(unit)
    if len(groups) > MAX_GROUPS:
        message = (
            f"The turbines have more than {MAX_GROUPS} different models, so their lives were not compared. Give "
            "turbines of one type the same model, or choose one model."
        )
        groups, warnings = {}, [*warnings, Caveat(code="too_many_groups", message=message)]
    return _Lives(lifetimes.data.life_data(unit), unit, groups if len(groups) > 1 else {}, lifetimes.basis, warnings)


def _groups(request: LifeDataRequest) -> Groups:
    """In alphabetical order. `failures` and `suspensions` belong to the units that were given no group."""
    if not any(row.group for row in request.observations):
        return {}
    rows: dict[str, list[LifeObservation]] = {UNGROUPED: []} if request.failures or request.suspensions else {}
    for row in request.observations:
        rows.setdefault(row.group or UNGROUPED, []).append(row)
    return {
        name: _inline(own, *((request.failures, request.suspensions) if name == UNGROUPED else ([], [])))
        for name, own in sorted(rows.items())
    }


def _inline(rows: list[LifeObservation], failures: list[float], suspensions: list[float]) -> LifeData:
    if not rows:
        return LifeData.of(failures, suspensions)
    observed = LifeData.from_observations(
        [row.last_working for row in rows],
        [row.failed_by or math.inf for row in rows],
        entry_age=[row.entry_age for row in rows],
        count=[row.count for row in rows],
    )
    return observed.joined(LifeData.of(failures, suspensions)) if failures or suspensions else observed
