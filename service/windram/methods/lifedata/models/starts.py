"""Points from which to climb each likelihood, spread so that every kind of peak has one nearby.

They take a population from a range of the failures in order of age, and match a Weibull life to the mean and the
spread of its log ages. A life is ln(shape) and ln(scale / oldest age).
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from windram.methods.lifedata.models.likelihood import Likelihood
from windram.methods.lifedata.weibull import WeibullFit
from windram.model import FloatArray

_QUANTILES = 200
_LEVELS = (np.arange(_QUANTILES) + 0.5) / _QUANTILES
_LEAST_SPREAD = 1e-9


@dataclass(frozen=True)
class FailureAges:
    # Evenly spaced quantiles of the log ages at failure.
    quantiles: FloatArray
    count: float
    # The single Weibull life.
    log_shape: float
    log_scale: float

    @classmethod
    def of(cls, likelihood: Likelihood, weibull: WeibullFit | None) -> Self:
        ages, counts = likelihood.failures
        quantiles = ages[np.searchsorted(counts.cumsum() / counts.sum(), _LEVELS)]
        if weibull is None:
            return cls(quantiles, likelihood.failure_count, 0.0, 0.0)
        log_scale = -weibull.peak.level / weibull.life.shape
        return cls(quantiles, likelihood.failure_count, weibull.peak.log_shape, log_scale)

    def population(self, first: float, last: float) -> list[float]:
        """The life of the failures between two shares of their number."""
        ages = self.quantiles[int(first * _QUANTILES) : max(int(last * _QUANTILES), int(first * _QUANTILES) + 1)]
        steepest = max(12.0, 3 * math.exp(self.log_shape))
        shape = min(math.pi / math.sqrt(6) / max(float(ages.std()), _LEAST_SPREAD), steepest)
        return [math.log(shape), float(ages.mean()) + np.euler_gamma / shape]

    def age_at(self, share: float) -> float:
        return float(self.quantiles[min(int(share * _QUANTILES), _QUANTILES - 1)])

    def spent_by(self, log_age: float) -> float:
        """The single Weibull life's cumulative hazard."""
        return math.exp(min(max(math.exp(self.log_shape) * (log_age - self.log_scale), -40.0), 5.0))

    def odds_of(self, share: float) -> float:
        """The logit of the share of all parts that this share of the failures stands for."""
        return float(special.logit(min(share * -math.expm1(-self.spent_by(0.0)), 0.95)))

    def through(self, shape: float, log_age: float, spent: float) -> list[float]:
        """The life of that shape with that cumulative hazard at that age."""
        return [math.log(shape), log_age - math.log(spent) / shape]


def defective_fraction(ages: FailureAges) -> list[FloatArray]:
    log_shape, log_scale = ages.population(0, 1)
    return [
        np.array([log_shape, log_scale, ages.odds_of(1.0)]),
        np.array([(log_shape + ages.log_shape) / 2, min(ages.log_scale, max(log_scale, -0.3)), ages.odds_of(1.6)]),
    ]


def mixture(ages: FailureAges) -> list[FloatArray]:
    starts = []
    single, shape, spent = [ages.log_shape, ages.log_scale], math.exp(ages.log_shape), ages.spent_by(0.0)
    few = min(4 / ages.count, 0.3)
    # The failures before a cut are one population, and the rest are the start of another.
    for cut in (few, 0.15, 0.3, 0.5, 0.7, 0.85, 1 - few):
        rest = ages.population(cut, 1)
        if spent < 2:
            rest = ages.through(max(math.exp(rest[0]) / 2, shape), 0.0, spent * (1 - cut))
        starts.append([*ages.population(0, cut), *rest, ages.odds_of(cut)])
    # A narrow population within a broad one.
    for first, last in ((0.1, 0.3), (0.3, 0.5), (0.5, 0.7), (0.7, 0.9), (0.85, 1.0), (0.2, 0.8), (0.4, 1.0)):
        broad = ages.through(shape * (1 - (last - first) / 2), ages.age_at(0.5), ages.spent_by(ages.age_at(0.5)))
        starts.append([*ages.population(first, last), *broad, ages.odds_of(0.8 * (last - first))])
    # Most failures are of a defect, and the sound parts fail slowly, or have only begun to.
    starts += [
        [*ages.population(0, 0.9), *ages.through(slope, 0.0, 0.2 * min(spent, 1)), ages.odds_of(0.8)]
        for slope in (1, 5)
    ]
    starts.append([*single, *ages.through(4 * shape, 0.0, 0.5 * spent), 0.0])
    return [np.array(start) for start in starts]


def competing(ages: FailureAges) -> list[FloatArray]:
    """A shallow and a steep mode, which have caused as many failures as each other by some age."""
    shape, starts = math.exp(ages.log_shape), []
    for crossing, shallow, steep in (
        (0.05, 0.3, 1.3),
        (0.2, 0.5, 1.8),
        (0.5, 0.6, 3.0),
        (0.8, 0.8, 5.0),
        (0.95, 0.9, 3.0),
        (1.0, 0.95, 9.0),
    ):
        age = ages.age_at(crossing)
        half = ages.spent_by(age) / 2
        starts.append(np.array([*ages.through(shallow * shape, age, half), *ages.through(steep * shape, age, half)]))
    return starts


def delayed(ages: FailureAges, likelihood: Likelihood) -> list[FloatArray]:
    """A short delay and a long one. Each start keeps the single life's hazard at the middle failure."""
    first, starts = likelihood.first_failure, []
    middle = max(math.exp(ages.age_at(0.5)), first)
    for gap in (0.8, min(0.2, 0.3 * (middle - first) / first + 1e-6)):
        since = middle - first * (1 - gap)
        shape = max(math.exp(ages.log_shape) * since / middle, min(math.exp(ages.log_shape), 1.3))
        starts.append(np.array([*ages.through(shape, math.log(since), ages.spent_by(math.log(middle))), math.log(gap)]))
    return starts
