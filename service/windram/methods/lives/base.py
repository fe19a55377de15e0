"""The interface that every life offers. Ages are in any one unit, and every function takes scalars or arrays."""

from abc import abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from windram.model import FloatArray, Input


class BaseLife(Input):
    """Everything follows from the cumulative hazard, which keeps its digits in both tails."""

    @abstractmethod
    def cumulative_hazard(self, age: ArrayLike) -> FloatArray:
        """−ln R(age)."""

    @abstractmethod
    def age_at_cumulative_hazard(self, cumulative_hazard: ArrayLike) -> FloatArray:
        """The inverse of `cumulative_hazard`; infinite for a value that it never reaches."""

    @abstractmethod
    def hazard(self, age: ArrayLike) -> FloatArray:
        """Failures per time unit among the parts that reach `age`."""

    @abstractmethod
    def restricted_mean(self, age: ArrayLike) -> FloatArray:
        """∫₀^age R: the mean time in service of a part that is removed at `age` at the latest."""

    @property
    @abstractmethod
    def mean_life(self) -> float:
        """The mean; infinite where it overflows, or where some parts never fail."""

    @property
    def constituents(self) -> "tuple[BaseLife, ...]":
        """Its populations or modes; itself if it has none."""
        return (self,)

    @property
    def never_failing_share(self) -> float:
        """R(∞)."""
        return 0.0

    @property
    def ends(self) -> bool:
        """Whether every part fails in the end."""
        return self.never_failing_share == 0

    @property
    def has_constant_hazard(self) -> bool:
        """Whether age makes no difference at all."""
        return False

    @property
    def hazard_can_rise(self) -> bool:
        """False where the hazard never rises with age, so that no preventive replacement can pay."""
        return not self.has_constant_hazard

    def landmark_ages(self, cumulative_hazards: FloatArray) -> FloatArray:
        """The ages at which any population or mode reaches these values: a grid that steps over no steep rise."""
        return self.age_at_cumulative_hazard(cumulative_hazards)

    def reliability(self, age: ArrayLike) -> FloatArray:
        return np.exp(-self.cumulative_hazard(age))

    def failure_probability(self, within: ArrayLike, *, age: ArrayLike = 0.0) -> FloatArray:
        """The probability that a part now working at `age` fails within the next `within`."""
        spent = self.cumulative_hazard(age)
        with np.errstate(invalid="ignore"):
            added = np.maximum(self.cumulative_hazard(np.add(age, within)) - spent, 0.0)
        # Past the range of floats, any further time is certain failure.
        added = np.where(np.isinf(spent), np.where(np.greater(within, 0), np.inf, 0.0), added)
        return -np.expm1(-added)

    def quantile(self, probability: ArrayLike) -> FloatArray:
        """The age by which that share of parts has failed."""
        with np.errstate(divide="ignore"):
            return self.age_at_cumulative_hazard(-np.log1p(-as_floats(probability)))


def as_floats(values: ArrayLike) -> FloatArray:
    return np.asarray(values, dtype=np.float64)
