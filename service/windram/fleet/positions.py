"""Tells apart the parts of one kind in a turbine. A `slot` numbers them from 0, however their positions are spelt."""

import heapq
import re
from collections.abc import Iterator
from dataclasses import dataclass
from string import ascii_uppercase

import polars as pl

from windram.errors import LimitError
from windram.fleet.record_warnings import about_records, about_turbines, name_some
from windram.model import Caveat

MAX_PARTS = 500_000
# A higher number or a later letter is more likely a serial number or an initial than a place in a series.
LONGEST_IMPLIED_SERIES = 6

_NUMBERED = re.compile(r"(\D*)(\d{1,4})")
_LETTERED = re.compile(r"(.*[\W_]|)([A-Za-z])")
_KEY = pl.col("position").str.strip_chars().str.to_lowercase().str.replace(r"^0+(\d)", "$1")


@dataclass(frozen=True)
class Positions:
    parts_per_turbine: int
    # Every part: turbine, slot and position.
    slots: pl.DataFrame
    warnings: list[Caveat]


def positions_of(records: pl.DataFrame, turbines: pl.Series, component: str, declared: int | None) -> Positions:
    """From all the records of one component."""
    named = (
        # By time, so that a new record leaves each known position in its slot.
        records.drop_nulls("position")
        .sort("occurred_at", "turbine", "position")
        .select("turbine", "position", key=_KEY)
        .unique(["turbine", "key"], maintain_order=True)
    )
    labels = named.unique("key", maintain_order=True)["position"].to_list()
    named_on = named.group_by("turbine", maintain_order=True).agg("position")
    named_count = pl.col("position").list.len()
    count = declared or max(named_on.select(named_count.max()).item() or 1, _implied_count(labels))
    if count * turbines.len() > MAX_PARTS:
        raise LimitError(f"These turbines hold more than {MAX_PARTS:,} parts {component!r}. Choose fewer `turbines`.")

    usual = _fill(labels if len(labels) <= count else [], count)
    slots = pl.DataFrame({"turbine": turbines}).join(
        pl.DataFrame({"position": usual}).with_row_index("slot"), how="cross", maintain_order="left_right"
    )
    if count == 1:
        slots = slots.with_columns(position=pl.lit(None, pl.String))
    elif len(labels) > count:
        own = [(turbine, *part) for turbine, seen in named_on.rows() for part in enumerate(_fill(seen, count))]
        slots = pl.concat([slots.join(named_on, "turbine", "anti"), pl.DataFrame(own, slots.schema, orient="row")])
    warnings = _doubts(component, declared, count, labels, named_on.filter(named_count > count)["turbine"])
    return Positions(count, slots, list(warnings))


def _implied_count(labels: list[str]) -> int:
    """A blade `C` or `3` on any turbine shows that each has three, though none may have lost them all."""
    numbers = [int(match[2]) for label in labels if (match := _NUMBERED.fullmatch(label))]
    letters = [ascii_uppercase.index(match[2].upper()) + 1 for label in labels if (match := _LETTERED.fullmatch(label))]
    for places in (numbers, letters):
        if places and len(set(places)) == len(labels) and max(places) <= LONGEST_IMPLIED_SERIES:
            return max(*places, len(places))
    return 1


def _fill(labels: list[str], count: int) -> list[str]:
    """The labels, and made-up ones in their style for the parts that no record names."""
    numbered = [match for label in labels if (match := _NUMBERED.fullmatch(label)) and 1 <= int(match[2]) <= count]
    by_slot = {int(match[2]) - 1: match[0] for match in numbered}
    if len(by_slot) == len(labels):
        return [by_slot.get(slot, f"{numbered[0][1] if numbered else ''}{slot + 1}") for slot in range(count)]
    letters = ascii_uppercase[:count]
    lettered = [match for label in labels if (match := _LETTERED.fullmatch(label)) and match[2].upper() in letters]
    by_slot = {letters.index(match[2].upper()): match[0] for match in lettered}
    if len(by_slot) == len(labels) and count == len(letters):
        return [by_slot.get(slot, lettered[0][1] + letter) for slot, letter in enumerate(letters)]
    spare = [label for number in range(1, 2 * count + 1) if (label := f"unnamed {number}") not in labels]
    return [*labels, *spare][: max(count, len(labels))]


def _doubts(
    component: str, declared: int | None, count: int, labels: list[str], crowded: pl.Series
) -> Iterator[Caveat]:
    if declared is None and max(len(labels), count) > 1:
        yield Caveat(
            code="undeclared_positions",
            message=f"The records of {component!r} name the positions {name_some(labels)}, but the fleet does not say "
            f"how many a turbine has, so {count:,} was taken. If there are more, survivors are missing and the life "
            "comes out too short: set `component_counts`.",
        )
    yield from about_turbines(
        "too_many_positions",
        crowded,
        f"On {{turbines}} the records of {component!r} name more positions than the {count:,} in `component_counts`. "
        + ("They were taken as one part." if count == 1 else "Each was taken as a part.")
        + " Correct the positions or the count.",
    )


def with_slots(replacements: pl.DataFrame, positions: Positions) -> tuple[pl.DataFrame, list[Caveat]]:
    """Where a replacement names no position, the turbine's oldest part is taken. Needs `installed_at`."""
    if positions.parts_per_turbine == 1:
        return replacements.with_columns(slot=pl.lit(0, pl.UInt32)), []
    slots = positions.slots.select("turbine", "slot", key=_KEY)
    placed = replacements.with_columns(key=_KEY).join(slots, ["turbine", "key"], "left").drop("key")
    placed = placed.sort("turbine", "occurred_at", "slot", "planned", "installed_at", nulls_last=True)
    unplaced = placed.filter(pl.col("slot").is_null())
    if unplaced.height:
        by_turbine = placed.group_by("turbine", maintain_order=True).agg("slot")["slot"].to_list()
        chosen = [slot for named in by_turbine for slot in _oldest_first(named, positions.parts_per_turbine)]
        placed = placed.with_columns(slot=pl.Series(chosen, dtype=pl.UInt32))
    warnings = about_records(
        "position_missing",
        unplaced,
        f"Replacements that do not say which of the {positions.parts_per_turbine:,} parts they concern",
        "Each was taken to be of the oldest, which may overstate wear-out. Give them a `position`.",
    )
    return placed, list(warnings)


def _oldest_first(named: list[int | None], count: int) -> Iterator[int]:
    """Among the original parts, those that no record names go first, so that the named ones keep their lives."""
    taken = set(named)
    fitted_by = {slot: -1 if slot in taken else -2 for slot in range(count)}
    queue = sorted((turn, slot) for slot, turn in fitted_by.items())
    for turn, slot in enumerate(named):
        while slot is None:
            fitted, oldest = heapq.heappop(queue)
            slot = oldest if fitted_by[oldest] == fitted else None
        fitted_by[slot] = turn
        heapq.heappush(queue, (turn, slot))
        yield slot
