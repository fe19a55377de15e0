"""The curves of a life analysis, thinned to what a plot can show."""

import math

import numpy as np

from windram.methods.lifedata.data import LifeData
from windram.methods.lifedata.product_limit import adjusted_ranks, kaplan_meier, median_ranks, risk_table
from windram.methods.lifedata.region import Region
from windram.methods.lifedata.results import ProbabilityPlot, ReliabilityCurve
from windram.methods.lifedata.turnbull import turnbull
from windram.methods.lives import Life
from windram.model import FloatArray

MAX_CURVE_POINTS = 500
_FITTED_STEPS = np.linspace(1.0, 0.0, 20)


def thinned_orders(count: int) -> FloatArray:
    """Ascending numbers from 1 to `count`: all of them, or some spread evenly on both a plain and a log axis."""
    if count <= MAX_CURVE_POINTS:
        return np.arange(1.0, count + 1)
    spreads = (spread(1, count, MAX_CURVE_POINTS // 2) for spread in (np.linspace, np.geomspace))
    return np.unique(np.concatenate(list(spreads)).round())


def thinned(columns: FloatArray) -> FloatArray:
    count = columns.shape[1]
    return columns if count <= MAX_CURVE_POINTS else columns[:, thinned_orders(count).astype(np.intp) - 1]


def observed_curves(
    data: LifeData, life: Life, confidence: float
) -> tuple[ReliabilityCurve | None, ProbabilityPlot | None]:
    if data.has_intervals:
        return _interval_curves(data)
    table = risk_table(data)
    times, reliability, lower, upper = kaplan_meier(
        table, confidence=confidence, orders=thinned_orders(len(table))
    ).tolist()
    units = data.ranked_count
    ages, ranks = adjusted_ranks(table, thinned_orders(data.failure_count), units)
    if data.log_ages.truncated:
        # The data show only what befell units that reached the earliest entry; the fit supplies the rest.
        before = life.failure_probability(data.entry_age[data.last_working > data.entry_age].min())
        fractions = before + (1 - before) * ranks / (units + 1)
        ages, fractions = ages[fractions < 1], fractions[fractions < 1]
    else:
        fractions = median_ranks(ranks, units)
    return (
        ReliabilityCurve(times=times, reliability=reliability, lower=lower, upper=upper),
        ProbabilityPlot(times=ages.tolist(), failed_fractions=fractions.tolist()),
    )


def fitted_curve(data: LifeData, region: Region) -> ReliabilityCurve:
    """From a little before the first failure to a little past the oldest age."""
    ages = data.log_ages
    youngest, oldest = sorted((math.log(ages.first_failed_by), math.log(ages.oldest)))
    margin = min(0.5 / region.shapes[0], 1.0)
    times = np.exp(oldest + margin - (oldest - youngest + 2 * margin) * _FITTED_STEPS)
    reliability, lower, upper = region.reliability(times).T.tolist()
    return ReliabilityCurve(times=times.tolist(), reliability=reliability, lower=lower, upper=upper)


def _interval_curves(data: LifeData) -> tuple[ReliabilityCurve | None, ProbabilityPlot | None]:
    estimate = None if data.log_ages.truncated else turnbull(data)
    if estimate is None:
        return None, None
    ages, fractions = thinned(np.array(estimate))
    plotted = (fractions > 0) & (fractions < 1)
    return (
        ReliabilityCurve(times=ages.tolist(), reliability=(1 - fractions).tolist(), lower=None, upper=None),
        ProbabilityPlot(times=ages[plotted].tolist(), failed_fractions=fractions[plotted].tolist()),
    )
