"""Sums over stretches of time, which are counted in whole microseconds since 1970."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any, Self

import numpy as np
import polars as pl
from numpy.typing import NDArray

IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]

MICROSECONDS_PER_MINUTE = 60_000_000
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


@dataclass(frozen=True)
class Intervals:
    """Half-open intervals in the order of time, of which no two overlap."""

    starts: IntArray
    ends: IntArray

    @classmethod
    def of_spans(cls, spans: pl.DataFrame) -> Self:
        return cls(spans["started_at"].to_physical().to_numpy(), spans["ended_at"].to_physical().to_numpy())

    def __len__(self) -> int:
        return self.starts.size

    def __getitem__(self, chosen: IntArray | BoolArray | slice) -> Self:
        return type(self)(self.starts[chosen], self.ends[chosen])

    @property
    def lengths(self) -> IntArray:
        return self.ends - self.starts

    def integral(self, heights: NDArray[Any], over: "Intervals") -> NDArray[Any]:
        """For each of `over`, the area under a step function that has `heights` on these intervals and 0 between."""
        lengths = self.lengths
        before = np.concatenate([[0], np.cumsum(heights * lengths)])
        if not len(self):
            return np.zeros(len(over), before.dtype)

        def up_to(times: IntArray) -> NDArray[Any]:
            last = np.maximum(np.searchsorted(self.starts, times, "right") - 1, 0)
            area: NDArray[Any] = before[last] + heights[last] * np.clip(times - self.starts[last], 0, lengths[last])
            return area

        area: NDArray[Any] = up_to(over.ends) - up_to(over.starts)
        return area

    def time_in(self, others: "Intervals") -> IntArray:
        """How much of each of `others` these intervals fill."""
        return self.integral(np.ones(len(self), np.int64), others)

    def touched_by(self, others: "Intervals") -> BoolArray:
        """Which of these intervals share any time with one of `others`."""
        firsts = np.searchsorted(self.ends, others.starts, "right")
        beyond = np.searchsorted(self.starts, others.ends, "left")
        changes = np.bincount(firsts, minlength=len(self) + 1) - np.bincount(beyond, minlength=len(self) + 1)
        return np.cumsum(changes[:-1]) > 0

    def gaps(self, start: int, end: int) -> Self:
        """The time from `start` to `end` that these intervals, which lie within it, leave free."""
        gaps = type(self)(np.concatenate([[start], self.ends]), np.concatenate([self.starts, [end]]))
        return gaps[gaps.lengths > 0]

    def in_steps(self, step: int) -> Self:
        """Each interval cut into pieces of this length; its last piece may be shorter."""
        counts = -(-self.lengths // step)
        owners = np.repeat(np.arange(len(self)), counts)
        starts = self.starts[owners] + step * (np.arange(owners.size) - (np.cumsum(counts) - counts)[owners])
        return type(self)(starts, np.minimum(starts + step, self.ends[owners]))


def microseconds_of(time: datetime) -> int:
    return (time - _EPOCH) // timedelta(microseconds=1)


def time_of(microseconds: int) -> datetime:
    return _EPOCH + timedelta(microseconds=int(microseconds))
