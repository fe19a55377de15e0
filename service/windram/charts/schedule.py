"""A schedule or a plan over time: its cost by year against running to failure, and its work on a timeline."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from windram.charts.chart import Chart, counted, empty_chart, footnote_of
from windram.charts.colours import BLUE, INK, MUTED, ORANGE, RED, SKY
from windram.charts.strategies import footnote_of_priced
from windram.methods.maintenance.remaining_life.results import Schedule
from windram.methods.maintenance.remaining_life.summary import amount
from windram.model import HOURS_PER_UNIT
from windram.schemas.plan import PlanResult

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

    from windram.charts.canvas import Canvas

Scheduled = Schedule | PlanResult

_COST_TITLE, _WORK_TITLE = "Cost by year", "The work on a timeline"
# Jobs closer together than this many pixels share a mark.
_MARK_SPACING = 34


@dataclass(frozen=True)
class _Years:
    """By year, in money. A long-run plan knows neither its preventive costs nor its P90s by year."""

    costs: list[float]
    run_to_failure_costs: list[float]
    repair_costs: list[float]
    preventive_costs: list[float] | None
    p90s: list[float] | None
    payback_year: int | None


@dataclass(frozen=True)
class _Job:
    turbine: str
    component: str
    position: str | None
    due_in_days: float
    has_own_trip: bool
    worth: float


def yearly_cost_chart(scheduled: Scheduled) -> Chart:
    years = _years_of(scheduled)
    if years is None:
        return empty_chart(_COST_TITLE, "This plan has no costs by year. Make a new plan.", _footnote(scheduled))
    subtitle = f"{amount(sum(years.costs))} over {counted(len(years.costs), 'year')}, undiscounted"
    if years.costs != years.run_to_failure_costs:
        subtitle += f", against {amount(sum(years.run_to_failure_costs))} for running to failure"
    if years.payback_year:
        subtitle += f"; earned back in year {years.payback_year}"
    return Chart(_COST_TITLE, subtitle, _footnote(scheduled), partial(_draw_years, years))


def timeline_chart(scheduled: Scheduled) -> Chart:
    jobs, footnote = _jobs_of(scheduled), _footnote(scheduled)
    if not jobs:
        return empty_chart(_WORK_TITLE, "No preventive work is due: parts are replaced when they fail.", footnote)
    schedule = scheduled if isinstance(scheduled, Schedule) else scheduled.schedule
    subtitle = f"{counted(len(jobs), 'job')} in {counted(len({job.turbine for job in jobs}), 'turbine')}"
    if schedule and schedule.backlog:
        subtitle += f"; {len(schedule.backlog):,} more wait for room within the limits"
    start, days = None, 365.0
    if isinstance(scheduled, PlanResult):
        start, days = scheduled.as_of, (scheduled.horizon_end - scheduled.as_of) / timedelta(days=1)
    footnote = f"Dates assume that no part fails first. {footnote}"
    return Chart(_WORK_TITLE, subtitle, footnote, partial(_draw_jobs, jobs, start, max(days, 1e-3)))


def _footnote(scheduled: Scheduled) -> str:
    return footnote_of(None, scheduled.warnings) if isinstance(scheduled, Schedule) else footnote_of_priced(scheduled)


def _years_of(scheduled: Scheduled) -> _Years | None:
    if isinstance(scheduled, Schedule):
        years = scheduled.years
        return _Years(
            [year.cost.mean for year in years],
            [year.run_to_failure_cost for year in years],
            [0.0] * len(years),
            [year.preventive_cost for year in years],
            [year.cost.p90 for year in years],
            scheduled.payback_year,
        )
    if not (scheduled.forecast and scheduled.forecast.years):
        return None
    planned, schedule = scheduled.forecast.years, scheduled.schedule
    repair_costs = [year.repair_cost for year in planned]
    return _Years(
        [year.cost for year in planned],
        [year.run_to_failure_cost for year in planned],
        repair_costs,
        [year.preventive_cost for year in schedule.years] if schedule else None,
        # The schedule's P90s know nothing of repairs.
        [year.cost.p90 for year in schedule.years] if schedule and not any(repair_costs) else None,
        scheduled.forecast.payback_year,
    )


def _draw_years(years: _Years, canvas: "Canvas") -> None:
    (axes,), places = canvas.panels(1), np.arange(1, len(years.costs) + 1)
    preventive, repairs = np.array(years.preventive_costs or [0.0] * len(places)), np.array(years.repair_costs)
    rest = "Failures and downtime" if years.preventive_costs else "Replacements under the plan"
    layers = [
        ("Repairs", repairs, ORANGE),
        (rest, np.array(years.costs) - preventive - repairs, SKY),
        ("Preventive work", preventive, BLUE),
    ]
    entries: list[tuple[Artist, str]] = []
    bottom = np.zeros(len(places))
    for label, amounts, colour in layers:
        if amounts.any():
            entries.append((axes.bar(places, amounts, 0.7, bottom, color=colour)[0], label))
            bottom = bottom + amounts
    if years.p90s:
        entries.append((axes.hlines(years.p90s, places - 0.2, places + 0.2, color=INK, linewidth=1.2), "P90"))
    (line,) = axes.plot(places, years.run_to_failure_costs, color=RED, marker="o", markersize=4, linewidth=1.6)
    canvas.legend([*entries, (line, "Running to failure")])
    axes.set_xticks(places[:: 1 + len(places) * 28 // canvas.width])
    axes.xaxis.grid(False)
    axes.set(xlim=(0.4, len(places) + 0.6), ylim=(0, None), xlabel="Year", ylabel=canvas.upright("Expected cost"))


def _jobs_of(scheduled: Scheduled) -> list[_Job]:
    """By worth."""
    if isinstance(scheduled, Schedule):
        days = HOURS_PER_UNIT[scheduled.time_unit] / 24
        return [
            _Job(job.turbine, job.component, job.position, job.due_in * days, job.action == "replace", job.worth)
            for job in scheduled.work_list
        ]
    jobs = [
        _Job(
            item.turbine,
            item.component,
            item.position,
            (item.due_from - scheduled.as_of) / timedelta(days=1),
            item.action in ("replace", "overhaul"),
            item.worth or 0.0,
        )
        for item in scheduled.work_list
        if item.due_from and item.status not in ("done", "declined")
    ]
    return sorted(jobs, key=lambda job: -job.worth)


def _draw_jobs(jobs: list[_Job], start: datetime | None, days: float, canvas: "Canvas") -> None:
    """A row for each job where they fit, and otherwise one for each component, whose marks count its jobs."""
    room, each_has_a_row = max(canvas.room_for_rows - 1, 3), len(jobs) < canvas.room_for_rows
    rows: dict[str, list[_Job]] = defaultdict(list)
    for job in jobs:
        label = " ".join(filter(None, (job.turbine, job.component, job.position))) if each_has_a_row else job.component
        rows[label if label in rows or len(rows) < room - 1 or each_has_a_row else "other components"].append(job)
    axes = canvas.rows(list(rows))
    if not each_has_a_row:
        axes.set_ylim(len(rows) - 0.4, -0.6)
    entries: list[tuple[Artist, str]] = []
    kinds = ((True, BLUE, "On a planned trip"), (False, ORANGE, "When a failure brings a crew, from then on"))
    is_mixed = not each_has_a_row and len({job.has_own_trip for job in jobs}) > 1
    for has_own_trip, colour, label in kinds:
        marks: dict[tuple[float, int], list[float]] = defaultdict(list)
        for place, own in enumerate(rows.values()):
            for job in (job for job in own if job.has_own_trip == has_own_trip):
                stretch = round(job.due_in_days / days * 0.6 * canvas.width / _MARK_SPACING)
                marks[place + is_mixed * (0.2 - 0.4 * has_own_trip), stretch].append(job.due_in_days)
        if marks:
            entries.append((_draw_marks(axes, marks, colour, counts=not each_has_a_row), label))
    canvas.legend(entries)
    canvas.figures_beside(axes, "Worth", [amount(sum(job.worth for job in own)) for own in rows.values()])
    axes.set(xlim=(-0.04 * days, days), xlabel="Days from now" if start is None else "")
    if start:
        count = 4 if canvas.width < 900 else 6
        ticks = np.linspace(0, days, count + 1)[:-1].tolist()
        axes.set_xticks(ticks, [f"{start + timedelta(days=tick):%Y-%m-%d}" for tick in ticks], color=MUTED)


def _draw_marks(axes: "Axes", marks: dict[tuple[float, int], list[float]], colour: str, *, counts: bool) -> "Artist":
    """`marks` has the days of the jobs that share each mark, by its height."""
    heights, times = [height for height, _ in marks], [min(days) for days in marks.values()]
    drawn = axes.scatter(times, heights, 260 if counts else 60, colour, zorder=3, clip_on=False)
    for time, height, days in zip(times, heights, marks.values(), strict=True) if counts else ():
        ink = "white" if colour == BLUE else INK
        axes.text(time, height, f"{len(days)}", ha="center", va="center_baseline", color=ink, size=8, zorder=4)
    return axes.scatter([], [], 60, colour) if counts else drawn
