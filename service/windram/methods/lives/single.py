"""The lives of like parts with one way to fail."""

import math
from typing import Annotated, Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field
from scipy import special

from windram.methods.lives.base import BaseLife, as_floats
from windram.model import FloatArray, NonNegative, Positive


class Weibull(BaseLife):
    """R(t) = exp(−(t / scale)^shape)."""

    distribution: Literal["weibull"] = "weibull"
    """Names the distribution."""
    shape: Positive
    """Shape, without unit: above 1 the part wears out."""
    scale: Positive
    """Age by which 63.2% have failed, in `time_unit`."""

    def cumulative_hazard(self, age: ArrayLike) -> FloatArray:
        with np.errstate(over="ignore"):
            return as_floats((as_floats(age) / self.scale) ** self.shape)

    def age_at_cumulative_hazard(self, cumulative_hazard: ArrayLike) -> FloatArray:
        with np.errstate(over="ignore"):
            return as_floats(self.scale * as_floats(cumulative_hazard) ** (1 / self.shape))

    def hazard(self, age: ArrayLike) -> FloatArray:
        with np.errstate(over="ignore", divide="ignore"):
            return as_floats(self.shape / self.scale * (as_floats(age) / self.scale) ** (self.shape - 1))

    def restricted_mean(self, age: ArrayLike) -> FloatArray:
        spent = self.cumulative_hazard(age)
        # With a steep shape the cumulative hazard underflows at ages that are far from zero.
        return np.where(spent < 1e-17, as_floats(age), self.mean_life * special.gammainc(1 / self.shape, spent))

    @property
    def mean_life(self) -> float:
        return self.scale * float(special.gamma(1 + 1 / self.shape))

    @property
    def has_constant_hazard(self) -> bool:
        return self.shape == 1

    @property
    def hazard_can_rise(self) -> bool:
        return self.shape > 1


class Exponential(BaseLife):
    """R(t) = exp(−t / mean): a part that does not age."""

    distribution: Literal["exponential"] = "exponential"
    """Names the distribution."""
    mean: Positive
    """Mean life, in `time_unit`."""

    def cumulative_hazard(self, age: ArrayLike) -> FloatArray:
        with np.errstate(over="ignore"):
            return as_floats(age) / self.mean

    def age_at_cumulative_hazard(self, cumulative_hazard: ArrayLike) -> FloatArray:
        return as_floats(cumulative_hazard) * self.mean

    def hazard(self, age: ArrayLike) -> FloatArray:
        return np.full_like(as_floats(age), 1 / self.mean)

    def restricted_mean(self, age: ArrayLike) -> FloatArray:
        return -self.mean * np.expm1(-self.cumulative_hazard(age))

    @property
    def mean_life(self) -> float:
        return self.mean

    @property
    def has_constant_hazard(self) -> bool:
        return True


class Lognormal(BaseLife):
    """The logarithm of the life is normal."""

    distribution: Literal["lognormal"] = "lognormal"
    """Names the distribution."""
    median: Positive
    """Age by which half have failed, in `time_unit`."""
    sigma: Positive
    """Standard deviation of the natural logarithm of the life, without unit."""

    def _standardised(self, age: ArrayLike) -> FloatArray:
        with np.errstate(divide="ignore", over="ignore"):
            return as_floats(np.log(as_floats(age) / self.median) / self.sigma)

    def cumulative_hazard(self, age: ArrayLike) -> FloatArray:
        return as_floats(-special.log_ndtr(-self._standardised(age)))

    def age_at_cumulative_hazard(self, cumulative_hazard: ArrayLike) -> FloatArray:
        with np.errstate(over="ignore"):
            return as_floats(self.median * np.exp(-self.sigma * special.ndtri_exp(-as_floats(cumulative_hazard))))

    def hazard(self, age: ArrayLike) -> FloatArray:
        ages = as_floats(age)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            mills_ratio = math.sqrt(math.pi / 2) * special.erfcx(self._standardised(ages) / math.sqrt(2))
            return np.where((ages > 0) & np.isfinite(ages), 1 / (mills_ratio * self.sigma * ages), 0.0)

    def restricted_mean(self, age: ArrayLike) -> FloatArray:
        ages = as_floats(age)
        z = self._standardised(ages)
        failed = self.median * np.exp(self.sigma * self.sigma / 2 + special.log_ndtr(z - self.sigma))
        return as_floats(failed + np.where(np.isfinite(ages), ages, 0.0) * special.ndtr(-z))

    @property
    def mean_life(self) -> float:
        with np.errstate(over="ignore"):
            return self.median * float(np.exp(self.sigma * self.sigma / 2))


class DelayedWeibull(BaseLife):
    """No failure before `delay`, and then R(t) = exp(−((t − delay) / scale)^shape)."""

    distribution: Literal["delayed_weibull"] = "delayed_weibull"
    """Names the distribution."""
    shape: Positive
    """Shape, without unit."""
    scale: Positive
    """Time after the delay by which 63.2% have failed, in `time_unit`."""
    delay: NonNegative
    """Age before which no part fails, in `time_unit`."""

    @property
    def _after_delay(self) -> Weibull:
        return Weibull.model_construct(shape=self.shape, scale=self.scale)

    def _since_delay(self, age: ArrayLike) -> FloatArray:
        return as_floats(np.maximum(as_floats(age) - self.delay, 0.0))

    def cumulative_hazard(self, age: ArrayLike) -> FloatArray:
        return self._after_delay.cumulative_hazard(self._since_delay(age))

    def age_at_cumulative_hazard(self, cumulative_hazard: ArrayLike) -> FloatArray:
        return as_floats(self.delay + self._after_delay.age_at_cumulative_hazard(cumulative_hazard))

    def hazard(self, age: ArrayLike) -> FloatArray:
        return np.where(as_floats(age) < self.delay, 0.0, self._after_delay.hazard(self._since_delay(age)))

    def restricted_mean(self, age: ArrayLike) -> FloatArray:
        return as_floats(
            np.minimum(as_floats(age), self.delay) + self._after_delay.restricted_mean(self._since_delay(age))
        )

    @property
    def mean_life(self) -> float:
        return self.delay + self._after_delay.mean_life

    @property
    def has_constant_hazard(self) -> bool:
        return self.delay == 0 and self.shape == 1

    @property
    def hazard_can_rise(self) -> bool:
        return self.delay > 0 or self.shape > 1


# Released results that hold a life hold one of these three, and must go on doing so.
PlainLife = Annotated[Weibull | Exponential | Lognormal, Field(discriminator="distribution")]
