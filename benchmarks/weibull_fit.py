"""The Weibull fit beside relife and surpyval.

Maximum likelihood with standard errors, 30% suspended. Ratios are to the faster peer's bare fit.

Each library gets the same seeded arrays. The times are the best of turns taken in one process, and include reading the
arrays. The estimates must agree within 0.1%, and the standard errors within 1%. The last rows are all that
`/weibull/fit` computes.
"""

import warnings
from functools import partial

import numpy as np
import surpyval
from relife.lifetime_models import Weibull as RelifeWeibull

from benchmarks.harness import Row, best_seconds, duration
from windram.analyses.life_data import fit_weibull_life
from windram.methods.lifedata.analysis import analyse_life
from windram.methods.lifedata.data import LifeData
from windram.methods.lifedata.weibull import fit_weibull
from windram.schemas.life_data import WeibullFitRequest

SIZES = (100, 10_000, 1_000_000)
TARGET_RATIO = 10

# The shape, the scale, and the standard error of each.
Figures = tuple[float, float, float, float]


def sample(size: int) -> tuple[np.ndarray, np.ndarray]:
    rng = np.random.default_rng(size)
    lives = 1000 * rng.weibull(2, size)
    ends = 1000 * (7 / 3) ** 0.5 * rng.weibull(2, size)
    return np.minimum(lives, ends), lives <= ends


def with_windram(ages: np.ndarray, failed: np.ndarray) -> Figures:
    fit = fit_weibull(LifeData.of(ages[failed], ages[~failed]))
    return fit.life.shape, fit.life.scale, fit.shape_error, fit.scale_error


def with_relife(ages: np.ndarray, failed: np.ndarray) -> Figures:
    # Without `entry`, relife compares every age with every other, and runs out of memory.
    results = RelifeWeibull().fit(ages, event=failed, entry=np.zeros(ages.size)).fitting_results
    (shape, rate), (shape_error, rate_error) = results.optimal_params, np.sqrt(np.diag(results.covariance_matrix))
    return shape, 1 / rate, shape_error, rate_error / rate**2


def with_surpyval(ages: np.ndarray, failed: np.ndarray) -> Figures:
    model = surpyval.Weibull.fit(x=ages, c=(~failed).astype(int))
    (scale, shape), (scale_error, shape_error) = model.params, np.sqrt(np.diag(model.hess_inv))
    return shape, scale, shape_error, scale_error


def run() -> list[Row]:
    rows, peer_seconds = [], 0.0
    for size in SIZES:
        calls = [partial(fit, *sample(size)) for fit in (with_windram, with_relife, with_surpyval)]
        with warnings.catch_warnings(action="ignore"):
            figures, *peer_figures = (call() for call in calls)
            ours, relife, surpyval_seconds = best_seconds(*calls)
        for peer in peer_figures:
            np.testing.assert_allclose(peer[:2], figures[:2], rtol=1e-3)
            np.testing.assert_allclose(peer[2:], figures[2:], rtol=1e-2)
        peer_seconds = min(relife, surpyval_seconds)
        ratio = peer_seconds / ours
        measured = (
            f"{duration(ours)}; relife {duration(relife)}, surpyval {duration(surpyval_seconds)}: {ratio:.0f} times"
        )
        rows.append(Row(f"n = {size:,}", measured, f"{TARGET_RATIO} times", ratio >= TARGET_RATIO))
    ages, failed = sample(SIZES[-1])
    (whole,) = best_seconds(lambda: analyse_life(LifeData.of(ages[failed], ages[~failed])))
    ratio, work = peer_seconds / whole, f"n = {SIZES[-1]:,} with bounds, tests, alternatives and curves"
    rows.append(Row(work, f"{duration(whole)}: {ratio:.0f} times", f"{TARGET_RATIO} times", ratio >= TARGET_RATIO))
    ages, failed = sample(100)
    body = {"failures": ages[failed].tolist(), "suspensions": ages[~failed].tolist()}
    (whole,) = best_seconds(lambda: fit_weibull_life(WeibullFitRequest.model_validate(body), None).model_dump_json())
    return [*rows, Row("n = 100 with the same, and JSON", duration(whole))]
