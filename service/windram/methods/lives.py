"""The three life distributions. Ages are in any one unit, and every function takes scalars or arrays."""

import math
from abc import abstractmethod
from typing import Annotated, Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field
from scipy import special

from windram.model import FloatArray, Input, Positive


class _Life(Input):
    """Everything follows from the cumulative hazard, which keeps its digits in both tails."""

    @abstractmethod
    def cumulative_hazard(self, age: ArrayLike) -> FloatArray:
        """−ln R(age)."""

    @abstractmethod
    def age_at_cumulative_hazard(self, cumulative_hazard: ArrayLike) -> FloatArray:
        """The inverse of `cumulative_hazard`."""

    @abstractmethod
    def hazard(self, age: ArrayLike) -> FloatArray:
        """Failures per time unit among the parts that reach `age`."""

    @abstractmethod
    def restricted_mean(self, age: ArrayLike) -> FloatArray:
        """∫₀^age R: the mean time in service of a part that is removed at `age` at the latest."""

    @property
    @abstractmethod
    def mean_life(self) -> float:
        """The mean; infinite where it overflows."""

    def reliability(self, age: ArrayLike) -> FloatArray:
        return np.exp(-self.cumulative_hazard(age))

    def failure_probability(self, within: ArrayLike, *, age: ArrayLike = 0.0) -> FloatArray:
        """The probability that a part now working at `age` fails within the next `within`."""
        spent = self.cumulative_hazard(age)
        with np.errstate(invalid="ignore"):
            added = self.cumulative_hazard(np.add(age, within)) - spent
        # Past the range of floats, any further time is certain failure.
        added = np.where(np.isinf(spent), np.where(np.greater(within, 0), np.inf, 0.0), added)
        return -np.expm1(-added)

    def quantile(self, probability: ArrayLike) -> FloatArray:
        """The age by which that share of parts has failed."""
        with np.errstate(divide="ignore"):
            return self.age_at_cumulative_hazard(-np.log1p(-_floats(probability)))


class Weibull(_Life):
    """R(t) = exp(−(t / scale)^shape)."""

    distribution: Literal["weibull"] = "weibull"
    """Names the distribution."""
    shape: Positive
    """Shape, without unit: above 1 the part wears out."""
    scale: Positive
    """Age by which 63.2% have failed, in `time_unit`."""

    def cumulative_hazard(self, age: ArrayLike) -> FloatArray:
        with np.errstate(over="ignore"):
            return _floats((_floats(age) / self.scale) ** self.shape)

    def age_at_cumulative_hazard(self, cumulative_hazard: ArrayLike) -> FloatArray:
        with np.errstate(over="ignore"):
            return _floats(self.scale * _floats(cumulative_hazard) ** (1 / self.shape))

    def hazard(self, age: ArrayLike) -> FloatArray:
        with np.errstate(over="ignore", divide="ignore"):
            return _floats(self.shape / self.scale * (_floats(age) / self.scale) ** (self.shape - 1))

    def restricted_mean(self, age: ArrayLike) -> FloatArray:
        spent = self.cumulative_hazard(age)
        # With a steep shape the cumulative hazard underflows at ages that are far from zero.
        return np.where(spent < 1e-17, _floats(age), self.mean_life * special.gammainc(1 / self.shape, spent))

    @property
    def mean_life(self) -> float:
        return self.scale * float(special.gamma(1 + 1 / self.shape))


class Exponential(_Life):
    """R(t) = exp(−t / mean): a part that does not age."""

    distribution: Literal["exponential"] = "exponential"
    """Names the distribution."""
    mean: Positive
    """Mean life, in `time_unit`."""

    def cumulative_hazard(self, age: ArrayLike) -> FloatArray:
        with np.errstate(over="ignore"):
            return _floats(age) / self.mean

    def age_at_cumulative_hazard(self, cumulative_hazard: ArrayLike) -> FloatArray:
        return _floats(cumulative_hazard) * self.mean

    def hazard(self, age: ArrayLike) -> FloatArray:
        return np.full_like(_floats(age), 1 / self.mean)

    def restricted_mean(self, age: ArrayLike) -> FloatArray:
        return -self.mean * np.expm1(-self.cumulative_hazard(age))

    @property
    def mean_life(self) -> float:
        return self.mean


class Lognormal(_Life):
    """The logarithm of the life is normal."""

    distribution: Literal["lognormal"] = "lognormal"
    """Names the distribution."""
    median: Positive
    """Age by which half have failed, in `time_unit`."""
    sigma: Positive
    """Standard deviation of the natural logarithm of the life, without unit."""

    def _standardised(self, age: ArrayLike) -> FloatArray:
        with np.errstate(divide="ignore", over="ignore"):
            return _floats(np.log(_floats(age) / self.median) / self.sigma)

    def cumulative_hazard(self, age: ArrayLike) -> FloatArray:
        return _floats(-special.log_ndtr(-self._standardised(age)))

    def age_at_cumulative_hazard(self, cumulative_hazard: ArrayLike) -> FloatArray:
        with np.errstate(over="ignore"):
            return _floats(self.median * np.exp(-self.sigma * special.ndtri_exp(-_floats(cumulative_hazard))))

    def hazard(self, age: ArrayLike) -> FloatArray:
        ages = _floats(age)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            mills_ratio = math.sqrt(math.pi / 2) * special.erfcx(self._standardised(ages) / math.sqrt(2))
            return np.where((ages > 0) & np.isfinite(ages), 1 / (mills_ratio * self.sigma * ages), 0.0)

    def restricted_mean(self, age: ArrayLike) -> FloatArray:
        ages = _floats(age)
        z = self._standardised(ages)
        failed = self.median * np.exp(self.sigma * self.sigma / 2 + special.log_ndtr(z - self.sigma))
        return _floats(failed + np.where(np.isfinite(ages), ages, 0.0) * special.ndtr(-z))

    @property
    def mean_life(self) -> float:
        with np.errstate(over="ignore"):
            return self.median * float(np.exp(self.sigma * self.sigma / 2))


Life = Annotated[Weibull | Exponential | Lognormal, Field(discriminator="distribution")]


def _floats(values: ArrayLike) -> FloatArray:
    return np.asarray(values, dtype=np.float64)
