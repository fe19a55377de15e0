"""Life data, and the form in which the likelihoods read it."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from windram.errors import InvalidInputError
from windram.methods.kernel import kernel
from windram.methods.lifedata.compiled import log_ratio
from windram.methods.lifedata.merged_ages import merged_ages
from windram.model import FloatArray

# The name of the group of units that were given none.
UNGROUPED = "unassigned"
_MANY_AGES = 50_000


class LogAges(NamedTuple):
    """Ages as ln(age / oldest), so that no power of an age overflows. A width is the logarithm of end / start."""

    # Rows of (end, width, count): stretches of age that units were seen to survive.
    spans: FloatArray
    # Rows of (end, width, count): stretches within which units failed.
    intervals: FloatArray
    # Rows of (age, count).
    exact: FloatArray
    exact_count: float
    exact_log_sum: float
    failure_count: float
    suspension_count: float
    # The greatest age that a unit was seen to reach, and the least by which one had failed.
    oldest: float
    first_failed_by: float
    # Whether a unit that tells anything came under observation after age zero.
    truncated: bool


@dataclass(frozen=True)
class LifeData:
    """One row per group of like units. Build it with `of` or `from_observations`."""

    entry_age: FloatArray
    last_working: FloatArray
    failed_by: FloatArray
    count: FloatArray
    log_ages: LogAges
    # Very many ages are kept as the failures in order, then the suspensions in order, and merged here into fewer rows.
    merged: "LifeData | None" = None

    @classmethod
    def of(cls, failures: ArrayLike, suspensions: ArrayLike = ()) -> Self:
        """From ages at failure, and ages of units that were still working."""
        failed = np.asarray(failures, dtype=np.float64)
        ages = np.concatenate((failed, np.asarray(suspensions, dtype=np.float64)))
        merged = cls._sort_and_merge(ages[: failed.size], ages[failed.size :]) if ages.size > _MANY_AGES else None
        failed_by = ages.copy()
        failed_by[failed.size :] = np.inf
        columns = np.zeros(ages.size), ages, failed_by, np.ones(ages.size)
        return cls(*columns, merged.log_ages, merged) if merged else cls._checked(*columns)

    @classmethod
    def _sort_and_merge(cls, failures: FloatArray, suspensions: FloatArray) -> Self:
        """Sorts both in place."""
        failures.sort()
        suspensions.sort()
        with np.errstate(all="ignore"):
            (failed, failed_counts), (working, counts) = (
                merged_ages(ages, failures) for ages in (failures, suspensions)
            )
        ages, failed_by = np.concatenate((failed, working)), np.concatenate((failed, np.full(working.size, np.inf)))
        return cls._checked(np.zeros(ages.size), ages, failed_by, np.concatenate((failed_counts, counts)))

    @classmethod
    def from_observations(
        cls, last_working: ArrayLike, failed_by: ArrayLike, *, entry_age: ArrayLike = 0.0, count: ArrayLike = 1.0
    ) -> Self:
        """Equal ages are an exact failure, and an infinite `failed_by` is a unit that was still working."""
        columns = np.broadcast_arrays(entry_age, np.maximum(last_working, entry_age), failed_by, count)
        return cls._checked(*(np.array(column, dtype=np.float64, ndmin=1) for column in columns))

    @classmethod
    def _checked(
        cls, entry_age: FloatArray, last_working: FloatArray, failed_by: FloatArray, count: FloatArray
    ) -> Self:
        try:
            return cls(entry_age, last_working, failed_by, count, _log_ages(entry_age, last_working, failed_by, count))
        except ValueError as error:
            raise InvalidInputError("invalid_observation", str(error)) from None

    def joined(self, other: Self) -> Self:
        return self._checked(
            np.concatenate((self.entry_age, other.entry_age)),
            np.concatenate((self.last_working, other.last_working)),
            np.concatenate((self.failed_by, other.failed_by)),
            np.concatenate((self.count, other.count)),
        )

    @property
    def fewest_rows(self) -> "LifeData":
        """For likelihoods. Ranks and counts of units at risk need every age."""
        return self.merged or self

    @property
    def failure_count(self) -> int:
        return round(self.log_ages.failure_count)

    @property
    def suspension_count(self) -> int:
        """Units last seen working, but for those that were observed for no time at all."""
        return round(self.log_ages.suspension_count)

    @property
    def ranked_count(self) -> float:
        """The n of median ranks. A unit suspended at age zero has its place in the order like any other."""
        rows = self.fewest_rows
        at_zero = rows.count[(rows.last_working == 0) & np.isinf(rows.failed_by)].sum()
        return self.failure_count + self.suspension_count + float(at_zero)

    @property
    def has_intervals(self) -> bool:
        return len(self.log_ages.intervals) > 0


@kernel
def _log_ages(entry_age: FloatArray, last_working: FloatArray, failed_by: FloatArray, count: FloatArray) -> LogAges:
    oldest, first_failed_by = 0.0, math.inf
    for row in range(count.size):
        entry, last, failed = entry_age[row], last_working[row], failed_by[row]
        if not (0 <= entry <= last <= failed and last < math.inf and failed > 0 and 1 <= count[row] < math.inf):
            raise ValueError("Each row needs 0 <= entry_age <= last_working <= failed_by, failed_by > 0, count >= 1.")
        if last > entry:
            oldest = max(oldest, last)
        first_failed_by = min(first_failed_by, failed)

    spans, intervals, exact = np.empty((count.size, 3)), np.empty((count.size, 3)), np.empty((count.size, 2))
    span_rows = interval_rows = exact_rows = 0
    exact_count = exact_log_sum = failure_count = suspension_count = 0.0
    truncated = False
    for row in range(count.size):
        entry, last, failed, units = entry_age[row], last_working[row], failed_by[row], count[row]
        log_last = log_ratio(last, oldest)
        if last > entry:
            spans[span_rows, 0] = log_last
            spans[span_rows, 1] = log_ratio(last, entry) if entry > 0 else math.inf
            spans[span_rows, 2] = units
            span_rows += 1
        if failed == last:
            exact[exact_rows, 0] = log_last
            exact[exact_rows, 1] = units
            exact_rows += 1
            exact_count += units
            exact_log_sum += units * log_last
        elif failed < math.inf:
            intervals[interval_rows, 0] = log_ratio(failed, oldest)
            intervals[interval_rows, 1] = log_ratio(failed, last)
            intervals[interval_rows, 2] = units
            interval_rows += 1
        if failed < math.inf:
            failure_count += units
        elif last > entry:
            suspension_count += units
        truncated = truncated or 0 < entry < last or 0 < entry == last < failed < math.inf
    return LogAges(
        spans[:span_rows],
        intervals[:interval_rows],
        exact[:exact_rows],
        exact_count,
        exact_log_sum,
        failure_count,
        suspension_count,
        oldest,
        first_failed_by,
        truncated,
    )
