"""Writes each installed part's job as a work item, and ranks those that are due."""

from windram.fleet.plan.fleet_state import FleetState
from windram.fleet.plan.planned_work import PlannedWork
from windram.fleet.plan.results import WorkItem
from windram.fleet.plan.wording import instructions


def work_items(state: FleetState, work: PlannedWork) -> tuple[list[WorkItem], list[WorkItem]]:
    """The work list, the earliest first and then by rank; and the other parts, the likeliest to fail first."""
    listed, others = list[WorkItem](), list[WorkItem]()
    for component, jobs, risks in zip(state.components, work.jobs, work.risks, strict=True):
        for part, job, risk in zip(component.parts, jobs, risks, strict=True):
            item = WorkItem(
                id=part.id,
                turbine=part.turbine,
                component=component.name,
                position=part.position,
                age_days=part.age_hours / 24,
                failure_probability=risk,
                action=job.action,
                due_from=None if job.due_in is None else state.after(job.due_in),
                reason=f"{job.instruction} {instructions.about_part(state, part, risk)}",
                if_crew_goes_today=job.if_crew_goes_today,
                preventive_cost=job.preventive_cost,
                worth=job.worth,
                in_backlog=job.in_backlog,
                status=part.work.status,
                external_id=part.work.external_id,
                note=part.work.note,
                declined_until=part.work.declined_until,
            )
            (listed if job.listed else others).append(item)
    listed.sort(key=lambda item: (-(item.worth or 0.0), item.turbine, item.component, item.position or ""))
    ranked = [item.model_copy(update={"rank": rank}) for rank, item in enumerate(listed, 1)]
    return (
        sorted(ranked, key=lambda item: item.due_from or state.as_of),
        sorted(others, key=lambda item: -(item.failure_probability or 0.0)),
    )
