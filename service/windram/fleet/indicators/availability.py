"""Availability, and hours by category. Time of which nothing is known is neither up nor down."""

from typing import Literal, Self

import polars as pl
from pydantic import model_validator

from windram.fleet.indicators.grouping import Grouping, Row, as_rows, beside, in_order, ratio, sum_by
from windram.fleet.spans import MICROSECONDS, in_hours
from windram.fleet.stop_rules import CATEGORIES, Categories, StopCategory
from windram.fleet.timeline import COMPONENT, IS_DOWN, IS_KNOWN, IS_SETBACK, Timeline
from windram.model import Input

Counting = Literal["available", "unavailable", "excluded"]

_USUAL_COUNTING: dict[StopCategory, Counting] = {
    "uncategorised": "unavailable",
    "forced_outage": "unavailable",
    "planned_corrective_action": "unavailable",
    "scheduled_maintenance": "excluded",
    "suspended": "excluded",
    "force_majeure": "excluded",
}
_LENGTH = pl.col("microseconds")
_IS_DEGRADED = pl.col("condition") == "degraded"


class TechnicalRules(Input):
    """Which stops technical availability holds against a turbine."""

    count_as_unavailable: Categories = []
    """Stops that lower technical availability, beside forced outages, planned corrective actions and uncategorised."""
    count_as_excluded: Categories = []
    """Stops whose time it leaves out, beside scheduled maintenance, suspended and force majeure."""
    count_as_available: Categories = []
    """Stops that it counts as available, beside those of all other categories."""

    @model_validator(mode="after")
    def _each_category_counts_one_way(self) -> Self:
        lists = [set(self.count_as_unavailable), set(self.count_as_excluded), set(self.count_as_available)]
        if sum(map(len, lists)) > len(set.union(*lists)):
            raise ValueError("a category may stand in only one of the `count_as_` lists")
        return self

    def counted_as(self, counting: Counting) -> list[StopCategory]:
        chosen = (
            _USUAL_COUNTING
            | dict.fromkeys(self.count_as_unavailable, "unavailable")
            | dict.fromkeys(self.count_as_excluded, "excluded")
            | dict.fromkeys(self.count_as_available, "available")
        )
        return [category for category in CATEGORIES if chosen.get(category, "available") == counting]


class AvailabilityRow(Row):
    """How the time in service was spent. In a component's row, only its own stops count as stopped."""

    period_hours: float
    """Hours in service within the window: up, stopped and unknown together."""
    up_hours: float
    """Covered hours without a stop."""
    degraded_hours: float
    """The hours, among those up, with reduced output."""
    stopped_hours: float
    """Hours with at least one stop, for any reason."""
    unknown_hours: float
    """Hours with no information."""
    availability: float | None
    """Up / (up + stopped), as a fraction; null if nothing is known."""
    technical_availability: float | None
    """The same fraction, counting only stops that are the turbine's own fault; null if no time counts."""
    outages: int
    """Number of outages that began."""


class CategoryRow(Row):
    """The time spent in one IEC category."""

    category: StopCategory
    """The category; `uncategorised` for stops that have none."""
    hours: float
    """Hours in it, stopped or not."""
    stopped_hours: float
    """The hours, among those, with a stop."""
    fraction: float
    """Its hours as a fraction of the hours in service."""


def tally_time(timeline: Timeline, grouping: Grouping) -> pl.DataFrame:
    """By the grouping's keys, condition and category. Only stops and derates have a component."""
    spans = timeline.spans
    if "component" in grouping.by:
        spans = timeline.described(spans, "component").with_columns(pl.when(IS_SETBACK).then(COMPONENT))
    keys = [*grouping.keys, "condition", "category"]
    return sum_by(grouping.cut(spans), keys, microseconds=MICROSECONDS.sum(), outages=pl.sum("begins_outage"))


def availability_rows(
    tally: pl.DataFrame, grouping: Grouping, rules: TechnicalRules | None = None, *, turbines: list[str] | None = None
) -> list[AvailabilityRow]:
    """In a report by turbine, each of `turbines` gets a row even if it was not in service."""
    rules = rules or TechnicalRules()
    periods = sum_by(tally, grouping.time_keys, period=_LENGTH.sum(), known=_LENGTH.filter(IS_KNOWN).sum())
    if turbines and grouping.time_keys == ["turbine"]:
        periods = beside(pl.DataFrame({"turbine": turbines}), periods, ["turbine"])
    components = tally["component"].drop_nulls().unique().to_list() if "component" in grouping.by else []

    def stopped_as(counting: Counting) -> pl.Expr:
        return _LENGTH.filter(IS_DOWN & pl.col("category").is_in(rules.counted_as(counting))).sum()

    losses = sum_by(
        tally,
        grouping.keys,
        pl.sum("outages"),
        stopped=_LENGTH.filter(IS_DOWN).sum(),
        degraded=_LENGTH.filter(_IS_DEGRADED).sum(),
        unavailable=stopped_as("unavailable"),
        excluded=stopped_as("excluded"),
    )
    period, known, stopped = pl.col("period"), pl.col("known"), pl.col("stopped")
    counted = known - pl.col("excluded")
    lengths = {
        "period": period,
        "up": known - stopped,
        "degraded": pl.col("degraded"),
        "stopped": stopped,
        "unknown": period - known,
    }
    rows = beside(grouping.for_each_component(periods, components), losses, grouping.keys).with_columns(
        **{f"{name}_hours": in_hours(length) for name, length in lengths.items()},
        availability=ratio(known - stopped, known),
        technical_availability=ratio(counted - pl.col("unavailable"), counted),
    )
    return as_rows(AvailabilityRow, in_order(rows, grouping.keys))


def category_rows(tally: pl.DataFrame, grouping: Grouping) -> list[CategoryRow]:
    """Only the categories that have hours. By component, only the time that a component stopped or derated."""
    periods = sum_by(tally, grouping.time_keys, period=_LENGTH.sum())
    sums = sum_by(
        tally.drop_nulls(), [*grouping.keys, "category"], _LENGTH.sum(), stopped=_LENGTH.filter(IS_DOWN).sum()
    )
    rows = beside(sums, periods, grouping.time_keys).with_columns(
        hours=in_hours(_LENGTH),
        stopped_hours=in_hours(pl.col("stopped")),
        fraction=ratio(_LENGTH, pl.col("period")),
    )
    return as_rows(CategoryRow, in_order(rows.sort(pl.col("category").cast(pl.Enum(CATEGORIES))), grouping.keys))
