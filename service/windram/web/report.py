"""The report for a manager: one HTML file that needs no other, runs no script, and prints well."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from windram import __version__
from windram.fleet.plan.results import Plan, WorkItem
from windram.model import Result
from windram.schemas.indicators import AvailabilityReport, EnergyReport, ParetoReport
from windram.web import wording
from windram.web.templating import template

CONTENT_SECURITY_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'"
# Warnings that stand at the top too, since the figures mean little without them.
_GRAVE = ("example_costs", "records_changed", "statuses_changed", "components_left_out")


def render_report(
    plan: Plan | None,
    *,
    title: str,
    synthetic: bool = False,
    availability: AvailabilityReport | None = None,
    energy: EnergyReport | None = None,
    causes: ParetoReport | None = None,
    time_zone: str | None = None,
) -> str:
    """What was lost, what to do, what that costs and saves, and what is doubtful.

    `availability` and `energy` have a row for each turbine, and `causes` is for the whole fleet. The report says so
    where one is missing. Dates are in `time_zone`: by default that of those reports, or else UTC.
    """
    past = [report for report in (availability, energy, causes) if report]
    zone = ZoneInfo(time_zone or (past[0].time_zone if past else "UTC"))

    def day(time: datetime) -> str:
        return f"{time.astimezone(zone):%Y-%m-%d}"

    def span(start: datetime | None, end: datetime) -> str:
        last_day = day(end - timedelta(microseconds=1))
        return f"{day(start)} to {last_day}" if start else f"up to {last_day}"

    def year_name(year: int) -> str:
        """Of the plan's years, counted from 1: 2026, or 2026/27 if they do not begin with the calendar's."""
        assert plan is not None
        start = plan.as_of.astimezone(zone)
        first = start.year + year - 1
        return str(first) if (start.month, start.day) == (1, 1) else f"{first}/{(first + 1) % 100:02}"

    return template("report.html").render(
        title=title,
        synthetic=synthetic,
        plan=plan,
        jobs=_open_jobs(plan) if plan else [],
        basis=past[0].basis if past else None,
        availability=availability if availability and availability.total.availability is not None else None,
        energy=energy if energy and energy.total.lost_mwh is not None else None,
        causes=causes,
        notices=[wording.plainly(warning.message) for warning in plan.warnings if warning.code in _GRAVE]
        if plan
        else [],
        doubts_of_losses=_doubts(*past),
        doubts_of_plan=_doubts(plan) if plan else [],
        zone=zone,
        day=day,
        span=span,
        year_name=year_name,
        wording=wording,
        policy=CONTENT_SECURITY_POLICY,
        version=__version__,
    )


def _open_jobs(plan: Plan) -> list[WorkItem]:
    """By worth where the plan ranks them, and otherwise as it lists them."""
    jobs = [item for item in plan.work_list if item.status in ("proposed", "ordered")]
    return sorted(jobs, key=lambda item: item.rank or len(plan.work_list) + 1)


def _doubts(*results: Result) -> list[str]:
    """Each once, though several reports raise it."""
    return list(dict.fromkeys(wording.plainly(warning.message) for result in results for warning in result.warnings))
