"""A fleet's report tables."""

from collections.abc import Collection
from contextlib import AbstractContextManager
from dataclasses import replace
from datetime import datetime
from typing import Any

import polars as pl

from windram.analyses.fleet_data import MAX_ROWS_AT_ONCE, FleetData, Sourced, open_fleet
from windram.analyses.fleet_production import FleetProduction
from windram.analyses.selection import from_fleet_of, query_pointer
from windram.errors import InvalidInputError
from windram.fleet.failures import Source, forced_outages
from windram.fleet.indicators.availability import availability_rows, category_rows, tally_time
from windram.fleet.indicators.failure_rates import FailureTally, failure_rate_rows, missing_figures, recorded_stops
from windram.fleet.indicators.grouping import GroupBy, Grouping, require_room
from windram.fleet.indicators.outliers import outlier_rows, weak_evidence
from windram.fleet.indicators.pareto import (
    components_as_causes,
    pareto_rows,
    tally_causes,
    tally_lost_energy,
    unranked_losses,
)
from windram.fleet.log_summary import LogSummary
from windram.fleet.spans import earliest
from windram.fleet.timeline import IS_DOWN
from windram.model import Caveat
from windram.schemas.indicator_queries import (
    AvailabilityQuery,
    CategoryQuery,
    FailureRateQuery,
    IndicatorQuery,
    OutlierQuery,
    ParetoQuery,
)
from windram.schemas.indicators import (
    AvailabilityReport,
    CategoryReport,
    FailureRateReport,
    OutlierReport,
    ParetoReport,
)
from windram.store.database import Database


def availability(database: Database, fleet: str, query: AvailabilityQuery) -> AvailabilityReport:
    with _opened(database, fleet, query) as data:
        grouping = _grouping(data, query, query.by, data.log_window.start)
        tally, turbines = _tally_time(data, query, grouping)
        about = _about(data, query, tally)
    return AvailabilityReport(
        items=availability_rows(tally.data, grouping, query, turbines=turbines),
        total=availability_rows(tally.data, replace(grouping, by=()), query)[0],
        **about,
    )


def category_hours(database: Database, fleet: str, query: CategoryQuery) -> CategoryReport:
    with _opened(database, fleet, query) as data:
        grouping = _grouping(data, query, query.by, data.log_window.start)
        tally, _ = _tally_time(data, query, grouping)
        return CategoryReport(items=category_rows(tally.data, grouping), **_about(data, query, tally))


def failure_rates(database: Database, fleet: str, query: FailureRateQuery) -> FailureRateReport:
    with _opened(database, fleet, query) as data:
        tally, grouping = _tally_failures(data, query, query.by, query.source)
        about = _about(data, query, tally, *missing_figures(tally.data))
    return FailureRateReport(
        confidence=query.confidence,
        items=failure_rate_rows(tally.data, grouping, confidence=query.confidence),
        total=failure_rate_rows(tally.data, replace(grouping, by=()), confidence=query.confidence)[0],
        **about,
    )


def pareto(database: Database, fleet: str, query: ParetoQuery) -> ParetoReport:
    chosen = from_fleet_of(database, fleet, query)
    with database.read() as connection:
        data = FleetData(connection, chosen, query_pointer)
        needs_events = query.cause in ("code", "category") or query.rank_by == "energy"
        if query.source == "events" or (query.source is None and (data.has_log or needs_events)):
            return _pareto_of_events(data, FleetProduction(connection, data), query)
        return _pareto_of_records(data, query)


def _pareto_of_events(data: FleetData, production: FleetProduction, query: ParetoQuery) -> ParetoReport:
    cause, account, parts = query.cause or "code", LogSummary(), list[pl.DataFrame]()
    grouping, component = _grouping(data, query, query.by, data.log_window.start), data.event_component
    for _, timeline in data.timelines(account, query, with_codes=True):
        parts.append(tally_causes(timeline.only(component), grouping, cause, only_failures=query.only_failures))
        require_room(sum(map(len, parts)), MAX_ROWS_AT_ONCE)
    tally, lost_energy = data.from_events(pl.concat(parts), account), None
    if production.is_stored:
        lost_energy = [
            tally_lost_energy(*part, grouping, cause, component=component, only_failures=query.only_failures)
            for part in production.metered_spans(query, grouping)
        ]
    rows = pareto_rows(
        tally.data, grouping, query.rank_by, lost_energy=lost_energy, price_per_mwh=data.settings.price_per_mwh
    )
    caveats = [*unranked_losses(rows), *production.checks.warnings()] if query.rank_by == "energy" and rows else []
    return ParetoReport(cause=cause, rank_by=query.rank_by, items=rows, **_about(data, query, tally, *caveats))


