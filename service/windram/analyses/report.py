"""Gathers what a fleet's report shows: its losses over a period, and its latest plan."""

from dataclasses import dataclass
from datetime import datetime

from windram.analyses import indicators
from windram.analyses.costs import read_costs
from windram.analyses.energy import energy
from windram.analyses.fleets import describe_fleet
from windram.analyses.latest_plan import LatestPlan
from windram.fleet.names import name_key
from windram.model import Caveat
from windram.schemas.fleets import FleetDetail
from windram.schemas.indicator_queries import AvailabilityQuery, EnergyQuery, ParetoQuery
from windram.schemas.indicators import AvailabilityReport, EnergyReport, ParetoReport
from windram.schemas.plan import DEMO_COSTS, PlanResult, SavedCosts
from windram.schemas.report import ReportQuery
from windram.store.database import Database

EXAMPLE_COSTS = Caveat(
    code="example_costs",
    message="The costs are a published study's, in dollars, and not this farm's. The budget is only an illustration.",
)


@dataclass(frozen=True)
class ReportContents:
    """Each part is None where the fleet lacks the records for it."""

    fleet: FleetDetail
    plan: PlanResult | None
    availability: AvailabilityReport | None = None
    energy: EnergyReport | None = None
    causes: ParetoReport | None = None


def gather_report(database: Database, fleet_id: str, query: ReportQuery) -> ReportContents:
    with database.read() as connection:
        fleet = describe_fleet(connection, fleet_id)
        plan = LatestPlan.read(connection, fleet_id).up_to_date if fleet.has_plan else None
    if plan and fleet.has_costs and not fleet.synthetic and _has_example_costs(read_costs(database, fleet_id)):
        plan = plan.model_copy(update={"warnings": [EXAMPLE_COSTS, *plan.warnings]})
    start, end = (query.start, query.end) if query.start or query.end else _usual_period(fleet)
    if fleet.event_count or fleet.logged_from:
        availability = indicators.availability(database, fleet_id, AvailabilityQuery(start=start, end=end))
        lost = energy(database, fleet_id, EnergyQuery(start=start, end=end)) if fleet.production_count else None
        ranking = ParetoQuery(start=start, end=end, rank_by="energy" if lost and lost.total.lost_mwh else "hours")
        return ReportContents(fleet, plan, availability, lost, indicators.pareto(database, fleet_id, ranking))
    if fleet.failure_record_count:
        ranking = ParetoQuery(start=start, end=end, rank_by="count")
        return ReportContents(fleet, plan, causes=indicators.pareto(database, fleet_id, ranking))
    return ReportContents(fleet, plan)


def _has_example_costs(costs: SavedCosts) -> bool:
    """The page offers them for a first try, and a manager must not take the result for the farm's own."""
    examples = {
        (name_key(own["name"]), own["failure_cost"], own["preventive_cost"]) for own in DEMO_COSTS["components"]
    }
    return any((name_key(own.name), own.failure_cost, own.preventive_cost) in examples for own in costs.components)


def _usual_period(fleet: FleetDetail) -> tuple[datetime | None, datetime | None]:
    """What the status logs cover; only the part with production if any has, so that hours and energy agree."""
    if fleet.logged_from and fleet.logged_until and fleet.production_from and fleet.production_until:
        start, end = max(fleet.logged_from, fleet.production_from), min(fleet.logged_until, fleet.production_until)
        if start < end:
            return start, end
    return fleet.logged_from, fleet.logged_until
