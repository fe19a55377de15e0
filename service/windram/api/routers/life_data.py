"""Life data."""

from fastapi import Request, Response
from fastapi.concurrency import run_in_threadpool

from windram.analyses.life_data import fit_life, is_quick
from windram.api.routing import family_router
from windram.schemas.life_data import WeibullFitRequest, WeibullFitResult

router = family_router("Life data")


@router.post("/weibull/fit", response_model=WeibullFitResult)
async def weibull_fit(request: WeibullFitRequest, http: Request) -> Response:
    """Fit a Weibull life to failures and survivors, with bounds, and say whether the part wears out."""
    # A small fit takes less time than a hand-over to a thread, or than FastAPI's second check of a returned model.
    database = http.app.state.database
    result = fit_life(request, database) if is_quick(request) else await run_in_threadpool(fit_life, request, database)
    return Response(result.model_dump_json(), media_type="application/json")
