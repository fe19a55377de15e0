"""Gathers what a fleet's report shows: its losses over a period, and its latest plan."""

from dataclasses import dataclass

from windram.analyses import indicators
from windram.analyses.fleets import describe_fleet
from windram.analyses.latest_plan import LatestPlan
from windram.schemas.fleets import FleetDetail
from windram.schemas.indicator_queries import AvailabilityQuery, ParetoQuery
from windram.schemas.indicators import AvailabilityReport, ParetoReport
from windram.schemas.plan import PlanResult
from windram.schemas.report import ReportQuery
from windram.store.database import Database


@dataclass(frozen=True)
class ReportContents:
    """Each part is None where the fleet lacks the records for it."""

    fleet: FleetDetail
    plan: PlanResult | None
    availability: AvailabilityReport | None = None
    energy: None = None
    causes: ParetoReport | None = None


def gather_report(database: Database, fleet_id: str, query: ReportQuery) -> ReportContents:
    with database.read() as connection:
        fleet = describe_fleet(connection, fleet_id)
        plan = LatestPlan.read(connection, fleet_id).up_to_date if fleet.has_plan else None
    period = {"start": query.start, "end": query.end}
    if not (query.start or query.end):
        period = {"start": fleet.logged_from, "end": fleet.logged_until}
    if fleet.event_count or fleet.logged_from:
        availability = indicators.availability(database, fleet_id, AvailabilityQuery(**period))
        causes = indicators.pareto(database, fleet_id, ParetoQuery(**period))
        return ReportContents(fleet, plan, availability, None, causes)
    if fleet.failure_record_count:
        return ReportContents(fleet, plan, causes=indicators.pareto(database, fleet_id, ParetoQuery(**period, rank_by="count")))
    return ReportContents(fleet, plan)
