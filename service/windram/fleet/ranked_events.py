"""Gives each status event an end, a category, and a rank that decides which of two overlapping events counts."""

from datetime import datetime

import polars as pl

from windram.fleet.spans import ENDED_AT, STARTED_AT, moment
from windram.fleet.stop_rules import CATEGORIES, StopRules

# From the weakest to the strongest.
CONDITION = pl.Enum(["up", "degraded", "unknown", "down"])
CATEGORY = pl.Enum(CATEGORIES)

_RANKS_IN_A_CONDITION = 2 * len(CATEGORIES)
# Events of a lower rank say that the turbine ran, which only coverage can vouch for.
LEAST_RANK_UNCOVERED = 2 * _RANKS_IN_A_CONDITION

_TURBINE, _CONDITION, _CATEGORY, _IS_CHANGE = map(pl.col, ("turbine", "condition", "category", "state_change"))
_ONLY_WHEN_STOPPED = CATEGORIES[CATEGORIES.index("scheduled_maintenance") :]


def rank_events(events: pl.DataFrame, coverage: pl.DataFrame, rules: StopRules, open_until: datetime) -> pl.DataFrame:
    """The events by turbine and start, each with its `rank` and its row in `events`.

    `turbine` is an Enum throughout, and `coverage` is merged.
    """
    # `sure_until` is set where an end had to be assumed.
    ranked = events.select(
        "turbine",
        "started_at",
        "ended_at",
        "state_change",
        _CONDITION.cast(CONDITION),
        _CATEGORY.cast(CATEGORY),
        event=pl.int_range(pl.len(), dtype=pl.UInt32),
        sure_until=moment(None),
    ).with_columns(category=_category())
    ranked = _in_order(ranked)
    if ranked["ended_at"].has_nulls():
        ranked = _with_ends(ranked, coverage, rules, open_until)
    priority = pl.lit(pl.Series(rules.priorities)).gather(_CATEGORY.to_physical())
    # The state that a turbine runs in says more than a warning that stands meanwhile.
    is_running_state = _IS_CHANGE & (_CONDITION != "down")
    rank = _CONDITION.to_physical().cast(pl.Int64) * _RANKS_IN_A_CONDITION + 2 * priority + is_running_state
    return ranked.with_columns(rank=rank)


def _category() -> pl.Expr:
    """The category that an event counts under. An event that stops nothing cannot keep a category of stops."""

    def named(category: str) -> pl.Expr:
        return pl.lit(category, CATEGORY)

    return (
        pl.when(_CONDITION == "unknown")
        .then(named("information_unavailable"))
        .when(_CONDITION == "down")
        .then(pl.when(_CATEGORY != "information_unavailable").then(_CATEGORY).otherwise(named("uncategorised")))
        .when(_CONDITION == "degraded")
        .then(named("partial_performance"))
        .when(~_CATEGORY.is_in(_ONLY_WHEN_STOPPED))
        .then(_CATEGORY)
        .otherwise(named("full_performance"))
    )


def _in_order(ranked: pl.DataFrame) -> pl.DataFrame:
    turbine = _TURBINE.to_physical()
    steps_back = (turbine < turbine.shift()) | ((turbine == turbine.shift()) & (STARTED_AT.shift() > STARTED_AT))
    return (
        ranked.sort("turbine", "started_at", maintain_order=True) if ranked.select(steps_back.any()).item() else ranked
    )


def _with_ends(ranked: pl.DataFrame, coverage: pl.DataFrame, rules: StopRules, open_until: datetime) -> pl.DataFrame:
    """A change of state holds until the next, and the last until the end of the log."""
    spans = coverage.select("turbine", span_end="ended_at", log_end=ENDED_AT.max().over("turbine"))
    ranked = ranked.join_asof(
        spans, left_on="started_at", right_on="span_end", by="turbine", strategy="forward", check_sortedness=False
    )
    span_end, log_end, next_change = pl.col("span_end"), pl.col("log_end"), pl.col("next_change")

    def of_next_change(column: pl.Expr) -> pl.Expr:
        return pl.when(_IS_CHANGE).then(column).shift(-1).backward_fill()

    turbine = _TURBINE.to_physical()
    ranked = ranked.with_columns(
        next_change=pl.when(of_next_change(turbine) == turbine).then(of_next_change(STARTED_AT))
    )
    open_end = {
        "ongoing": pl.max_horizontal(log_end, moment(open_until)),
        "while_covered": pl.coalesce(span_end, STARTED_AT),
        "ignored": STARTED_AT,
    }[rules.open_stops]
    crosses_gaps = rules.open_stops == "ongoing"
    # A next change beyond the window is not loaded, so nothing but this minimum may depend on there being one.
    change_end = pl.min_horizontal(next_change, pl.coalesce(log_end if crosses_gaps else span_end, open_end))
    ranked = ranked.with_columns(
        ended_at=pl.when(_IS_CHANGE).then(change_end).otherwise(pl.coalesce(ENDED_AT, open_end)),
        sure_until=pl.when(_IS_CHANGE)
        .then(pl.coalesce(span_end, STARTED_AT))
        .when(ENDED_AT.is_null())
        .then(STARTED_AT),
    )
    return (ranked if crosses_gaps else _with_unknown_gaps(ranked)).drop("span_end", "log_end", "next_change")


def _with_unknown_gaps(ranked: pl.DataFrame) -> pl.DataFrame:
    """Where a gap in the log cut a stop short, nothing is known until the next change of state."""
    gap_end = pl.min_horizontal("next_change", "log_end")
    gaps = ranked.filter(_IS_CHANGE, _CONDITION != "up", pl.col("span_end") < gap_end).with_columns(
        started_at="span_end",
        ended_at=gap_end,
        condition=pl.lit("unknown", CONDITION),
        category=pl.lit("information_unavailable", CATEGORY),
        event=pl.lit(None, pl.UInt32),
        sure_until=moment(None),
    )
    return _in_order(pl.concat([ranked, gaps]))
