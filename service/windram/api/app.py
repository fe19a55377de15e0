"""The app factory."""

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline

from windram import __version__
from windram.api.problems import answer_with_problems
from windram.discovery import modules_of
from windram.settings import Settings
from windram.store.database import Database
from windram.store.keys import Rights


def create_app(settings: Settings | None = None) -> FastAPI:
    settings = settings or Settings()
    app = FastAPIOffline(title="windram", version=__version__, separate_input_output_schemas=False)
    app.state.settings = settings
    app.state.database = Database(settings.database_url.get_secret_value())
    answer_with_problems(app)
    for module in modules_of("windram.api.routers"):
        app.include_router(module.router)

    @app.middleware("http")
    async def open_access(request, call_next):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202
        request.state.rights = Rights("")
        return await call_next(request)

    return app
