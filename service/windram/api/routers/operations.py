"""Health and metrics."""

from fastapi import Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from windram import __version__
from windram.api.dependencies import AppDatabase
from windram.api.routing import family_router
from windram.errors import UnavailableError
from windram.schemas.health import Health

router = family_router("Operations")


@router.head("/health", include_in_schema=False)
@router.get("/health")
def check_ready(http: Request, database: AppDatabase) -> Health:
    """Check that the service is ready. 200 once it has started and while it reaches its database.

    Otherwise 503. Needs no key.
    """
    if not http.app.state.started:
        raise UnavailableError("starting", "The service is still starting.")
    database.ping()
    return Health(status="ok", version=__version__)


@router.head("/health/live", include_in_schema=False)
@router.get("/health/live")
async def check_live() -> Health:
    """Check that the process lives. 200 whatever the database does. Needs no key."""
    return Health(status="ok", version=__version__)


@router.get("/metrics", response_class=PlainTextResponse)
def get_metrics(http: Request) -> Response:
    """Read Prometheus metrics. They cover this process's requests, and the jobs and workers of the whole database."""
    return Response(generate_latest(http.app.state.metrics.registry), media_type=CONTENT_TYPE_LATEST)
