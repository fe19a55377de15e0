"""Warnings about records that a figure cannot be sure of."""

from collections.abc import Iterator

import polars as pl

from windram.fleet.records import FleetRecords
from windram.fleet.spans import spell
from windram.model import Caveat

_NAMED = 5


def name_some(names: list[str]) -> str:
    more = len(names) - _NAMED
    return ", ".join(map(repr, names[:_NAMED])) + (f" and {more:,} more" if more > 0 else "")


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
