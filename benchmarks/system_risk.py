"""System risk.

Failure counts beside fast-poibin, with each one's largest relative error in the tails; then whole assessments.

Both libraries get the same seeded probabilities, uniform on 0 to 1, and must agree within 1e-12. Tails are the
probabilities above 1e-280, checked against the plain recursion, which only adds and multiplies. An assessment has 45
seeded components that fail 1.8 times a year together, and gives all three distributions with their quantiles, curves
and importances, as JSON. Its thresholds are a half and twice the mean of one turbine, and 0.9 and 1.1 times the mean of
the farm.
"""

from functools import partial

import numpy as np
from fast_poibin import PoiBin

from benchmarks.harness import Row, best_seconds, duration
from windram.methods.system.counts import poisson_binomial
from windram.methods.system.risk import assess_risk
from windram.schemas.system import SystemRiskRequest

SIZES = (1000, 20_000)
TARGET_RATIO = 1.5
TARGET_SECONDS = {1: 0.05, 100: 1.0}


def by_recursion(probabilities: np.ndarray) -> np.ndarray:
    pmf = np.ones(1)
    for probability in probabilities:
        pmf = np.convolve(pmf, [1 - probability, probability])
    return pmf


def with_fast_poibin(probabilities: np.ndarray) -> np.ndarray:
    return PoiBin(probabilities).pmf


def count_row(size: int) -> Row:
    probabilities = np.random.default_rng(size).random(size)
    calls = [partial(count, probabilities) for count in (poisson_binomial, with_fast_poibin)]
    answers, truth = [call() for call in calls], by_recursion(probabilities)
    np.testing.assert_allclose(*answers, rtol=0, atol=1e-12)
    our_error, peer_error = (np.abs(pmf[truth > 1e-280] / truth[truth > 1e-280] - 1).max() for pmf in answers)
    ours, peer = best_seconds(*calls)
    return Row(
        f"failure counts, N = {size:,}",
        f"{duration(ours)}; fast-poibin {duration(peer)}: {ours / peer:.2f} times its time. "
        f"Error in the tails {our_error:.0e}; fast-poibin {peer_error:.0e}",
        f"within {TARGET_RATIO} times, tails right",
        bool(ours <= TARGET_RATIO * peer and our_error < 1e-9),
    )


def risk_row(turbines: int, decimals: int) -> Row:
    rng = np.random.default_rng(45)
    rates = 1.8 * rng.dirichlet(np.ones(45))
    hours, costs = rng.uniform(10, 350, 45).round(decimals), np.exp(rng.uniform(7, 12, 45)).round(decimals)
    shares = turbines * np.array([0.5, 2] if turbines == 1 else [0.9, 1.1])
    hour_thresholds, cost_thresholds = ((rates @ amounts * shares).tolist() for amounts in (hours, costs))
    body = {
        "components": [
            {"name": f"part {index}", "failures_per_year": rate, "downtime_hours": downtime, "cost": cost}
            for index, (rate, downtime, cost) in enumerate(np.column_stack((rates, hours, costs)).tolist())
        ],
        "turbines": turbines,
        "downtime_thresholds_hours": hour_thresholds,
        "cost_thresholds": cost_thresholds,
        "importance_thresholds": {"downtime_hours": hour_thresholds[1], "cost": cost_thresholds[1]},
    }
    request = SystemRiskRequest.model_validate(body)
    risk = assess_risk(request.components, request)
    width = max(row.bounds.upper - row.bounds.lower for row in risk.cost.exceedance + risk.downtime_hours.exceedance)
    (seconds,) = best_seconds(lambda: assess_risk(request.components, request).model_dump_json())
    return Row(
        f"risk, {turbines} × 45 components, {'amounts with two decimals' if decimals else 'whole amounts'}",
        f"{duration(seconds)}; " + (f"bounds at most {width:.0e} apart" if width else "exact"),
        duration(TARGET_SECONDS[turbines]),
        seconds <= TARGET_SECONDS[turbines],
    )


def run() -> list[Row]:
    risks = [risk_row(turbines, decimals) for turbines in TARGET_SECONDS for decimals in (0, 2)]
    return [*map(count_row, SIZES), *risks]
