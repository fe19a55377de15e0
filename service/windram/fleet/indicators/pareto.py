"""Causes of stops, the worst first."""

from collections.abc import Iterator, Sequence
from typing import Literal

import polars as pl

from windram.fleet.energy.metering import LOST_MWH
from windram.fleet.indicators.energy import MWH_DECIMALS, NOTABLE_UNMEASURED_FRACTION, value_of
from windram.fleet.indicators.failure_rates import FailureTally
from windram.fleet.indicators.grouping import Grouping, Row, as_rows, in_order, ratio, sum_by
from windram.fleet.spans import MICROSECONDS, MICROSECONDS_PER_HOUR, in_hours
from windram.fleet.timeline import COMPONENT, IS_DOWN, IS_SETBACK, UNASSIGNED, Timeline
from windram.model import Caveat

Cause = Literal["code", "category", "component"]
Measure = Literal["hours", "count", "energy"]

_ENERGY_SUMS = ("lost_mwh", "measured", "measured_stopped")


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
    lost_mwh: float | None = None
    """Energy that its stops and derates cost; null if none of it could be measured."""
    lost_value: float | None = None
    """`lost_mwh` at the fleet's `price_per_mwh`; null with no price."""
    unmeasured_stopped_hours: float | None = None
    """The hours, among its own, whose loss is missing from `lost_mwh`; null if the fleet has no production."""


def tally_causes(timeline: Timeline, grouping: Grouping, cause: Cause, *, only_failures: bool = False) -> pl.DataFrame:
    """Each stopped hour has one cause, and each outage that of its first stop, so both add up to the availability's."""
    stops = grouping.cut(timeline.spans.filter(pl.col("is_failure") if only_failures else IS_DOWN))
    return sum_by(
        _with_causes(timeline, stops, cause),
        [*grouping.keys, "cause", "message"],
        count=pl.sum("begins_failure" if only_failures else "begins_outage"),
        microseconds=MICROSECONDS.sum(),
    )


def tally_lost_energy(
    timeline: Timeline,
    metered: pl.DataFrame,
    grouping: Grouping,
    cause: Cause,
    *,
    component: str | None,
    only_failures: bool = False,
) -> pl.DataFrame:
    """The losses in spans that have their `ENERGY_FIGURES`, to stack under the rows of `tally_causes`."""
    setbacks = _with_causes(timeline, metered.filter(pl.col("is_failure") if only_failures else IS_SETBACK), cause)
    return sum_by(
        setbacks.filter(component=component) if component else setbacks,
        [*grouping.keys, "cause", "message"],
        lost_mwh=LOST_MWH.sum(),
        measured=pl.sum("measured"),
        measured_stopped=pl.col("measured").filter(IS_DOWN).sum(),
    )


def _with_causes(timeline: Timeline, spans: pl.DataFrame, cause: Cause) -> pl.DataFrame:
    named = {
        "code": pl.coalesce("code", "message", pl.lit(UNASSIGNED)),
        "category": pl.col("category"),
        "component": COMPONENT,
    }
    return timeline.described(spans, "code", "message", "component").with_columns(
        COMPONENT, cause=named[cause], message=pl.col("message") if cause == "code" else pl.lit(None, pl.String)
    )


def components_as_causes(tally: FailureTally) -> pl.DataFrame:
    """From a tally by component, among other keys."""
    return tally.failures.with_columns(
        cause="component",
        message=pl.lit(None, pl.String),
        count="failures",
        microseconds=(pl.col("downtime_of_turbine") * MICROSECONDS_PER_HOUR).round(),
    )


def pareto_rows(
    tally: pl.DataFrame,
    grouping: Grouping,
    rank_by: Measure = "hours",
    *,
    lost_energy: Sequence[pl.DataFrame] | None = None,
    price_per_mwh: float | None = None,
) -> list[ParetoRow]:
    """`lost_energy` is None if the fleet has no production. Causes whose loss is unknown rank last by energy."""
    keys = grouping.keys
    no_losses = pl.DataFrame(schema=dict.fromkeys(_ENERGY_SUMS, pl.Float64))
    tally = pl.concat([tally, no_losses, *(lost_energy or ())], how="diagonal")
    sums = pl.sum("count", "microseconds", *_ENERGY_SUMS)
    by_message = sum_by(tally, [*keys, "cause", "message"], sums)
    by_message = by_message.sort("microseconds", "measured", "message", descending=[True, True, False])
    rows = sum_by(by_message, [*keys, "cause"], sums, pl.col("message").drop_nulls().first())
    if lost_energy is not None:
        has_stops = pl.col("microseconds") > 0
        rows = rows.filter(has_stops | ((pl.col("lost_mwh") > 0) & (rank_by == "energy"))).with_columns(
            unmeasured_stopped_hours=in_hours(pl.col("microseconds") - pl.col("measured_stopped"))
        )
    rows = rows.with_columns(
        hours=in_hours(pl.col("microseconds")),
        lost_mwh=pl.when(pl.col("measured") > 0).then(pl.col("lost_mwh").round(MWH_DECIMALS)),
    ).with_columns(lost_value=value_of(pl.col("lost_mwh"), price_per_mwh), energy="lost_mwh")
    rows = rows.sort(rank_by, "hours", "count", "cause", descending=[True, True, True, False], nulls_last=True)
    rows = in_order(rows, keys)

    def among_its_rows(figure: pl.Expr) -> pl.Expr:
        return figure.over(keys) if keys else figure

    so_far = pl.col(rank_by).fill_null(0).cum_sum()
    rows = rows.with_columns(
        rank=among_its_rows(pl.col("cause").cum_count()),
        count_fraction=ratio(pl.col("count"), among_its_rows(pl.sum("count"))),
        hours_fraction=ratio(pl.col("hours"), among_its_rows(pl.sum("hours"))),
        cumulative_fraction=ratio(among_its_rows(so_far), among_its_rows(so_far.last())),
    )
    return as_rows(ParetoRow, rows)


def unranked_losses(rows: Sequence[ParetoRow]) -> Iterator[Caveat]:
    """What a ranking by energy leaves out."""
    if all(row.lost_mwh is None for row in rows):
        yield Caveat(
            code="no_production",
            message="No stop's loss could be measured, so the causes are in the order of their hours. Import "
            "production for this time.",
        )
    elif (hours := sum(row.unmeasured_stopped_hours or 0 for row in rows)) > NOTABLE_UNMEASURED_FRACTION * sum(
        row.hours for row in rows
    ):
        yield Caveat(
            code="unmeasured_stops",
            message=f"The loss of {hours:,.2f} stopped hours could not be measured, and counts for nothing in this "
            "ranking. Import production for that time, or choose a window that has some.",
        )
