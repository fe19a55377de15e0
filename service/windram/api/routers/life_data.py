"""Life data."""

from fastapi import Request, Response
from fastapi.concurrency import run_in_threadpool

from windram.analyses.life_data import fit_life_models, fit_weibull_life, is_quick
from windram.api.dependencies import AppDatabase
from windram.api.routing import family_router
from windram.schemas.life_data import LifeFitRequest, LifeFitResult, WeibullFitRequest, WeibullFitResult

router = family_router("Life data")


@router.post("/weibull/fit", response_model=WeibullFitResult)
async def weibull_fit(request: WeibullFitRequest, http: Request) -> Response:
    """Fit a Weibull life to failures and survivors, with bounds, and say whether the part wears out."""
    # A small fit takes less time than a hand-over to a thread, or than FastAPI's second check of a returned model.
    database = http.app.state.database
    if is_quick(request):
        result = fit_weibull_life(request, database)
    else:
        result = await run_in_threadpool(fit_weibull_life, request, database)
    return Response(result.model_dump_json(), media_type="application/json")


@router.post("/life/fit")
def life_fit(request: LifeFitRequest, database: AppDatabase) -> LifeFitResult:
    """Find which kind of life the data show: one Weibull, a defect, two populations, competing modes or a delay."""
    return fit_life_models(request, database)
