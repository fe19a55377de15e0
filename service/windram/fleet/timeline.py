"""Each turbine's time, cut into segments that neither overlap nor leave a gap.

Where events overlap, a stop outranks missing information, which outranks running. Among stops the category with the
highest priority wins, then the stop that began first. Covered time with no event is up; other time is unknown.
"""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Self

import numpy as np
import polars as pl

from windram.fleet.overlaps import NO_EVENT, resolve_overlaps
from windram.fleet.ranked_events import CATEGORY, CONDITION, LEAST_RANK_UNCOVERED, rank_events
from windram.fleet.records import UTC_TIME, FleetRecords
from windram.fleet.spans import (
    ENDED_AT,
    STARTED_AT,
    Window,
    earliest,
    hours_between,
    merge_spans,
    moment,
    service_spans,
)
from windram.fleet.stop_rules import StopRules

IS_DOWN = pl.col("condition") == "down"
IS_KNOWN = pl.col("condition") != "unknown"
# A setback is a stop or a derate: time in which a turbine may lose energy.
IS_SETBACK = pl.col("condition").is_in(["down", "degraded"])
# Stands for the component or the cause of a stop whose event names none.
UNASSIGNED = "unassigned"
COMPONENT = pl.col("component").fill_null(UNASSIGNED)

# The last two rows of the ranked events, so that the winners `NO_EVENT` and `UNCOVERED` index them.
_WITHOUT_EVENT = pl.DataFrame(
    [("unknown", "information_unavailable", None, None), ("up", "full_performance", None, None)],
    {"condition": CONDITION, "category": CATEGORY, "event": pl.UInt32, "sure_until": UTC_TIME},
    orient="row",
)


@dataclass(frozen=True)
class Timeline:
    # By turbine and time: turbine, started_at, ended_at, condition, category, event (its row in `events`, or null),
    # sure_until (what follows is assumed), is_failure, begins_outage and begins_failure. The texts are Enums.
    spans: pl.DataFrame
    events: pl.DataFrame

    def described(self, spans: pl.DataFrame, *columns: str) -> pl.DataFrame:
        """Some of `spans`, with these columns of their events."""
        return spans.with_columns(self.events[column].gather(spans["event"]) for column in columns)

    def only(self, component: str | None) -> Self:
        """The time that other components stopped or derated a turbine counts as up. With None, all stays."""
        if component is None:
            return self
        is_other = IS_SETBACK & (component != COMPONENT)
        running = _WITHOUT_EVENT[NO_EVENT].with_columns(is_failure=False, begins_outage=False, begins_failure=False)
        spans = self.described(self.spans, "component").with_columns(
            pl.when(is_other).then(pl.lit(plain).first()).otherwise(plain.name).alias(plain.name) for plain in running
        )
        return replace(self, spans=spans.drop("component"))

    @property
    def segments(self) -> pl.DataFrame:
        return self.described(self.spans, "code", "message", "component").select(
            pl.col("turbine").cast(pl.String),
            "started_at",
            "ended_at",
            hours_between(STARTED_AT, ENDED_AT).alias("hours"),
            pl.col("condition", "category").cast(pl.String),
            "code",
            "message",
            "component",
        )


def timeline_of(
    records: FleetRecords,
    window: Window | None = None,
    rules: StopRules | None = None,
    *,
    now: datetime | None = None,
) -> Timeline:
    """Over each turbine's time in service within the window, by default the observed one.

    No open event lasts beyond `now`.
    """
    window, rules = window or Window(records.observed_from, records.observed_until), rules or StopRules()
    start = min(window.start or _first_logged_at(records) or window.end, window.end)
    service = service_spans(records.turbines, Window(start - rules.lead_in, window.end))
    turbine = pl.Enum(records.turbines["name"])
    coverage = merge_spans(records.coverage.cast({"turbine": turbine}))
    open_until = min(records.observed_until, now or records.observed_until)
    ranked = rank_events(records.events.cast({"turbine": turbine}), coverage, rules, open_until)

    owners, starts, ends, winners = resolve_overlaps(
        ranked["turbine", "started_at", "ended_at", "rank"], coverage, service.drop("turbine"), LEAST_RANK_UNCOVERED
    )
    meanings = pl.concat([ranked.select(_WITHOUT_EVENT.columns), _WITHOUT_EVENT], rechunk=True)
    spans = meanings[np.where(winners <= NO_EVENT, winners + meanings.height, winners)].with_columns(
        turbine=records.turbines["name"].cast(turbine).gather(owners),
        started_at=pl.Series(starts).cast(UTC_TIME),
        ended_at=pl.Series(ends).cast(UTC_TIME),
        is_failure=IS_DOWN & pl.col("category").is_in(pl.Series(rules.failure_categories, dtype=CATEGORY).implode()),
    )
    spans = spans.with_columns(
        begins_outage=_begins(spans, IS_DOWN, rules.merge_gap) & (start <= STARTED_AT),
        begins_failure=_begins(spans, pl.col("is_failure"), rules.merge_gap) & (start <= STARTED_AT),
    )
    return Timeline(spans.filter(start < ENDED_AT).with_columns(STARTED_AT.clip(moment(start))), records.events)


def _first_logged_at(records: FleetRecords) -> datetime | None:
    return earliest(pl.concat([records.events["started_at"], records.coverage["started_at"]]))


def _begins(spans: pl.DataFrame, chosen: pl.Expr, gap: timedelta) -> pl.Series:
    """The chosen spans that come more than `gap` after their turbine's last one."""
    rows = np.flatnonzero(spans.select(chosen).to_series().to_numpy())
    owners, starts, ends = (
        spans[name].to_physical().to_numpy()[rows] for name in ("turbine", "started_at", "ended_at")
    )
    begins = np.zeros(spans.height, np.bool_)
    begins[rows[:1]] = True
    begins[rows[1:]] = (owners[1:] != owners[:-1]) | (starts[1:] - ends[:-1] > gap // timedelta(microseconds=1))
    return pl.Series(begins)
