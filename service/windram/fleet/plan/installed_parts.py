"""The parts in place when a plan starts, with what the operator has said of each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import polars as pl

from windram.errors import InvalidInputError
from windram.fleet.lifetimes import Lifetimes, lifetimes_of
from windram.fleet.names import name_key
from windram.fleet.plan.options import Condition
from windram.fleet.plan.part_ids import part_id
from windram.fleet.plan.statuses import WorkStatus
from windram.fleet.records import FleetRecords

# A plan that starts more than this before the end of observation looks back, and reads no later record.
_LOOKING_BACK = timedelta(days=1)
_DECLINED_BY_DEFAULT = timedelta(days=365)
_PROPOSED = WorkStatus()


@dataclass(frozen=True)
class InstalledPart:
    """A part whose job is done stands for its successor: it is new, and no original."""

    id: str
    turbine: str
    position: str | None
    age_hours: float
    age_known: bool
    being_fitted: bool
    original: bool
    work: WorkStatus = _PROPOSED
    # Whether a record from `as_of` on shows that it was replaced.
    replaced_later: bool = False
    # The chance of failing within the horizon that the request states.
    condition: float | None = None


def installed_parts(
    records: FleetRecords,
    lifetimes: Lifetimes,
    turbines: pl.Series,
    as_of: datetime,
    fleet: str,
    statuses: Mapping[str, WorkStatus],
) -> list[InstalledPart]:
    """In the order of `turbines`, and as many for each. `lifetimes` are the component's, up to `as_of`."""
    installed = lifetimes.installed
    if as_of > records.observed_until:
        installed = lifetimes_of(replace(records, observed_until=as_of), lifetimes.component).installed
    # Where records name more positions than a turbine has, the older ones are the likelier to be misspelt twins.
    newest = installed.filter(pl.col("age_hours").rank("ordinal").over("turbine") <= lifetimes.parts_per_turbine)
    rows = pl.DataFrame({"turbine": turbines}).join(newest.sort("slot"), "turbine", maintain_order="left_right")
    replaced_later = _replaced_later(records, lifetimes.component, as_of)
    parts = []
    for row in rows.iter_rows(named=True):
        identity, is_gone = part_id(fleet, row), (row["turbine"], row["slot"]) in replaced_later
        work = _status_on(as_of, statuses.get(identity, _PROPOSED))
        part = InstalledPart(
            id=identity,
            turbine=row["turbine"],
            position=row["position"],
            age_hours=row["age_hours"],
            age_known=row["age_known"],
            being_fitted=row["installed_at"] is not None and row["installed_at"] > as_of,
            original=row["original"],
            work=replace(work, status="done") if is_gone else work,
            replaced_later=is_gone,
        )
        is_done = part.work.status == "done"
        parts.append(replace(part, age_hours=0.0, age_known=True, original=False) if is_done else part)
    return parts


def _status_on(as_of: datetime, work: WorkStatus) -> WorkStatus:
    if work.status != "declined":
        return work
    until = work.declined_until or as_of + _DECLINED_BY_DEFAULT
    return (
        replace(work, declined_until=until) if until > as_of else replace(work, status="proposed", declined_until=None)
    )


def _replaced_later(records: FleetRecords, component: str, as_of: datetime) -> set[tuple[str, int]]:
    """The turbines and slots whose replacement is on record, though it came after the plan's start."""
    last = records.failure_records.filter(component=component, action="replacement")["occurred_at"].max()
    if not isinstance(last, datetime) or last < as_of or as_of < records.observed_until - _LOOKING_BACK:
        return set()
    installed = lifetimes_of(replace(records, observed_until=last + timedelta(seconds=1)), component).installed
    return set(installed.filter(pl.col("replaced_at") >= as_of).select("turbine", "slot").rows())


def with_conditions(
    parts: Mapping[str, list[InstalledPart]], conditions: Sequence[Condition]
) -> dict[str, list[InstalledPart]]:
    """`parts` are by component. Names match whatever their letter case and spacing."""
    changed = {name: list(own) for name, own in parts.items()}
    components = {name_key(name): name for name in parts}
    places: dict[str, dict[str, list[int]]] = {}
    for number, condition in enumerate(conditions):
        pointer, name = f"/conditions/{number}", components.get(name_key(condition.component))
        if name is None:
            detail = f"{condition.component!r} is not one of the plan's `components`."
            raise InvalidInputError("unknown_component", detail, pointer=f"{pointer}/component", choices=list(parts))
        own = changed[name]
        if name not in places:
            places[name] = {}
            for index, part in enumerate(own):
                places[name].setdefault(part.turbine, []).append(index)
        index = _place_of(condition, own, places[name], pointer)
        if own[index].condition is not None:
            detail = f"The {name} of {own[index].turbine!r} is listed twice in `conditions`."
            raise InvalidInputError("duplicate_part", detail, pointer=pointer)
        own[index] = replace(own[index], condition=condition.failure_probability)
    # A finding on a part that has since been replaced says nothing of its successor.
    return {
        name: [replace(part, condition=None) if part.work.status == "done" else part for part in own]
        for name, own in changed.items()
    }


def _place_of(condition: Condition, parts: list[InstalledPart], by_turbine: dict[str, list[int]], pointer: str) -> int:
    places = by_turbine.get(condition.turbine) or next(
        (own for turbine, own in by_turbine.items() if name_key(turbine) == name_key(condition.turbine)), None
    )
    if places is None:
        detail = f"No turbine {condition.turbine!r} is in service when the plan starts."
        raise InvalidInputError("unknown_turbine", detail, pointer=f"{pointer}/turbine")
    if len(places) == 1:
        return places[0]
    positions = {parts[index].position or "": index for index in places}
    for position, index in positions.items():
        if condition.position and name_key(position) == name_key(condition.position):
            return index
    detail = f"{condition.turbine!r} has {len(places):,} parts {condition.component!r}: say which by its `position`."
    raise InvalidInputError("unknown_position", detail, pointer=f"{pointer}/position", choices=list(positions))
