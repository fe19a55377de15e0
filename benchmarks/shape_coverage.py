"""How often the 95% bounds on the Weibull shape hold.

4,000 samples with at least 10 failures for each design (±0.35%), beside plain likelihood-ratio (LR) and Wald bounds. A
bound that is too high could claim wear-out falsely.

The true shape is 2. The last figure is how often the default bounds on the B10 life hold.
"""

import math
from collections import Counter
from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.harness import Row
from windram.errors import InvalidInputError
from windram.methods.lifedata.data import LifeData
from windram.methods.lifedata.region import plausible_region
from windram.methods.lifedata.weibull import fit_weibull

SHAPE = 2.0
SAMPLES = 4_000
LEAST_FAILURES = 10
B10_HAZARD = -math.log(0.9)

Design = Callable[[np.random.Generator], LifeData]


def censored(lives: np.ndarray, ends: np.ndarray | float, entries: np.ndarray | float = 0.0) -> LifeData:
    return LifeData.from_observations(
        np.minimum(lives, ends), np.where(lives <= ends, lives, np.inf), entry_age=entries
    )


def until_failure(units: int, failures: int, rng: np.random.Generator) -> LifeData:
    lives = np.sort(rng.weibull(SHAPE, units))
    return censored(lives, lives[failures - 1])


def until_age(units: int, failed_share: float, rng: np.random.Generator) -> LifeData:
    end = (-math.log1p(-failed_share)) ** (1 / SHAPE)
    lives = rng.weibull(SHAPE, units)
    failed = lives[lives <= end]
    counts = np.append(np.ones(failed.size), max(units - failed.size, 1))
    return LifeData.from_observations(np.append(failed, end), np.append(failed, np.inf), count=counts)


def until_random_ages(units: int, rng: np.random.Generator) -> LifeData:
    return censored(rng.weibull(SHAPE, units), rng.uniform(0, 1.8, units))


def entering_late(units: int, rng: np.random.Generator) -> LifeData:
    entries = rng.uniform(0, 1, units)
    lives = (entries**SHAPE + rng.exponential(size=units)) ** (1 / SHAPE)
    return censored(lives, entries + 0.4, entries)


def inspected(units: int, rng: np.random.Generator) -> LifeData:
    last_working = np.minimum(np.floor(rng.weibull(SHAPE, units) * 5), 6) / 5
    return LifeData.from_observations(last_working, np.where(last_working < 1.2, last_working + 0.2, np.inf))


DESIGNS: dict[str, Design] = {
    "10 units, all failed": partial(until_failure, 10, 10),
    "20 units, all failed": partial(until_failure, 20, 20),
    "100 units, all failed (Wald by default)": partial(until_failure, 100, 100),
    "50 units, stopped at the 10th failure": partial(until_failure, 50, 10),
    "24 units, stopped at the age by which half fail": partial(until_age, 24, 0.5),
    "1,000 units, stopped at the age by which 1.2% fail": partial(until_age, 1000, 0.012),
    "24 units, half suspended at random ages": partial(until_random_ages, 24),
    "30 units that enter late": partial(entering_late, 30),
    "16 units, inspected six times": partial(inspected, 16),
}


def outcomes(design: Design, samples: int, rng: np.random.Generator) -> Counter[str]:
    counts: Counter[str] = Counter()
    while counts["samples"] < samples:
        data = design(rng)
        if data.failure_count < LEAST_FAILURES:
            continue
        try:
            fit = fit_weibull(data)
        except InvalidInputError:
            counts["refused"] += 1
            continue
        counts["samples"] += 1
        region = plausible_region(data, fit)
        counts["above"] += region.shape_bounds[0] > SHAPE
        counts["below"] += region.shape_bounds[1] < SHAPE
        _, lower, upper = region.age_at([B10_HAZARD])[0].tolist()
        counts["b10"] += lower <= B10_HAZARD ** (1 / SHAPE) <= upper
        for method in ("likelihood_ratio", "wald"):
            lower, upper = plausible_region(data, fit, method=method).shape_bounds
            counts[method] += lower <= SHAPE <= upper
    return counts


def run() -> list[Row]:
    rows = []
    for seed, (name, design) in enumerate(DESIGNS.items()):
        counts = outcomes(design, SAMPLES, np.random.default_rng(seed))
        above, below, plain, wald, b10 = (
            counts[key] / SAMPLES for key in ("above", "below", "likelihood_ratio", "wald", "b10")
        )
        covered = 1 - above - below
        measured = f"{covered:.1%} ({above:.1%} high); LR {plain:.1%}, Wald {wald:.1%}; B10 {b10:.1%}"
        if counts["refused"]:
            measured += f"; {counts['refused']} further samples had no finite fit"
        rows.append(Row(name, measured, "93–97%", 0.93 <= covered <= 0.97))
    return rows
