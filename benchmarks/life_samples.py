"""Seeded life data from known lives, observed in the ways in which fleets are, for the benchmarks of the life fits."""

from collections.abc import Callable

import numpy as np

from windram.methods.lifedata.data import LifeData
from windram.methods.lives import Competing, DelayedWeibull, Exponential, Life, Lognormal, Mixture, Population, Weibull

OLDEST = 4000.0

# By the name of the model that is right for each. Ages are in days.
TRUTHS: dict[str, Life] = {
    "weibull": Weibull(shape=2.5, scale=3000),
    "exponential": Exponential(mean=3000),
    "lognormal": Lognormal(median=2200, sigma=0.7),
    "defective_fraction": Mixture(populations=(Population(share=0.3, life=Weibull(shape=2.5, scale=900)),)),
    "mixture": Mixture(
        populations=(
            Population(share=0.3, life=Weibull(shape=2.5, scale=600)),
            Population(share=0.7, life=Weibull(shape=4, scale=3200)),
        )
    ),
    "competing": Competing(modes=(Weibull(shape=0.6, scale=20_000), Weibull(shape=5, scale=3000))),
    "delayed_weibull": DelayedWeibull(shape=1.8, scale=1500, delay=1000),
}

Design = Callable[[Life, int, np.random.Generator], LifeData]


def lives_of(life: Life, entries: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Of units that work at their entry."""
    return life.age_at_cumulative_hazard(life.cumulative_hazard(entries) + rng.exponential(size=entries.size))


def censored(lives: np.ndarray, ends: np.ndarray | float, entries: np.ndarray | float = 0.0) -> LifeData:
    failed_by = np.where(lives <= ends, lives, np.inf)
    return LifeData.from_observations(np.minimum(lives, ends), failed_by, entry_age=entries)


def same_age(life: Life, units: int, rng: np.random.Generator) -> LifeData:
    return censored(lives_of(life, np.zeros(units), rng), OLDEST)


def random_ages(life: Life, units: int, rng: np.random.Generator) -> LifeData:
    return censored(lives_of(life, np.zeros(units), rng), rng.uniform(0.4 * OLDEST, OLDEST, units))


def late_entry(life: Life, units: int, rng: np.random.Generator) -> LifeData:
    entries = rng.uniform(0, 0.3 * OLDEST, units) * (rng.random(units) < 0.7)
    return censored(lives_of(life, entries, rng), entries + 0.7 * OLDEST, entries)


def inspected(life: Life, units: int, rng: np.random.Generator) -> LifeData:
    """About ten times, each unit at a step of its own."""
    steps = rng.uniform(0.07 * OLDEST, 0.13 * OLDEST, units)
    passed, last = np.floor(lives_of(life, np.zeros(units), rng) / steps), np.floor(OLDEST / steps)
    return LifeData.from_observations(
        np.minimum(passed, last) * steps, np.where(passed < last, (passed + 1) * steps, np.inf)
    )


DESIGNS: dict[str, Design] = {
    "all observed to one age": same_age,
    "suspended at random ages": random_ages,
    "entering late": late_entry,
    "inspected": inspected,
}