def _pareto_of_records(data: FleetData, query: ParetoQuery) -> ParetoReport:
    if query.cause not in (None, "component"):
        detail = f"Failure records have no {query.cause}. Set `cause` to `component`, or `source` to `events`."
        raise InvalidInputError("cause_not_recorded", detail, pointer="/cause")
    if query.rank_by == "energy":
        detail = "Lost energy is measured in the stops of a log. Set `source` to `events`, or rank by hours or count."
        raise InvalidInputError("energy_needs_events", detail, pointer="/rank_by")
    tally, grouping = _tally_failures(data, query, [*query.by, "component"], "failure_records")
    caveats = [caveat for caveat in missing_figures(tally.data) if caveat.code == "downtime_missing"]
    rows = pareto_rows(components_as_causes(tally.data), replace(grouping, by=query.by), query.rank_by)
    return ParetoReport(cause="component", rank_by=query.rank_by, items=rows, **_about(data, query, tally, *caveats))


def outliers(database: Database, fleet: str, query: OutlierQuery) -> OutlierReport:
    with _opened(database, fleet, query) as data:
        tally, _ = _tally_failures(data, query, ["turbine", "month", *query.by], query.source)
        rows = outlier_rows(tally.data, confidence=query.confidence)
        return OutlierReport(
            confidence=query.confidence, items=rows, **_about(data, query, tally, *weak_evidence(rows))
        )


def _opened(database: Database, fleet: str, query: IndicatorQuery) -> AbstractContextManager[FleetData]:
    return open_fleet(database, from_fleet_of(database, fleet, query), pointer=query_pointer)


def _zone(data: FleetData, query: IndicatorQuery) -> str:
    return query.time_zone or data.settings.time_zone


def _grouping(data: FleetData, query: IndicatorQuery, by: Collection[GroupBy], start: datetime | None) -> Grouping:
    return Grouping.over(by, start or data.window.end, data.window.end, _zone(data, query))


def _about(data: FleetData, query: IndicatorQuery, tally: Sourced[Any], *caveats: Caveat) -> dict[str, Any]:
    """The fields that every report has. The fleet must still be open."""
    warnings = [*data.open_questions(tally.basis), *tally.warnings, *caveats]
    return {"basis": tally.basis, "time_zone": _zone(data, query), "warnings": warnings}


def _tally_time(data: FleetData, query: IndicatorQuery, grouping: Grouping) -> tuple[Sourced[pl.DataFrame], list[str]]:
    account, parts, turbines = LogSummary(), list[pl.DataFrame](), list[str]()
    for records, timeline in data.timelines(account, query):
        parts.append(tally_time(timeline.only(data.event_component), grouping))
        turbines += records.turbines["name"].to_list()
        require_room(sum(map(len, parts)), MAX_ROWS_AT_ONCE)
    return data.from_events(pl.concat(parts), account), turbines


def _tally_failures(
    data: FleetData, query: IndicatorQuery, by: Collection[GroupBy], source: Source | None
) -> tuple[Sourced[FailureTally], Grouping]:
    if (source or data.source_of_failures()) == "failure_records":
        log = data.failures("failure_records")
        grouping = _grouping(data, query, by, earliest(log.data.observed["started_at"]))
        stops = recorded_stops(data.records.failure_records, log.data.observed)
        return Sourced(FailureTally.of(log.data, stops, grouping), log.basis, log.warnings), grouping
    account, parts, grouping = LogSummary(), list[FailureTally](), _grouping(data, query, by, data.log_window.start)
    for records, timeline in data.timelines(account, query):
        outages = forced_outages(records, timeline, component=data.event_component)
        parts.append(FailureTally.of(outages, timeline.spans.filter(IS_DOWN), grouping))
        require_room(sum(part.failures.height + part.exposure.height for part in parts), MAX_ROWS_AT_ONCE)
    return data.from_events(FailureTally.stacked(parts), account), grouping
