"""Loads a fleet's production beside its log, a year and a site at a time, so that memory stays bounded."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from functools import cached_property

import polars as pl

from windram.analyses.fleet_data import FleetData
from windram.fleet.energy.metering import EnergyChecks, with_energy
from windram.fleet.energy.power_curve import PowerCurve
from windram.fleet.energy.production import LONGEST_INTERVAL_MINUTES, Production
from windram.fleet.energy.site import Site
from windram.fleet.indicators.grouping import Grouping
from windram.fleet.spans import ENDED_AT, STARTED_AT, Window, moment
from windram.fleet.stop_rules import StopRules
from windram.fleet.timeline import Timeline, timeline_of
from windram.store import production
from windram.store.database import Connection
from windram.store.records.load import choose_turbines, load_records

# A larger fleet is cut into sites, in the order in which its turbines were added.
MAX_TURBINES_IN_A_SITE = 120
# A year with less production than this also learns from the years beside it.
_DAYS_TO_LEARN_FROM = 60
_LONGEST_ROW = timedelta(minutes=LONGEST_INTERVAL_MINUTES)


class FleetProduction:
    """Estimates are learnt by calendar year, whatever the window, so that the losses of months add up to a year's."""

    def __init__(self, connection: Connection, fleet: FleetData) -> None:
        self._connection, self._fleet = connection, fleet
        self._blocks = production.list_blocks(connection, fleet.settings.id)
        self.checks = EnergyChecks()

    @property
    def is_stored(self) -> bool:
        """Whether the fleet has any production, in the window or outside it."""
        return not self._blocks.is_empty()

    def metered_spans(self, rules: StopRules, grouping: Grouping) -> Iterator[tuple[Timeline, pl.DataFrame]]:
        """The chosen turbines' spans in the log's window, cut by the grouping, each with its energy made and lost."""
        if self._fleet.log_window.start is None:
            return
        for site, window in self._sites(rules, self._fleet.log_window):
            spans = site.timeline.spans.filter(
                pl.col("turbine").cast(pl.String).is_in(self._chosen),
                moment(window.start) < ENDED_AT,
                moment(window.end) > STARTED_AT,
            ).with_columns(STARTED_AT.clip(moment(window.start)), ENDED_AT.clip(upper_bound=moment(window.end)))
            yield site.timeline, with_energy(site, grouping.cut(spans), self.checks)

    def power_curves(self, rules: StopRules) -> dict[str, PowerCurve]:
        """Of each chosen turbine that has production, from the rows in the window in which it ran undisturbed."""
        curves: dict[str, PowerCurve] = {}
        for site, window in self._sites(rules, self._fleet.window):
            for name in set(self._chosen).intersection(site.names):
                curve = site.power_curve(name, window)
                curves[name] = curves[name] + curve if name in curves else curve
        return {name: curves[name] for name in self._chosen if name in curves}

    @cached_property
    def _chosen(self) -> list[str]:
        return self._fleet.records.turbines["name"].to_list()

    def _sites(self, rules: StopRules, asked: Window) -> Iterator[tuple[Site, Window]]:
        """Each site and year that has production in the window, with the part of the window that its rows reach."""
        if not self.is_stored:
            return
        turbines = choose_turbines(self._connection, self._fleet.settings.id, None)
        turbines = turbines.join(self._blocks, left_on="id", right_on="turbine_id", how="semi", maintain_order="left")
        site_count = -(-turbines.height // MAX_TURBINES_IN_A_SITE)
        for members in turbines.iter_slices(-(-turbines.height // site_count)):
            if set(self._chosen).isdisjoint(members["name"]):
                continue
            blocks = self._blocks.filter(pl.col("turbine_id").is_in(members["id"].implode()))
            for year in blocks["year"].unique().sort():
                period = Window(datetime(year, 1, 1, tzinfo=UTC), datetime(year + 1, 1, 1, tzinfo=UTC))
                taught_by = _blocks_to_learn_from(blocks, year)
                first, last = taught_by.select(pl.min("started_at"), pl.max("ended_at")).row(0)
                start = max(filter(None, (asked.start, period.start, first)))
                if start < (end := min(asked.end, period.end + _LONGEST_ROW, last)):
                    yield self._site(members, taught_by, period, Window(first, last), rules), Window(start, end)

    def _site(
        self, members: pl.DataFrame, blocks: pl.DataFrame, period: Window, extent: Window, rules: StopRules
    ) -> Site:
        fleet, years = self._fleet.settings.id, blocks["year"].unique().sort().to_list()
        ids = dict(members.select("name", "id").iter_rows())
        records = load_records(
            self._connection,
            fleet,
            turbines=list(ids),
            start=extent.start and extent.start - rules.lead_in,
            end=extent.end,
            tables=["events", "coverage"],
        )

        def load(name: str) -> Production:
            return production.read_years(self._connection, fleet, ids[name], years)

        return Site(records.turbines, timeline_of(records, extent, rules, now=datetime.now(UTC)), load, period, extent)


def _blocks_to_learn_from(blocks: pl.DataFrame, year: int) -> pl.DataFrame:
    own, nearby = blocks.filter(year=year), blocks.filter(pl.col("year").is_between(year - 1, year + 1))
    has_enough = own["minutes"] >= _DAYS_TO_LEARN_FROM * 24 * 60
    return own if has_enough.sum() == nearby["turbine_id"].n_unique() else nearby
