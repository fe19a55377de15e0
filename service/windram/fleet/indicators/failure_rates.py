"""Failure rates with exact Poisson bounds, MTBF and MTTR."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import polars as pl

from windram.fleet.failures import FailureLog
from windram.fleet.indicators.grouping import Grouping, Row, as_rows, beside, in_order, ratio, sum_by
from windram.fleet.spans import ENDED_AT, MICROSECONDS, STARTED_AT, divide, hours_between, in_hours, merge_spans
from windram.methods.rates.poisson import poisson_bounds
from windram.model import HOURS_PER_YEAR, Caveat

_FAILURES = pl.col("failures")
_SUMS = ("failures", "timed", "priced", "repair_hours", "cost", "downtime_of_turbine", "downtime_of_component")


class FailureRateRow(Row):
    """The failures that began in the row's time."""

    failures: int
    """Number of failures."""
    turbine_years: float
    """Time observed, running or stopped, in turbine-years of 365 days."""
    failures_per_year: float | None
    """Per turbine and year observed; null if no time was."""
    failures_per_year_lower: float | None
    """Lower bound on that rate, per turbine and year."""
    failures_per_year_upper: float | None
    """Upper bound on that rate, per turbine and year."""
    up_hours: float
    """Hours observed in which the turbine was not stopped for any reason."""
    mtbf_hours: float | None
    """Mean time between failures: up hours per failure; null with no failures."""
    mtbf_hours_lower: float | None
    """Lower bound on it, in hours, which exists with no failures too."""
    mtbf_hours_upper: float | None
    """Upper bound on it, in hours; null with no failures."""
    mttr_hours: float | None
    """Mean time to restore, in hours, of the failures that have a downtime; null if none has."""
    downtime_hours: float | None
    """Hours stopped by these failures, with overlaps counted once; null if none of them has a downtime."""
    cost: float | None
    """Sum of their recorded costs, in the fleet's currency; null if none of them has one."""


@dataclass(frozen=True)
class FailureTally:
    # By the grouping's keys.
    failures: pl.DataFrame
    # By its time keys: microseconds `observed` and `stopped`.
    exposure: pl.DataFrame
    components: list[str]

    @classmethod
    def of(cls, log: FailureLog, stops: pl.DataFrame, grouping: Grouping) -> Self:
        """`stops` are the spans, within those observed and apart from each other, in which a turbine stood still."""
        failures = grouping.with_periods(log.failures, log.counted_at()).sort("occurred_at", maintain_order=True)
        failures = failures.with_columns(
            downtime_of_turbine=_unshared_hours("turbine"),
            downtime_of_component=_unshared_hours("turbine", "component"),
        )
        sums = sum_by(
            failures,
            grouping.keys,
            pl.sum("cost", "downtime_of_turbine", "downtime_of_component"),
            failures=pl.len(),
            timed=pl.col("downtime_hours").count(),
            priced=pl.col("cost").count(),
            repair_hours=pl.sum("downtime_hours"),
        )
        keys = grouping.time_keys
        observed = sum_by(grouping.cut(log.observed), keys, observed=MICROSECONDS.sum())
        stopped = sum_by(grouping.cut(stops), keys, stopped=MICROSECONDS.sum())
        return cls(sums, beside(observed, stopped, keys), log.components)

    @classmethod
    def stacked(cls, tallies: Sequence[Self]) -> Self:
        return cls(
            pl.concat(tally.failures for tally in tallies),
            pl.concat(tally.exposure for tally in tallies),
            sorted({name for tally in tallies for name in tally.components}),
        )


def _unshared_hours(*among: str) -> pl.Expr:
    """Each failure's downtime, less the time in which an earlier one had stopped the turbine already."""
    stopped_until = pl.coalesce("restored_at", "occurred_at").cum_max().shift().over(among)
    shared = hours_between(
        pl.col("occurred_at"), pl.min_horizontal(stopped_until.fill_null(pl.col("occurred_at")), "restored_at")
    )
    return pl.col("downtime_hours") - shared.clip(0)


def recorded_stops(failure_records: pl.DataFrame, observed: pl.DataFrame) -> pl.DataFrame:
    """The downtime of all work, planned too, within each turbine's one observed span."""
    clipped = (
        failure_records.drop_nulls("restored_at")
        .join(observed, "turbine")
        .select("turbine", pl.max_horizontal(STARTED_AT, "occurred_at"), pl.min_horizontal(ENDED_AT, "restored_at"))
    )
    return merge_spans(clipped)


def failure_rate_rows(tally: FailureTally, grouping: Grouping, *, confidence: float = 0.95) -> list[FailureRateRow]:
    exposure = sum_by(tally.exposure, grouping.time_keys, pl.sum("observed", "stopped"))
    sums = sum_by(tally.failures, grouping.keys, pl.sum(*_SUMS))
    rows = beside(grouping.for_each_component(exposure, tally.components), sums, grouping.keys)
    rows = in_order(rows, grouping.keys)
    least, most = (
        pl.lit(pl.Series(bound)) for bound in poisson_bounds(rows["failures"].to_numpy(), confidence=confidence)
    )
    years = divide(in_hours(pl.col("observed")), HOURS_PER_YEAR)
    up_hours = in_hours(pl.col("observed") - pl.col("stopped"))
    downtime = "downtime_of_component" if "component" in grouping.by else "downtime_of_turbine"
    rows = rows.with_columns(
        turbine_years=years,
        failures_per_year=ratio(_FAILURES, years),
        failures_per_year_lower=ratio(least, years),
        failures_per_year_upper=ratio(most, years),
        up_hours=up_hours,
        mtbf_hours=ratio(up_hours, _FAILURES),
        mtbf_hours_lower=ratio(up_hours, most),
        mtbf_hours_upper=ratio(up_hours, least),
        mttr_hours=ratio(pl.col("repair_hours"), pl.col("timed")),
        downtime_hours=pl.when((pl.col("timed") > 0) | (_FAILURES == 0)).then(downtime),
        cost=pl.when((pl.col("priced") > 0) | (_FAILURES == 0)).then("cost"),
    )
    return as_rows(FailureRateRow, rows)


def missing_figures(tally: FailureTally) -> Iterator[Caveat]:
    failures, timed, priced = tally.failures.select(pl.sum("failures", "timed", "priced")).row(0)
    if timed < failures:
        yield Caveat(
            code="downtime_missing",
            message=f"{failures - timed:,} of {failures:,} failures have no `restored_at`. They add no downtime, and "
            "the MTTR is that of the others.",
        )
    if 0 < priced < failures:
        yield Caveat(
            code="cost_missing",
            message=f"{failures - priced:,} of {failures:,} failures have no `cost`, so the sums of cost are too low.",
        )
