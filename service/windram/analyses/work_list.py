"""Lists the latest plan's work, and records what a CMMS says has become of an item."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from difflib import get_close_matches

from windram.analyses.latest_plan import LatestPlan
from windram.csv_table import csv_bytes
from windram.errors import ConflictError, InvalidInputError, NotFoundError
from windram.fleet.names import name_key
from windram.fleet.plan.results import WorkItem
from windram.fleet.plan.statuses import WorkStatus
from windram.fleet.record_warnings import name_some
from windram.fleet.spans import spell
from windram.model import Caveat
from windram.schemas.query_values import instant_of, split_names
from windram.schemas.work_list import WorkFilter, WorkItemChange, WorkList
from windram.store import fleets
from windram.store.database import Database
from windram.store.tracked_work import TrackedItem, track

DECLINED_FOR = timedelta(days=365)


def work_list_csv(items: Sequence[WorkItem]) -> bytes:
    """As the route gives it with `format=csv`."""
    return csv_bytes(WorkItem, items)


def latest_work_list(database: Database, fleet: str, wanted: WorkFilter) -> WorkList:
    with database.read() as connection:
        latest, time_zone = LatestPlan.read(connection, fleet), fleets.get_fleet(connection, fleet).time_zone
    plan = latest.up_to_date
    items = [*plan.work_list, *plan.other_parts] if wanted.include == "all" else plan.work_list
    every_item = [*plan.work_list, *plan.other_parts, *latest.former_items]
    if wanted.status:
        listed = {item.id for item in items}
        items = [
            item
            for item in every_item
            if item.status in wanted.status and (item.id in listed or item.status != "proposed")
        ]
    warnings = list(_unknown_filters(wanted.model_extra or {}))
    for field, given in (("turbine", wanted.turbine), ("component", wanted.component)):
        if given:
            known = {getattr(item, field) for item in every_item}
            names, unknown = _spelt_as_planned(split_names(given, known), known)
            items = [item for item in items if getattr(item, field) in names]
            if unknown:
                message = f"The plan has no {field} {name_some(unknown)}. It has {name_some(sorted(known))}."
                warnings.append(Caveat(code=f"unknown_{field}", message=message))
    if due_before := instant_of(wanted.due_before, time_zone):
        items = [item for item in items if item.due_from and item.due_from < due_before]
    return WorkList(as_of=plan.as_of, horizon_end=plan.horizon_end, items=items, warnings=warnings + plan.warnings)


def _unknown_filters(names: Collection[str]) -> Iterator[Caveat]:
    filters = list(WorkFilter.model_fields)
    for name in list(names)[: len(filters)]:
        close = get_close_matches(name.lower(), filters, 1)
        advice = f"Did you mean `{close[0]}`?" if close else f"It takes {', '.join(f'`{one}`' for one in filters)}."
        yield Caveat(
            code="unknown_filter",
            message=f"The work list has no filter {name[:100]!r}, so it was not applied. {advice}",
        )


def _spelt_as_planned(names: list[str], known: set[str]) -> tuple[set[str], list[str]]:
    """The known names that these stand for, and those that stand for none."""
    spellings = {name_key(name): name for name in known}
    found = {name: name if name in known else spellings.get(name_key(name)) for name in names}
    return {name for name in found.values() if name}, [name for name in names if not found[name]]


def read_work_item(database: Database, fleet: str, item_id: str) -> WorkItem:
    with database.read() as connection:
        return _find(LatestPlan.read(connection, fleet), item_id)


def change_work_item(database: Database, fleet: str, item_id: str, change: WorkItemChange) -> WorkItem:
    with database.write() as connection:
        time_zone = fleets.lock_fleet(connection, fleet).time_zone
        latest = LatestPlan.read(connection, fleet)
        item = _find(latest, item_id)
        if item_id in latest.replaced and "status" in change.model_fields_set and change.status != "done":
            raise ConflictError(
                "work_item_done",
                "A replacement of this part is on record, so the job is done. If that is wrong, correct or delete "
                "the failure record.",
                pointer="/status",
            )
        state = _changed(latest.state_of(item_id), change, item, latest.as_made.as_of, time_zone)
        tracked = TrackedItem(state, item.model_dump_json())
        track(connection, fleet, item_id, tracked)
    return replace(latest, tracked={item_id: tracked}).with_status(item)


def _find(latest: LatestPlan, item_id: str) -> WorkItem:
    for item in (*latest.as_made.work_list, *latest.as_made.other_parts, *latest.former_items):
        if item.id == item_id:
            return latest.with_status(item)
    fleet = latest.as_made.fleet
    raise NotFoundError(
        "work_item_not_found",
        f"There is no work item {item_id!r}. `GET /fleets/{fleet}/plan/work-list?include=all` lists the fleet's.",
    )


def _changed(state: WorkStatus, change: WorkItemChange, item: WorkItem, as_of: datetime, time_zone: str) -> WorkStatus:
    """A change that is sent twice leaves the same dates."""
    sent = change.model_fields_set
    status = (change.status or "proposed") if "status" in sent else state.status
    until = instant_of(change.declined_until, time_zone) if "declined_until" in sent else state.declined_until
    if change.declined_until and status != "declined":
        detail = "`declined_until` goes only with the `status` `declined`."
        raise InvalidInputError("not_declined", detail, pointer="/declined_until")
    if until and until <= as_of:
        detail = f"`declined_until` must come after the start of the plan, {spell(as_of)}."
        raise InvalidInputError("declined_until_past", detail, pointer="/declined_until")
    a_year_on = max(as_of, datetime.now(UTC).replace(microsecond=0)) + DECLINED_FOR
    return WorkStatus(
        status=status,
        external_id=change.external_id if "external_id" in sent else state.external_id,
        note=change.note if "note" in sent else state.note,
        declined_until=(until or a_year_on) if status == "declined" else None,
        due_from=(state.due_from or item.due_from or as_of) if status == "ordered" else None,
    )
