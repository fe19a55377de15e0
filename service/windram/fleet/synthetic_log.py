"""The status log of a made-up fleet."""

from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np
import polars as pl

from windram.fleet.records import EVENTS, Category, EventCondition
from windram.fleet.spans import ENDED_AT, STARTED_AT, moment


class _Status(NamedTuple):
    code: str
    message: str
    condition: EventCondition
    category: Category
    component: str | None
    per_year: float
    mean_hours: float


_STATUSES = (
    _Status("110", "Pitch angle deviation", "down", "forced_outage", "rotor", 7, 3),
    _Status("210", "Main bearing temperature high", "down", "forced_outage", "main_bearing", 1, 6),
    _Status("310", "Gearbox oil pressure low", "down", "forced_outage", "gearbox", 3, 8),
    _Status("410", "Generator winding temperature high", "down", "forced_outage", "generator", 4, 4),
    _Status("510", "Cable untwisting", "down", "technical_standby", None, 12, 0.3),
    _Status("520", "Storm shutdown", "down", "out_of_environmental_specification", None, 4, 4),
    _Status("530", "Grid loss", "down", "out_of_electrical_specification", None, 3, 2),
    _Status("540", "Stopped by the grid operator", "down", "requested_shutdown", None, 2, 3),
    _Status("610", "Service", "down", "scheduled_maintenance", None, 3, 9),
    _Status("620", "Planned repair", "down", "planned_corrective_action", None, 1, 7),
    _Status("710", "Power reduced for temperature", "degraded", "partial_performance", None, 8, 12),
    _Status("810", "No communication", "unknown", "information_unavailable", None, 2, 6),
)
# The seventh turbine trips this many times as often as the others, so that there is one to find.
_TROUBLED_TURBINE, _TROUBLE = 6, 3.0
_RETRIP_PROBABILITY = 0.2


def status_log(
    turbines: list[str], failure_records: pl.DataFrame, start: datetime, end: datetime, rng: np.random.Generator
) -> pl.DataFrame:
    """Stops at constant rates, some trips that come again within minutes, and one stop for each failure record."""
    lesser = pl.concat(_occurrences(status, turbines, start, end, rng) for status in _STATUSES)
    failures = failure_records.filter(pl.col("restored_at") > start).select(
        "turbine",
        "component",
        started_at="occurred_at",
        ended_at="restored_at",
        condition=pl.lit("down"),
        code=pl.format("9{}0", pl.col("component").rank("dense")),
        message=pl.format("Failure of the {}", pl.col("component").str.replace_all("_", " ")),
        category=pl.lit("forced_outage"),
    )
    events = pl.concat([lesser, failures], how="diagonal").with_columns(state_change=False).filter(end > STARTED_AT)
    return events.select(EVENTS.names()).sort("turbine", "started_at", maintain_order=True)


def _occurrences(
    status: _Status, turbines: list[str], start: datetime, end: datetime, rng: np.random.Generator
) -> pl.DataFrame:
    is_trip = status.category == "forced_outage"
    expected = np.full(len(turbines), status.per_year * (end - start) / timedelta(days=365))
    if is_trip:
        expected[_TROUBLED_TURBINE : _TROUBLED_TURBINE + 1] *= _TROUBLE
    owners = np.repeat(turbines, rng.poisson(expected))

    def seconds(values: np.typing.ArrayLike) -> pl.Expr:
        return pl.duration(seconds=pl.lit(pl.Series(np.ceil(values)).cast(pl.Int64)))

    def with_ends(events: pl.DataFrame) -> pl.DataFrame:
        lengths = rng.gamma(2, status.mean_hours * 3600 / 2, events.height)
        return events.with_columns(ended_at=STARTED_AT + seconds(lengths))

    events = pl.DataFrame({"turbine": owners}, {"turbine": pl.String}).with_columns(
        *(pl.lit(getattr(status, name), pl.String).alias(name) for name in EVENTS if name in status._fields),
        started_at=moment(start) + seconds(rng.uniform(0, (end - start).total_seconds(), owners.size)),
    )
    events = with_ends(events)
    again = events.filter(rng.random(events.height) < _RETRIP_PROBABILITY * is_trip)
    again = again.with_columns(started_at=ENDED_AT + seconds(rng.uniform(60, 480, again.height)))
    return pl.concat([events, with_ends(again)])
