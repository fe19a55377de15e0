"""A fleet's energy report, and what an hour of its turbines is worth."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta

import polars as pl

from windram.analyses.fleet_data import MAX_ROWS_AT_ONCE, FleetData
from windram.analyses.fleet_production import FleetProduction
from windram.analyses.open_questions import open_questions
from windram.analyses.selection import from_fleet_of, query_pointer
from windram.fleet.energy.metering import LOST_MWH
from windram.fleet.indicators.availability import tally_time
from windram.fleet.indicators.energy import EnergyTally, ExternalRules, tally_energy
from windram.fleet.indicators.grouping import Grouping, require_room
from windram.fleet.log_summary import LogSummary
from windram.fleet.spans import Window
from windram.fleet.stop_rules import StopRules
from windram.fleet.timeline import IS_DOWN
from windram.model import HOURS_PER_YEAR
from windram.schemas.common import FromFleet
from windram.schemas.indicator_queries import EnergyQuery
from windram.schemas.indicators import EnergyReport
from windram.store import fleets, production
from windram.store.database import Connection, Database
from windram.store.records.extent import first_logged_at

_YEAR = timedelta(hours=HOURS_PER_YEAR)
# With less of a year than this, a season is missing.
_NEARLY_A_YEAR = 0.9 * _YEAR


def energy(database: Database, fleet: str, query: EnergyQuery) -> EnergyReport:
    chosen = from_fleet_of(database, fleet, query)
    with database.read() as connection:
        data = FleetData(connection, _reaching_back_to_production(connection, chosen), query_pointer)
        zone, stored = query.time_zone or data.settings.time_zone, FleetProduction(connection, data)
        by = [key for key in query.by if key != "category"]
        grouping = Grouping.over(by, data.log_window.start or data.window.end, data.window.end, zone)
        account, time, turbines = LogSummary(), list[pl.DataFrame](), list[str]()
        for records, timeline in data.timelines(account, query):
            time.append(tally_time(timeline, replace(grouping, by=[*by, "component"])))
            turbines += records.turbines["name"].to_list()
            require_room(sum(map(len, time)), MAX_ROWS_AT_ONCE)
        metered = [tally_energy(*part, grouping, query) for part in stored.metered_spans(query, grouping)]
        unanswered = open_questions(connection, fleet, ["production", "events", "turbines"])
        tally = data.from_events(EnergyTally.of(pl.concat(time), metered, data.event_component), account)
    price = data.settings.price_per_mwh
    return EnergyReport(
        items=tally.data.rows(grouping, price, by_category="category" in query.by, turbines=turbines),
        total=tally.data.rows(replace(grouping, by=()), price)[0],
        price_per_mwh=price,
        basis=tally.basis,
        time_zone=zone,
        warnings=[*unanswered, *tally.warnings, *tally.data.warnings(), *stored.checks.warnings()],
    )


def _reaching_back_to_production(connection: Connection, chosen: FromFleet) -> FromFleet:
    """With no start from the caller or the fleet, a window opens with the log. Production may begin earlier."""
    settings, first = fleets.get_fleet(connection, chosen.fleet), production.extent(connection, chosen.fleet).first
    if chosen.start or settings.observed_from or first is None:
        return chosen
    end = chosen.end or settings.observed_until or datetime.now(UTC)
    is_earlier = first < min(end, first_logged_at(connection, chosen.fleet) or end)
    return chosen.model_copy(update={"start": first}) if is_earlier else chosen


@dataclass(frozen=True)
class MeanPower:
    """What a turbine could make, on average, in the latest year of production."""

    mw: float
    window: Window
    turbine_hours: float
    turbines: int

    @property
    def source(self) -> str:
        """Where the figure comes from, as the end of a sentence."""
        days = self.turbine_hours / self.turbines / 24
        short = " That is under a year, so the season may sway it." if timedelta(days) < _NEARLY_A_YEAR else ""
        last_day = self.window.end - timedelta(microseconds=1)
        return (
            f"a turbine could make {self.mw:.3g} MW on average in {days:,.0f} days of production up to "
            f"{last_day:%Y-%m-%d}.{short}"
        )


def mean_power(database: Database, chosen: FromFleet) -> MeanPower | None:
    """(Produced + lost energy) / the hours for which both are known; None if no production lies in the window."""
    with database.read() as connection:
        asked, stored = (
            FleetData(connection, chosen, "/from_fleet/{}".format).window,
            production.extent(connection, chosen.fleet),
        )
        if not (stored.first and stored.last):
            return None
        end = min(asked.end, stored.last)
        if end <= (start := max(asked.start or stored.first, stored.first, end - _YEAR)):
            return None
        data = FleetData(connection, chosen.model_copy(update={"start": start, "end": end}), "/from_fleet/{}".format)
        grouping = Grouping.over(["turbine"], start, end, "UTC")
        parts = FleetProduction(connection, data).metered_spans(StopRules(), grouping)
        sums = EnergyTally.of(pl.DataFrame(), [tally_energy(*part, grouping, ExternalRules()) for part in parts], None)
    if sums.sums.is_empty() or not (hours := sums.potential_hours):
        return None
    measured = sums.sums.filter(~IS_DOWN | (pl.col("measured") > 0))
    mwh = measured.select((pl.col("produced_mwh") + LOST_MWH).sum()).item()
    turbines = sums.sums.filter(pl.col("metered") > 0)["turbine"].n_unique()
    return MeanPower(mwh / hours, Window(start, end), hours, turbines) if mwh > 0 else None
