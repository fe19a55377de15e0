"""The app factory."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import Depends, FastAPI
from fastapi_offline import FastAPIOffline
from starlette.middleware import Middleware
from starlette.middleware.cors import CORSMiddleware

from windram import __version__
from windram.api.access import AccessControl
from windram.api.compression import Compression
from windram.api.entity_tags import EntityTags
from windram.api.keyring import Keyring
from windram.api.metrics import Metrics
from windram.api.mounting import MountedAt
from windram.api.observe import Observe
from windram.api.openapi import DESCRIPTION, complete_openapi
from windram.api.problems import ProblemBoundary, answer_with_problems
from windram.api.routers import ROUTERS
from windram.api.routing import LARGE_BODIES_AT_ONCE
from windram.api.write_turns import WriteTurns
from windram.jobs.queue import JobQueue
from windram.settings import Settings
from windram.store.database import Database


def create_app(settings: Settings | None = None) -> FastAPI:
    """The API alone. It connects on first use, to a database that `windram migrate` has prepared."""
    settings = settings or Settings()
    database = Database(settings.database_url.get_secret_value(), "requests")
    keyring, metrics = Keyring(settings, database), Metrics(settings, database)

    @asynccontextmanager
    async def lifespan(_app: FastAPI) -> AsyncIterator[None]:
        yield
        database.close()

    app = FastAPIOffline(
        title="windram",
        version=__version__,
        description=DESCRIPTION,
        redoc_url=None,
        # Swagger UI would otherwise send the description to an outside validator.
        swagger_ui_parameters={"validatorUrl": None, "defaultModelsExpandDepth": 0},
        separate_input_output_schemas=False,
        lifespan=lifespan,
        dependencies=[Depends(WriteTurns(), scope="function")],
        middleware=[
            Middleware(MountedAt, settings.root_path),
            Middleware(Observe, metrics),
            *_cors(settings),
            Middleware(Compression),
            Middleware(EntityTags),
            Middleware(ProblemBoundary, metrics),
            Middleware(AccessControl, keyring, settings.cors_origins),
        ],
    )
    app.state.settings, app.state.database, app.state.keyring, app.state.metrics = settings, database, keyring, metrics
    app.state.queue = JobQueue(database, settings.max_queued_jobs)
    app.state.large_bodies = asyncio.Semaphore(LARGE_BODIES_AT_ONCE)
    # `windram serve` sets these as it goes.
    app.state.started, app.state.stopping = True, False
    answer_with_problems(app)
    for router in ROUTERS:
        app.include_router(router)
    complete_openapi(app)
    return app


def _cors(settings: Settings) -> list[Middleware]:
    cors = Middleware(
        CORSMiddleware,
        allow_origins=settings.cors_origins,
        allow_methods=["*"],
        allow_headers=["*"],
        expose_headers=["Location", "Retry-After", "Content-Disposition", "ETag", "Link", "X-Request-ID", "X-Warnings"],
    )
    return [cors] if settings.cors_origins else []
