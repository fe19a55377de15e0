"""The failures of repairable units, and what they show without a model."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator
from scipy import special

from windram.model import FloatArray, Input, Name, NonNegative, Positive

MAX_FAILURES = 1_000_000
# The spread between fewer units than this is too unsure to narrow the bounds below those of a Poisson process.
ENOUGH_UNITS = 20


class RepairableUnit(Input):
    """One machine that is repaired and goes on after each failure."""

    name: Name | None = None
    """For your own reference."""
    failures: list[Positive] = Field(default_factory=list, max_length=MAX_FAILURES)
    """Its age at each failure, not the time since the last one, in `time_unit` and in any order."""
    entry_age: NonNegative = 0.0
    """Its age when observation began, in `time_unit`."""
    end_age: NonNegative | None = None
    """Its age when observation ended, in `time_unit`. Null says that observation stopped at its last failure."""

    @model_validator(mode="after")
    def _failures_lie_within_observation(self) -> Self:
        if self.end_age is None and not self.failures:
            raise ValueError("a unit with no `failures` needs an `end_age`")
        if self.last_age <= self.entry_age:
            raise ValueError("observation must end after `entry_age`")
        if self.failures and not (self.entry_age <= min(self.failures) and max(self.failures) <= self.last_age):
            raise ValueError("each of `failures` must lie between `entry_age` and `end_age`")
        return self

    @property
    def last_age(self) -> float:
        return max(self.failures) if self.end_age is None else self.end_age


@dataclass(frozen=True)
class Histories:
    """Columns by unit, then by failure in order of age."""

    entry_ages: FloatArray
    end_ages: FloatArray
    stopped_at_failure: NDArray[np.bool_]
    failure_ages: FloatArray
    failed_units: NDArray[np.intp]

    @classmethod
    def of(cls, units: Sequence[RepairableUnit]) -> Self:
        ages = np.array([age for unit in units for age in unit.failures], dtype=np.float64)
        owners = np.repeat(np.arange(len(units)), [len(unit.failures) for unit in units])
        order = ages.argsort()
        return cls(
            np.array([unit.entry_age for unit in units]),
            np.array([unit.last_age for unit in units]),
            np.array([unit.end_age is None for unit in units]),
            ages[order],
            owners[order],
        )

    @property
    def failures_by_unit(self) -> FloatArray:
        return np.bincount(self.failed_units, minlength=self.end_ages.size).astype(np.float64)


def laplace_statistic(histories: Histories) -> float | None:
    """Standard normal if each unit fails at a constant rate of its own; positive where failures come late.

    A failure that ended the observation is no evidence, since it had to come last.
    """
    counts = histories.failures_by_unit - histories.stopped_at_failure
    if counts.sum() == 0:
        return None
    spans = histories.end_ages - histories.entry_ages
    places = (histories.failure_ages - histories.entry_ages[histories.failed_units]) / spans[histories.failed_units]
    # In units of the longest span that counts, so that the squares neither overflow nor vanish.
    spans = np.where(counts > 0, spans, 0.0)
    spans /= spans.max()
    lateness = np.bincount(histories.failed_units, places - 0.5, spans.size) - 0.5 * histories.stopped_at_failure
    return float(lateness @ spans / math.sqrt(counts @ spans**2 / 12))


def mean_cumulative_failures(histories: Histories, ages: FloatArray, *, confidence: float = 0.95) -> FloatArray:
    """Nelson's estimate at ascending ages, as three rows: the mean, and its lower and upper bound on a log scale.

    The variance is Lawless and Nadeau's, which holds also where units differ or failures come in clusters.
    """
    failure_ages, owners, unit_count = histories.failure_ages, histories.failed_units, histories.end_ages.size
    # Each unit is at risk for a run of the sorted failures. It begins after its entry, or at a failure of its own.
    first = np.searchsorted(failure_ages, histories.entry_ages, side="right")
    np.minimum.at(first, owners, np.searchsorted(failure_ages, failure_ages, side="left"))
    beyond = np.searchsorted(failure_ages, histories.end_ages, side="right")
    places = failure_ages.size + 1
    steps = 1 / (np.bincount(first, minlength=places) - np.bincount(beyond, minlength=places)).cumsum()[:-1]
    means, poisson_variances = (np.concatenate(([0.0], terms.cumsum())) for terms in (steps, steps**2))

    reached = np.searchsorted(failure_ages, ages, side="right")
    variances, own, done = np.empty(ages.size), np.zeros(unit_count), 0
    from_first, from_beyond = poisson_variances[first], poisson_variances[beyond]
    for index, stop in enumerate(reached):
        np.add.at(own, owners[done:stop], steps[done:stop])
        expected = np.clip(poisson_variances[stop], from_first, from_beyond) - from_first
        variances[index], done = np.square(own - expected).sum(), stop
        if np.count_nonzero(expected) < ENOUGH_UNITS:
            variances[index] = max(variances[index], poisson_variances[stop])
    mean = means[reached]
    spread = np.exp(special.ndtri((1 + confidence) / 2) * np.sqrt(variances) / np.where(mean > 0, mean, 1.0))
    return np.array([mean, mean / spread, mean * spread])


def has_unobserved_ages(histories: Histories) -> bool:
    """Whether some age below the oldest was seen on no unit."""
    order = histories.entry_ages.argsort()
    covered_to = np.concatenate(([0.0], np.maximum.accumulate(histories.end_ages[order])[:-1]))
    return bool((histories.entry_ages[order] > covered_to).any())
