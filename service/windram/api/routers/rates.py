"""Failure rates."""

from windram.analyses.rates import constant_rates, trend_of_rate
from windram.api.dependencies import AppDatabase
from windram.api.routing import family_router
from windram.schemas.rates import RateEstimateRequest, RateEstimateResult, RateTrendRequest, RateTrendResult

router = family_router("Failure rates", "/rates")


@router.post("/estimate")
def rates_estimate(request: RateEstimateRequest, database: AppDatabase) -> RateEstimateResult:
    """Estimate failures per turbine and year, in all and by component, with exact Poisson bounds."""
    return constant_rates(request, database)


@router.post("/trend")
def rates_trend(request: RateTrendRequest, database: AppDatabase) -> RateTrendResult:
    """Test whether repairable units fail more often as they age, and fit the power-law (Crow-AMSAA) process."""
    return trend_of_rate(request, database)
