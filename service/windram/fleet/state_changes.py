"""Counts a timeline's states and the jumps between them."""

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
_COARSER = "Set `states_by` to `category`, or choose a `component`."


def count_state_changes(
    segments: pl.DataFrame, *, states_by: StatesBy = "code", time_unit: TimeUnit = "hours"
) -> tuple[list[ObservedState], list[ObservedJump]]:
    """From a timeline's `segments`. Unknown time belongs to no state, and a change across it is no jump.

    The states come up first, then degraded, then down, each by falling time.
    """
    columns = ["code", "message"] if states_by == "code" else [states_by]
    known = segments.filter(IS_KNOWN).with_columns(
        label=pl.coalesce(*columns, "category", "condition"), time=pl.col("hours") / HOURS_PER_UNIT[time_unit]
    )
    states = _states(known, with_messages=states_by == "code")
    known = known.join(states["condition", "label", "name"], ["condition", "label"], maintain_order="left")
    stays = _stays(known)
    jumps = (
        stays.with_columns(to_state=pl.col("name").shift(-1))
        .filter(pl.col("follows").shift(-1))
        .group_by("to_state", from_state="name")
        .agg(count=pl.len(), mean_stay_before=pl.mean("time"))
        .sort("from_state", "to_state")
    )
    if jumps.height > MAX_KINDS_OF_JUMP:
        raise LimitError(f"The events show over {MAX_KINDS_OF_JUMP:,} kinds of jump. {_COARSER}", pointer="/states_by")
    return (
        [ObservedState.model_validate(row) for row in states.iter_rows(named=True)],
        [ObservedJump.model_validate(row) for row in jumps.iter_rows(named=True)],
    )


def _states(known: pl.DataFrame, *, with_messages: bool) -> pl.DataFrame:
    message = pl.col("message").filter(pl.col("code").is_not_null()).drop_nulls().first()
    states = known.group_by("condition", "label").agg(pl.sum("time"), message=message if with_messages else None)
    if states.height > MAX_STATES:
        detail = f"The events show {states.height:,} states, and a chain may have {MAX_STATES:,}. {_COARSER}"
        raise LimitError(detail, pointer="/states_by")
    name = pl.col("name")
    order = pl.col("condition").cast(pl.Enum(["up", "degraded", "down"]))
    return (
        states.sort(order, -pl.col("time"), "label")
        .with_columns(name=pl.col("label").str.head(_LONGEST_LABEL))
        .with_columns(name=pl.when(name.is_unique()).then(name).otherwise(pl.format("{} ({})", name, "condition")))
        .with_columns(name=pl.when(name.is_unique()).then(name).otherwise(pl.format("{} #{}", name, pl.row_index())))
    )


def _stays(known: pl.DataFrame) -> pl.DataFrame:
    """Unbroken runs of one state, and whether each `follows` the one before it without a gap."""
    turbine, name = pl.col("turbine"), pl.col("name")
    follows = ((turbine == turbine.shift()) & (pl.col("started_at") == pl.col("ended_at").shift())).fill_null(False)
    return (
        known.select("name", "time", follows=follows, stay=(~follows | (name != name.shift())).cum_sum())
        .group_by("stay", maintain_order=True)
        .agg(pl.first("name", "follows"), pl.sum("time"))
    )
