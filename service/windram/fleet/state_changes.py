"""Counts a timeline's states and the jumps between them."""

from collections.abc import Iterable
from typing import Literal

import polars as pl

from windram.errors import LimitError
from windram.fleet.timeline import IS_KNOWN
from windram.methods.markov.chain import MAX_STATES
from windram.methods.markov.estimate import ObservedJump, ObservedState
from windram.model import HOURS_PER_UNIT, TimeUnit

StatesBy = Literal["code", "component", "category", "condition"]

MAX_KINDS_OF_JUMP = 100_000
# Leaves room within a name's limit for what tells like names apart.
_LONGEST_LABEL = 180
_STATE, _NEXT_STATE = ["condition", "label"], ["next_condition", "next_label"]


def count_state_changes(
    timelines: Iterable[pl.DataFrame], *, states_by: StatesBy = "code", time_unit: TimeUnit = "hours"
) -> tuple[list[ObservedState], list[ObservedJump]]:
    """From the `segments` of one or more timelines, each of whole turbines.

    Unknown time belongs to no state, and a change across it is no jump. The states come up first, then degraded, then
    down, each by falling time.
    """
    tallies: list[pl.DataFrame] = []
    for segments in timelines:
        tallies = [_summed(pl.concat([*tallies, _stays(segments, states_by)]))]
        _require_room(tallies[0])
    tally = tallies[0].with_columns(time=pl.col("hours") / HOURS_PER_UNIT[time_unit])
    states = _named(tally.group_by(_STATE).agg(pl.sum("time"), pl.col("message").drop_nulls().first()))
    jumps = (
        tally.join(states.select(*_STATE, from_state="name"), _STATE)
        .join(states.select(*_STATE, to_state="name"), left_on=_NEXT_STATE, right_on=_STATE)
        .select("from_state", "to_state", "count", mean_stay_before=pl.col("time") / pl.col("count"))
        .sort("from_state", "to_state")
    )
    return (
        [ObservedState.model_validate(row) for row in states.iter_rows(named=True)],
        [ObservedJump.model_validate(row) for row in jumps.iter_rows(named=True)],
    )


def _stays(segments: pl.DataFrame, states_by: StatesBy) -> pl.DataFrame:
    """Unbroken runs of one state, each with the next state, which is null at a gap or at the end."""
    columns = ["code", "message"] if states_by == "code" else [states_by]
    turbine, state = pl.col("turbine"), pl.col(_STATE)
    follows = ((turbine == turbine.shift()) & (pl.col("started_at") == pl.col("ended_at").shift())).fill_null(False)
    return (
        segments.filter(IS_KNOWN)
        .with_columns(
            label=pl.coalesce(*columns, "category", "condition"),
            message=pl.when(pl.col("code").is_not_null() & (states_by == "code")).then("message"),
            follows=follows,
        )
        .group_by(stay=pl.any_horizontal(~pl.col("follows"), state != state.shift()).cum_sum(), maintain_order=True)
        .agg(pl.first(*_STATE, "message", "follows"), pl.sum("hours"))
        .with_columns(pl.when(pl.col("follows").shift(-1)).then(state.shift(-1)).name.prefix("next_"))
        .select(*_STATE, *_NEXT_STATE, "hours", pl.lit(1, pl.Int64).alias("count"), "message")
    )


def _summed(stays: pl.DataFrame) -> pl.DataFrame:
    sums = pl.sum("hours", "count"), pl.col("message").drop_nulls().first()
    return stays.group_by(*_STATE, *_NEXT_STATE, maintain_order=True).agg(sums)


def _require_room(tally: pl.DataFrame) -> None:
    for count, most, what in (
        (tally.n_unique(_STATE), MAX_STATES, "states"),
        (tally["next_label"].count(), MAX_KINDS_OF_JUMP, "kinds of jump"),
    ):
        if count > most:
            detail = f"The events show over {most:,} {what}. Set `states_by` to `category`, or choose a `component`."
            raise LimitError(detail, pointer="/states_by")


def _named(states: pl.DataFrame) -> pl.DataFrame:
    name, order = pl.col("name"), pl.col("condition").cast(pl.Enum(["up", "degraded", "down"]))
    return (
        states.sort(order, -pl.col("time"), "label")
        .with_columns(name=pl.col("label").str.head(_LONGEST_LABEL))
        .with_columns(name=pl.when(name.is_unique()).then(name).otherwise(pl.format("{} ({})", name, "condition")))
        .with_columns(name=pl.when(name.is_unique()).then(name).otherwise(pl.format("{} #{}", name, pl.row_index())))
    )
