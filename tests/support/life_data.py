"""Life data of every kind, and likelihoods written the plain way to check the fits against."""

import math

import mpmath
import numpy as np
from hypothesis import strategies as st

from windram.methods.lifedata.data import LifeData

RUNNING = math.inf
# Alves da Silva and Pinheiro, Table I.
FANS = [7200, 6480, 4320, 10080, 9360, 7920, 4320, 5760, 6480, 8640]
KINDS = ("complete", "suspended", "inspected", "late", "late and inspected")


def data_of(rows):
    """From rows of (last working, failed by, entry age, count)."""
    last, failed, entry, count = np.array(rows, dtype=float).T
    return LifeData.from_observations(last, failed, entry_age=entry, count=count)


def sample_rows(kind, seed, units=25, shape=2.0):
    rng = np.random.default_rng(seed)
    entries = rng.uniform(0, 0.6, units) * (rng.random(units) < 0.7) * ("late" in kind)
    lives = (entries**shape + rng.exponential(size=units)) ** (1 / shape)
    ends = entries + (np.inf if kind == "complete" else rng.uniform(0.5, 2, units))
    rows = []
    for entry, life, end in zip(entries, lives, ends, strict=True):
        if life > end:
            ages = (end, RUNNING)
        elif "inspected" in kind and rng.random() < 0.8:
            ages = (math.floor(life * 3) / 3, math.floor(life * 3 + 1) / 3)
        else:
            ages = (life, life)
        rows.append((*map(float, ages), float(entry), int(rng.integers(1, 3))))
    return rows


samples = st.builds(sample_rows, st.sampled_from(KINDS), st.integers(0, 10**6), shape=st.floats(0.8, 5))


def log_likelihood(rows, reliability, density, log=math.log):
    total = 0
    for last, failed, entry, count in rows:
        last = max(last, entry)
        if failed == last:
            probability = density(last)
        else:
            probability = reliability(last) - (0 if failed == RUNNING else reliability(failed))
        total += count * log(probability / reliability(entry))
    return total


def weibull_log_likelihood(rows, shape, scale, library=math):
    def reliability(age):
        return library.exp(-((age / scale) ** shape))

    def density(age):
        return shape / age * (age / scale) ** shape * reliability(age)

    return log_likelihood(rows, reliability, density, library.log)


def exact_weibull_log_likelihood(rows, shape, scale):
    return weibull_log_likelihood(rows, mpmath.mpf(shape), mpmath.mpf(scale), mpmath)
