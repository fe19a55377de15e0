"""A fleet's latest plan, with what has become of its work since it was made."""

from dataclasses import dataclass, replace
from functools import cached_property

from windram.fleet.plan.results import WorkItem
from windram.fleet.plan.statuses import WorkStatus
from windram.fleet.replaced_parts import replaced_part_ids
from windram.model import Caveat
from windram.schemas.plan import PlanResult
from windram.store import plans
from windram.store.database import Connection
from windram.store.records.load import load_records
from windram.store.tracked_work import TrackedItem, read_tracked, track

RECORDS_CHANGED = Caveat(
    code="records_changed",
    message="The fleet's records or settings have changed since this plan was made, so some of its parts may be gone. "
    "Make a new plan.",
)
STATUSES_CHANGED = Caveat(
    code="statuses_changed",
    message="Jobs were ordered, declined or done since this plan was made. Its dates, spares and budget do not know "
    "of that yet. Make a new plan.",
)


@dataclass(frozen=True)
class LatestPlan:
    as_made: PlanResult
    records_changed: bool
    tracked: dict[str, TrackedItem]
    # The parts with a replacement on record. They are done, whatever was set.
    replaced: set[str]

    @classmethod
    def read(cls, connection: Connection, fleet: str) -> "LatestPlan":
        stored = plans.read_plan(connection, fleet)
        plan, tracked = PlanResult.model_validate_json(stored.result), read_tracked(connection, fleet)
        records = load_records(connection, fleet, tables=["failure_records"])
        replaced = replaced_part_ids(records, fleet, {component.name: component.count for component in plan.components})
        return cls(plan, stored.records_changed, tracked, replaced)

    @cached_property
    def up_to_date(self) -> PlanResult:
        """The plan with today's statuses, and a warning where it is behind."""
        plan = self.as_made
        due, others = ([self.with_status(item) for item in items] for items in (plan.work_list, plan.other_parts))
        statuses_changed = any(
            made.status != now.status and made.id not in self.replaced
            for made, now in zip(plan.work_list + plan.other_parts, due + others, strict=True)
        )
        warnings = [RECORDS_CHANGED] * self.records_changed + [STATUSES_CHANGED] * statuses_changed + plan.warnings
        return plan.model_copy(update={"work_list": due, "other_parts": others, "warnings": warnings})

    @cached_property
    def former_items(self) -> list[WorkItem]:
        """The tracked items whose parts this plan no longer has."""
        planned = {item.id for item in self.as_made.work_list + self.as_made.other_parts}
        former = (tracked.item for item_id, tracked in self.tracked.items() if item_id not in planned)
        return [self.with_status(WorkItem.model_validate_json(item)) for item in former]

    def state_of(self, item_id: str) -> WorkStatus:
        """As the caller set it, but a job is declined only until its date."""
        state = self.tracked[item_id].state if item_id in self.tracked else WorkStatus()
        has_lapsed = state.declined_until is not None and state.declined_until <= self.as_made.as_of
        return replace(state, status="proposed", declined_until=None) if has_lapsed else state

    def with_status(self, item: WorkItem) -> WorkItem:
        state = self.state_of(item.id)
        if item.id in self.replaced:
            state = replace(state, status="done", declined_until=None)
        shown = {name: getattr(state, name) for name in ("status", "external_id", "note", "declined_until")}
        return item.model_copy(update=shown)


def keep_done_work(connection: Connection, fleet: str) -> None:
    """Before a new plan takes this one's place, track its jobs that were done, so that a CMMS can still read them."""
    if not plans.has_plan(connection, fleet):
        return
    latest = LatestPlan.read(connection, fleet)
    for item in latest.as_made.work_list:
        if item.id in latest.replaced and item.id not in latest.tracked:
            track(connection, fleet, item.id, TrackedItem(WorkStatus(), item.model_dump_json()))
