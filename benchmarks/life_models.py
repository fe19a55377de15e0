"""Life models beside surpyval.

Both fit each model to the same censored lives. Our likelihood must be as high. surpyval has no competing modes.

The lives are of the model's kind, suspended at random ages, and the times start from the arrays. Both answers are
scored by one plain likelihood, and where the peaks agree, so must the reliability within 0.005. The last rows are all
that `/life/fit` computes.
"""

import time
import warnings
from functools import partial

import numpy as np
import surpyval

from benchmarks.harness import Row, best_seconds, duration
from benchmarks.life_samples import OLDEST, TRUTHS, lives_of
from windram.analyses.life_data import fit_life_models
from windram.methods.lifedata.data import LifeData
from windram.methods.lifedata.models.families import FAMILIES, Sample
from windram.methods.lives import Life
from windram.schemas.life_data import LifeFitRequest

SIZES = (100, 10_000)
TARGET_RATIO = 10
TARGET_SECONDS = 0.5


def surpyval_mixture(x: np.ndarray, c: np.ndarray) -> surpyval.MixtureModel:
    model = surpyval.MixtureModel(dist=surpyval.Weibull, m=2)
    model.fit(x=x, c=c)
    return model


PEERS = {
    "weibull": surpyval.Weibull.fit,
    "exponential": surpyval.Exponential.fit,
    "lognormal": surpyval.LogNormal.fit,
    "defective_fraction": partial(surpyval.Weibull.fit, lfp=True),
    "delayed_weibull": partial(surpyval.Weibull.fit, offset=True),
    "mixture": surpyval_mixture,
}


def sample(name: str, size: int) -> tuple[np.ndarray, np.ndarray]:
    rng = np.random.default_rng(size)
    lives, ends = lives_of(TRUTHS[name], np.zeros(size), rng), rng.uniform(0.6 * OLDEST, 1.2 * OLDEST, size)
    return np.minimum(lives, ends), lives <= ends


def with_windram(name: str, ages: np.ndarray, failed: np.ndarray) -> Life:
    return FAMILIES[name].fit(Sample(LifeData.of(ages[failed], ages[~failed]))).life


def beside_surpyval(name: str, size: int) -> Row:
    ages, failed = sample(name, size)
    calls = partial(with_windram, name, ages, failed), partial(PEERS[name], x=ages, c=(~failed).astype(int))
    with warnings.catch_warnings(action="ignore"):
        life, peer = (call() for call in calls)
        ours, theirs = best_seconds(*calls, budget_seconds=1.0)
        lead = np.log(life.hazard(ages[failed])).sum() - life.cumulative_hazard(ages).sum()
        lead -= np.log(peer.df(ages[failed])).sum() + np.log(peer.sf(ages[~failed])).sum()
    assert lead > -1e-3, f"surpyval found a higher peak for {name}"
    if lead < 0.01:
        np.testing.assert_allclose(peer.sf(ages), life.reliability(ages), atol=0.005)
    lower = f"; its log-likelihood is {lead:.2g} lower" if lead >= 0.01 else ""
    measured = f"{duration(ours)}; surpyval {duration(theirs)}: {theirs / ours:.0f} times{lower}"
    return Row(f"`{name}`, n = {size:,}", measured, f"{TARGET_RATIO} times", theirs / ours >= TARGET_RATIO)


def whole_route(groups: dict[str, float]) -> float:
    """The slowest over every kind of truth. A group's lives are stretched by its factor."""
    slowest = 0.0
    for name in TRUTHS:
        ages, failed = sample(name, 200)
        rows = [
            {"last_working": age * factor, "failed_by": age * factor if ended else None, "group": group}
            for age, ended, (group, factor) in zip(ages.tolist(), failed, list(groups.items()) * 200, strict=False)
        ]
        body = {"observations": rows, "at_times": [1000, 2000, 3000]}
        times = []
        for _ in range(3):
            started = time.perf_counter()
            fit_life_models(LifeFitRequest.model_validate(body), None).model_dump_json()
            times.append(time.perf_counter() - started)
        slowest = max(slowest, min(times))
    return slowest


def run() -> list[Row]:
    rows = [beside_surpyval(name, size) for name in PEERS for size in SIZES]
    for work, groups in (("", {"A": 1.0}), (" in two groups that differ", {"A": 1.0, "B": 2.5})):
        seconds = whole_route(groups)
        measured = f"at most {duration(seconds)}"
        rows.append(
            Row(f"all models with bounds, 200 lives{work}", measured, f"{TARGET_SECONDS} s", seconds <= TARGET_SECONDS)
        )
    return rows
