"""Stretches of time. A frame of spans has `turbine`, `started_at` and `ended_at`, and each span is half-open."""

from dataclasses import dataclass
from datetime import datetime
from typing import cast

import polars as pl

from windram.errors import InvalidInputError
from windram.fleet.records import UTC_TIME, FleetRecords

MICROSECONDS_PER_HOUR = 3_600_000_000

STARTED_AT, ENDED_AT = pl.col("started_at"), pl.col("ended_at")
# Whole numbers, so that sums are exact in any order; as floats, so that those of the largest fleet do not overflow.
MICROSECONDS = (ENDED_AT - STARTED_AT).dt.total_microseconds().cast(pl.Float64)


@dataclass(frozen=True)
class Window:
    """The time asked about. With no start, it reaches back as far as each turbine's records do."""

    start: datetime | None
    end: datetime

    def __post_init__(self) -> None:
        if self.start and self.end <= self.start:
            raise InvalidInputError(
                "empty_window",
                f"No time lies between the start, {spell(self.start)}, and the end, {spell(self.end)}. "
                "Check `start` and `end` against the fleet's `observed_from` and `observed_until`.",
            )


def observed_part(records: FleetRecords, window: Window | None = None) -> Window:
    """The part of the window for which failure records are complete."""
    if window is None:
        return Window(records.observed_from, records.observed_until)
    start = max(filter(None, (window.start, records.observed_from)), default=None)
    return Window(start, min(window.end, records.observed_until))


def service_spans(turbines: pl.DataFrame, window: Window) -> pl.DataFrame:
    """Each turbine's time in service within the window. It may be empty, and has no start if nothing gives one."""
    start = pl.max_horizontal("commissioned_at", moment(window.start))
    end = pl.min_horizontal("decommissioned_at", moment(window.end))
    return turbines.select(turbine="name", started_at=start, ended_at=pl.max_horizontal(start, end))


def merge_spans(spans: pl.DataFrame) -> pl.DataFrame:
    """Joins the spans of a turbine that overlap or touch. The result runs by turbine and time."""
    is_first = (ENDED_AT.cum_max().shift().over("turbine") < STARTED_AT).fill_null(True)
    return (
        spans.filter(STARTED_AT < ENDED_AT)
        .sort("turbine", "started_at")
        .group_by(is_first.cum_sum().alias("run"), maintain_order=True)
        .agg(pl.first("turbine", "started_at"), ENDED_AT.max())
        .drop("run")
    )


def total_hours(spans: pl.DataFrame) -> float:
    return float(spans.select(MICROSECONDS.sum()).item()) / MICROSECONDS_PER_HOUR


def hours_between(start: pl.Expr, end: pl.Expr) -> pl.Expr:
    return in_hours((end - start).dt.total_microseconds())


def in_hours(microseconds: pl.Expr) -> pl.Expr:
    return divide(microseconds, MICROSECONDS_PER_HOUR)


def divide(numerator: pl.Expr, denominator: pl.Expr | float) -> pl.Expr:
    """polars multiplies by a scalar's reciprocal, which would make whole hours end in .999999999."""
    return numerator / (0 * numerator + denominator)


def earliest(times: pl.Series) -> datetime | None:
    return cast("datetime | None", times.min())


def moment(time: datetime | None) -> pl.Expr:
    return pl.lit(time).cast(UTC_TIME)


def spell(time: datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M} UTC"
