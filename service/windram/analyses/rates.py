"""Failure rates and their trend, from inline data or from a fleet's records."""

from windram.methods.rates.estimate import estimate_rates
from windram.methods.rates.trend import analyse_trend
from windram.schemas.rates import RateEstimateRequest, RateEstimateResult, RateTrendRequest, RateTrendResult


def constant_rates(request: RateEstimateRequest) -> RateEstimateResult:
    estimate = estimate_rates(request.periods, estimator=request.estimator, confidence=request.confidence)
    return RateEstimateResult(**vars(estimate))


def trend_of_rate(request: RateTrendRequest) -> RateTrendResult:
    trend = analyse_trend(request.units, at_times=request.at_times, confidence=request.confidence)
    return RateTrendResult(**vars(trend), time_unit=request.time_unit)
