"""How often the 95% bounds of `/life/fit` hold.

The true reliability at three ages, in 160 samples of 50 or 150 units for each true model. Each rate is known to about
±2.5%.

The samples are observed in the four ways of `life_tests`, and all seven models are compared. The ages are those by
which 20%, 50% and 80% of the failures within the observed ages have come.
"""

from concurrent.futures import ProcessPoolExecutor

import numpy as np

from benchmarks.harness import Row
from benchmarks.life_samples import DESIGNS, OLDEST, TRUTHS
from windram.methods.lifedata.models.averaging import ModelAverage
from windram.methods.lifedata.models.families import FAMILIES
from windram.methods.lifedata.models.ranking import Ranking

SAMPLES = 160
TARGET = (0.92, 0.97)


def coverage(name: str) -> tuple[float, float]:
    """And how often the true model is the one chosen."""
    truth, designs, rng = TRUTHS[name], list(DESIGNS.values()), np.random.default_rng(list(TRUTHS).index(name))
    times = truth.quantile(np.array([0.2, 0.5, 0.8]) * truth.failure_probability(OLDEST))
    held, chosen = [], []
    for index in range(SAMPLES):
        ranking = Ranking.of(designs[index % 4](truth, (50, 150)[index // 4 % 2], rng), FAMILIES)
        _, lower, upper = ModelAverage(ranking, 0.95, index).reliability(times)
        held.append((lower <= truth.reliability(times)) & (truth.reliability(times) <= upper))
        chosen.append(ranking.chosen.fit.family.name == name)
    return float(np.mean(held)), float(np.mean(chosen))


def run() -> list[Row]:
    with ProcessPoolExecutor(2) as pool:
        found = dict(zip(TRUTHS, pool.map(coverage, TRUTHS), strict=True))
    return [
        Row(f"`{name}`", f"{held:.1%}; chosen in {chosen:.0%}", "92–97%", TARGET[0] <= held <= TARGET[1])
        for name, (held, chosen) in found.items()
    ]
