"""The report for a manager."""

from typing import Annotated

from fastapi import Query
from fastapi.responses import HTMLResponse

from windram.analyses.report import gather_report
from windram.api.dependencies import AppDatabase, FleetPath
from windram.api.routing import family_router
from windram.schemas.report import ReportQuery
from windram.web.report import CONTENT_SECURITY_POLICY, render_report

router = family_router("Plan", "/fleets/{fleet}")


@router.get("/report", response_class=HTMLResponse, response_description="The report, as one HTML file.")
def get_report(fleet: FleetPath, query: Annotated[ReportQuery, Query()], database: AppDatabase) -> HTMLResponse:
    """Write a report for a manager.

    One HTML file that needs no other and prints well: what was lost in the period, what the latest plan says to do,
    what that costs and saves, and what is doubtful. It says so where the fleet has no log, production or plan.
    """
    contents = gather_report(database, fleet, query)
    report = render_report(
        contents.plan,
        title=contents.fleet.label or fleet,
        synthetic=contents.fleet.synthetic,
        availability=contents.availability,
        energy=contents.energy,
        causes=contents.causes,
        time_zone=contents.fleet.time_zone,
    )
    headers = {
        "Content-Security-Policy": f"{CONTENT_SECURITY_POLICY}; frame-ancestors 'self'",
        "Content-Disposition": f'inline; filename="{fleet}-report.html"',
    }
    return HTMLResponse(report, headers=headers)
