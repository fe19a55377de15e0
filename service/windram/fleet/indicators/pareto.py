"""Causes of stops, the worst first."""

from typing import Literal

import polars as pl

from windram.fleet.indicators.failure_rates import FailureTally
from windram.fleet.indicators.grouping import Grouping, Row, as_rows, in_order, ratio, sum_by
from windram.fleet.spans import MICROSECONDS, MICROSECONDS_PER_HOUR, in_hours
from windram.fleet.timeline import COMPONENT, IS_DOWN, UNASSIGNED, Timeline

Cause = Literal["code", "category", "component"]
Measure = Literal["hours", "count"]


class ParetoRow(Row):
    """One cause. Ranks and fractions are among the rows of the same turbine, component and month."""

    rank: int
    """Its place, from 1."""
    cause: str
    """The code (or, without one, the message), category or component."""
    message: str | None
    """The text that goes with a code for most of its hours."""
    count: int
    """Number of outages that it began."""
    hours: float
    """Stopped hours that are put down to it."""
    count_fraction: float | None
    """Its fraction of all outages; null if none began."""
    hours_fraction: float | None
    """Its fraction of all stopped hours; null if there are none."""
    cumulative_fraction: float | None
    """The fraction of this cause and those before it, in the measure that ranks them."""


def tally_causes(timeline: Timeline, grouping: Grouping, cause: Cause, *, only_failures: bool = False) -> pl.DataFrame:
    """Each stopped hour has one cause, and each outage that of its first stop, so both add up to the availability's."""
    stops = timeline.spans.filter(pl.col("is_failure") if only_failures else IS_DOWN)
    named = {
        "code": pl.coalesce("code", "message", pl.lit(UNASSIGNED)),
        "category": pl.col("category"),
        "component": COMPONENT,
    }
    stops = timeline.described(grouping.cut(stops), "code", "message", "component").with_columns(
        COMPONENT, cause=named[cause], message=pl.col("message") if cause == "code" else pl.lit(None, pl.String)
    )
    return sum_by(
        stops,
        [*grouping.keys, "cause", "message"],
        count=pl.sum("begins_failure" if only_failures else "begins_outage"),
        microseconds=MICROSECONDS.sum(),
    )


def components_as_causes(tally: FailureTally) -> pl.DataFrame:
    """From a tally by component, among other keys."""
    return tally.failures.with_columns(
        cause="component",
        message=pl.lit(None, pl.String),
        count="failures",
        microseconds=(pl.col("downtime_of_turbine") * MICROSECONDS_PER_HOUR).round(),
    )


def pareto_rows(tally: pl.DataFrame, grouping: Grouping, rank_by: Measure = "hours") -> list[ParetoRow]:
    keys = grouping.keys
    by_message = sum_by(tally, [*keys, "cause", "message"], pl.sum("count", "microseconds"))
    by_message = by_message.sort("microseconds", "message", descending=[True, False])
    rows = sum_by(by_message, [*keys, "cause"], pl.sum("count", "microseconds"), pl.col("message").drop_nulls().first())
    rows = rows.with_columns(hours=in_hours(pl.col("microseconds")))
    rows = in_order(rows.sort(rank_by, "hours", "count", "cause", descending=[True, True, True, False]), keys)

    def among_its_rows(figure: pl.Expr) -> pl.Expr:
        return figure.over(keys) if keys else figure

    so_far = pl.col(rank_by).cum_sum()
    rows = rows.with_columns(
        rank=among_its_rows(pl.col("cause").cum_count()),
        count_fraction=ratio(pl.col("count"), among_its_rows(pl.sum("count"))),
        hours_fraction=ratio(pl.col("hours"), among_its_rows(pl.sum("hours"))),
        cumulative_fraction=ratio(among_its_rows(so_far), among_its_rows(so_far.last())),
    )
    return as_rows(ParetoRow, rows)
