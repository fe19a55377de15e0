"""Life data."""

from fastapi import Response

from windram.analyses.life_data import fit_life
from windram.api.dependencies import AppDatabase
from windram.api.routing import family_router
from windram.schemas.life_data import WeibullFitRequest, WeibullFitResult

router = family_router("Life data")


@router.post("/weibull/fit", response_model=WeibullFitResult)
def weibull_fit(request: WeibullFitRequest, database: AppDatabase) -> Response:
    """Fit a Weibull life to failures and survivors, with bounds, and say whether the part wears out."""
    # FastAPI would check a returned model again in a second thread, which takes about as long as a small fit.
    return Response(fit_life(request, database).model_dump_json(), media_type="application/json")
