"""System risk, from inline components or from a fleet's records."""

from typing import Any

import polars as pl

from windram.analyses.fleet_data import FleetData, Sourced, open_fleet
from windram.errors import InvalidInputError
from windram.fleet.ageing_risk import LEAST_REPLACEMENTS, ages_ignored, part_hazards
from windram.fleet.failures import FailureLog
from windram.fleet.lifetimes import Lifetimes
from windram.fleet.names import name_key
from windram.fleet.risk_components import record_caveats, recorded_components, risk_components
from windram.methods.system.components import RiskComponent
from windram.methods.system.risk import assess_risk
from windram.methods.wording import name_some
from windram.model import Caveat
from windram.schemas.common import FromFleet
from windram.schemas.system import SystemRiskRequest, SystemRiskResult
from windram.store.database import Database


def system_risk(request: SystemRiskRequest, database: Database) -> SystemRiskResult:
    if request.from_fleet:
        return _risk_of_fleet(request, request.from_fleet, database)
    risk = assess_risk(request.components, request)
    return SystemRiskResult(**vars(risk), **_echoed(request), recorded_components=None, basis=None)


def _risk_of_fleet(request: SystemRiskRequest, chosen: FromFleet, database: Database) -> SystemRiskResult:
    with open_fleet(database, chosen) as fleet:
        log = fleet.failures()
        recorded = {row.name: row for row in recorded_components(log.data)}
        spellings = {name_key(name): name for name in recorded}
        stated = [
            component.model_copy(update={"name": spellings.get(name_key(component.name), component.name)})
            for component in request.components
        ]
        components = risk_components(list(recorded.values()), stated, fleet.settings.component_counts)
        fixed = {part.name for part in stated if part.says_how_it_fails and (not part.life or part.age is not None)}
        candidates = [part for part in components if part.name in recorded and part.name not in fixed]
        lifetimes = _lifetimes(fleet, log, candidates, strictly=request.use_ages)
        warnings = [*fleet.open_questions(log.basis), *log.warnings]
    warnings += record_caveats(log.data, list(recorded.values()), stated)
    by_part = {}
    if request.use_ages:
        by_part = {
            part.name: part_hazards(
                lifetimes[part.name],
                part,
                request,
                turbine_years=log.data.turbine_years,
                failures=recorded[part.name].failures,
            )
            for part in candidates
            if part.name in lifetimes
        }
        warnings += [caveat for own in lifetimes.values() for caveat in own.warnings]
        warnings += _ages_not_used([part.name for part in candidates if part.name not in lifetimes])
        if "turbines" not in request.model_fields_set:
            in_service = [own.installed["turbine"].n_unique() for own in lifetimes.values()]
            request = request.model_copy(update={"turbines": max(in_service, default=log.basis.turbines)})
    else:
        warnings += ages_ignored(
            [lifetimes[part.name] for part in candidates if part.name in lifetimes and not part.life]
        )
    risk = assess_risk(components, request, part_hazards=by_part)
    return SystemRiskResult(
        **vars(risk) | {"warnings": list(dict.fromkeys(warnings + risk.warnings))},
        **_echoed(request),
        recorded_components=list(recorded.values()),
        basis=log.basis,
    )


def _lifetimes(
    fleet: FleetData, log: Sourced[FailureLog], components: list[RiskComponent], *, strictly: bool
) -> dict[str, Lifetimes]:
    """Of those with parts in service, and with a stated life or enough replacements to fit one."""
    if log.basis.source == "events":
        return {}
    replaced = fleet.records.failure_records.filter(~pl.col("planned"), action="replacement")
    counts, found = dict(replaced["component"].value_counts().iter_rows()), {}
    for part in components:
        if part.life or counts.get(part.name, 0) >= LEAST_REPLACEMENTS:
            try:
                own = fleet.lifetimes(part.name).data
            except InvalidInputError:
                # Records that give no lives must not stop an answer that does not need them.
                if strictly:
                    raise
                continue
            if own.installed.height and (part.life or own.lives["failed"].sum() >= LEAST_REPLACEMENTS):
                found[part.name] = own
    return found


def _ages_not_used(names: list[str]) -> list[Caveat]:
    message = (
        f"Fewer than {LEAST_REPLACEMENTS} failed parts of known age were replaced for {name_some(names)}, so those "
        "keep their average rate whatever their age. Record replacements and commissioning dates, or give a life."
    )
    return [Caveat(code="ages_not_used", message=message)] if names else []


def _echoed(request: SystemRiskRequest) -> dict[str, Any]:
    return request.model_dump(include={"horizon_years", "turbines", "time_unit"})
