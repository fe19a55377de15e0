"""Warnings about records that a figure cannot be sure of."""

from collections.abc import Iterator
from datetime import datetime

import polars as pl

from windram.fleet.records import FleetRecords
from windram.fleet.spans import Window, earliest, moment, service_spans, spell, total_hours
from windram.methods.wording import name_some as name_some
from windram.model import HOURS_PER_YEAR, Caveat

# A silence is reported if it is less likely than this, and holds enough of the observed time to move a figure.
_SILENCE_PROBABILITY = 0.02
_LEAST_SILENT_SHARE = 0.03


def about_turbines(code: str, turbines: pl.Series, message: str) -> Iterator[Caveat]:
    """Nothing if there are none; otherwise the message, with their names for `{turbines}`."""
    if names := turbines.cast(pl.String).unique(maintain_order=True).to_list():
        yield Caveat(code=code, message=message.replace("{turbines}", name_some(names)))


def about_records(code: str, records: pl.DataFrame, what: str, consequence: str) -> Iterator[Caveat]:
    """Nothing if there are none; otherwise how many there are, and one to look up."""
    if records.height:
        turbine, time = records["turbine", "occurred_at"].row(0)
        yield Caveat(
            code=code, message=f"{what}: {records.height:,}, such as on {turbine!r} at {spell(time)}. {consequence}"
        )


IN_SERVICE = (
    (pl.col("occurred_at") >= pl.col("commissioned_at")).fill_null(True)
    # A failure may be the very reason for which a turbine was given up.
    & (pl.col("occurred_at") <= pl.col("decommissioned_at")).fill_null(True)
)


def with_service_dates(failure_records: pl.DataFrame, turbines: pl.DataFrame) -> pl.DataFrame:
    dates = turbines.select("commissioned_at", "decommissioned_at", turbine="name")
    return failure_records.join(dates, "turbine", maintain_order="left")


def out_of_service(dated_records: pl.DataFrame) -> Iterator[Caveat]:
    return about_records(
        "outside_service",
        dated_records.filter(~IN_SERVICE),
        "Records from before commissioning or after decommissioning",
        "They were left out. Check their times and the turbines' dates.",
    )


def unstated_start(records: FleetRecords) -> Iterator[Caveat]:
    if records.observed_from is None:
        yield Caveat(
            code="observation_start_assumed",
            message="The fleet has no `observed_from`, so its failure records were taken as complete since "
            "commissioning, or since the first record where that date is missing. If they begin later, parts look "
            "better than they are: set `observed_from`.",
        )


def implausible_silence(records: FleetRecords, window: Window) -> Iterator[Caveat]:
    """The mark of a logbook that ends before the window does. Records of every component and kind count.

    At a steady rate, n records all miss the last share s of the turbine-time with probability (1 − s)^n.
    """
    times = records.failure_records["occurred_at"]
    last = times.max()
    if not isinstance(last, datetime) or last >= window.end:
        return
    start = records.observed_from or earliest(records.turbines["commissioned_at"]) or earliest(times)
    if start is None or start >= last:
        return
    # The records of one day are often one campaign, and so one piece of evidence.
    days = records.failure_records.filter(pl.col("occurred_at") >= moment(start))["occurred_at"].dt.date().n_unique()
    before, since = (
        total_hours(service_spans(records.turbines, part)) for part in (Window(start, last), Window(last, window.end))
    )
    silent_share = since / (before + since) if before > 0 else 0.0
    if silent_share > _LEAST_SILENT_SHARE and (1 - silent_share) ** days < _SILENCE_PROBABILITY:
        years = (window.end - last).total_seconds() / 3600 / HOURS_PER_YEAR
        yield Caveat(
            code="implausible_silence",
            message=f"The last failure record is of {last:%Y-%m-%d}. The {years:.2g} years since then count as free "
            f"of failures, though at the earlier rate they would have brought records on about "
            f"{days * since / before:,.0f} days. Unless failures have really stopped, parts look better than they "
            "are: import the later records, or set the fleet's `observed_until` to when the logbook ends.",
        )


def only_failed_turbines(records: FleetRecords) -> Iterator[Caveat]:
    """The mark of a fleet whose turbines were all created by its logbook."""
    turbines = records.turbines
    if turbines["commissioned_at"].null_count() == turbines.height == records.failure_records["turbine"].n_unique() > 0:
        yield Caveat(
            code="turbines_may_be_missing",
            message="The fleet knows only turbines that have failure records. If others never failed, the rates are "
            "too high: post them all to the fleet's `turbines`, with their `commissioned_at`.",
        )


def about_window(asked: Window, observed: Window, now: datetime) -> Iterator[Caveat]:
    if observed != asked:
        since = f"from {spell(observed.start)} " if observed.start else ""
        yield Caveat(
            code="window_clipped",
            message="Failure records are complete only for the fleet's observed window, so the figures run "
            f"{since}until {spell(observed.end)}.",
        )
    if observed.end > now:
        yield Caveat(
            code="window_in_future",
            message="The fleet's `observed_until` lies in the future, and the time until then counts as survived. "
            "Clear it, or set `end`.",
        )
