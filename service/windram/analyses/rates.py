"""Failure rates and their trend, from inline data or from a fleet's records."""

from dataclasses import replace

from windram.analyses.fleet_data import Sourced, open_fleet
from windram.errors import InvalidInputError, LimitError
from windram.fleet.failures import FailureLog, unknown_ages
from windram.methods.rates.estimate import estimate_rates
from windram.methods.rates.histories import MAX_FAILURES
from windram.methods.rates.trend import analyse_trend
from windram.schemas.common import FromFleet
from windram.schemas.rates import (
    MAX_UNITS,
    RateEstimateRequest,
    RateEstimateResult,
    RateTrendRequest,
    RateTrendResult,
)
from windram.store.database import Database


def constant_rates(request: RateEstimateRequest, database: Database) -> RateEstimateResult:
    periods, basis, warnings = request.periods, None, []
    if request.from_fleet:
        log = _failure_log(database, request.from_fleet)
        periods, basis, warnings = log.data.periods(), log.basis, log.warnings
    estimate = estimate_rates(periods, estimator=request.estimator, confidence=request.confidence)
    return RateEstimateResult(**vars(estimate) | {"warnings": [*warnings, *estimate.warnings]}, basis=basis)


def trend_of_rate(request: RateTrendRequest, database: Database) -> RateTrendResult:
    units, basis, warnings = request.units, None, []
    if request.from_fleet:
        log = _failure_log(database, request.from_fleet)
        if log.data.failures.height > MAX_FAILURES or log.data.observed.height > MAX_UNITS:
            raise LimitError(
                f"A trend takes {MAX_FAILURES:,} failures in {MAX_UNITS:,} unbroken spans of observation. "
                "Choose fewer `turbines`, or a shorter window with `start` and `end`.",
                pointer="/from_fleet",
            )
        units, basis, warnings = (
            log.data.histories(request.time_unit),
            log.basis,
            [*log.warnings, *unknown_ages(log.data)],
        )
    trend = analyse_trend(units, at_times=request.at_times, confidence=request.confidence)
    fields = vars(trend) | {"warnings": [*warnings, *trend.warnings]}
    return RateTrendResult(**fields, time_unit=request.time_unit, basis=basis)


def _failure_log(database: Database, chosen: FromFleet) -> Sourced[FailureLog]:
    with open_fleet(database, chosen) as fleet:
        log = fleet.failures()
        log = replace(log, warnings=[*fleet.open_questions(log.basis), *log.warnings])
    if log.data.observed.is_empty():
        raise InvalidInputError(
            "nothing_observed",
            "No chosen turbine was in service and observed within the window, so there is no time to count failures "
            "over. Check `start` and `end`, the fleet's `observed_from`, and that it has turbines and records.",
            pointer="/from_fleet",
        )
    return log
