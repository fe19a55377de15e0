"""Cuts spans at the starts of a time zone's months or years."""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal, Self
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl

from windram.errors import LimitError
from windram.fleet.records import UTC_TIME
from windram.fleet.spans import ENDED_AT, STARTED_AT

MAX_TURBINE_PERIODS = 3_000_000


@dataclass(frozen=True)
class Calendar:
    """Consecutive months or years. There is one more boundary than there are labels."""

    labels: pl.Series
    boundaries: pl.Series

    @classmethod
    def over(cls, start: datetime, end: datetime, time_zone: str, unit: Literal["month", "year"] = "month") -> Self:
        zone, step = ZoneInfo(time_zone), 1 if unit == "month" else 12
        first = start.astimezone(zone)
        month = (first.year * 12 + first.month - 1) // step * step
        labels: list[str] = []
        # Where the clocks skip or repeat a midnight, this is still the first instant of the day.
        boundaries = [datetime(month // 12, month % 12 + 1, 1, tzinfo=zone).astimezone(UTC)]
        while boundaries[-1] <= end:
            labels.append(f"{month // 12}-{month % 12 + 1:02}" if unit == "month" else str(month // 12))
            month += step
            boundaries.append(datetime(month // 12, month % 12 + 1, 1, tzinfo=zone).astimezone(UTC))
        return cls(pl.Series(unit, labels, pl.Enum(labels)), pl.Series(boundaries, dtype=UTC_TIME))

    def label(self, times: pl.Series) -> pl.Series:
        return self.labels.gather(self._index(times, "right"))

    def cut(self, spans: pl.DataFrame) -> pl.DataFrame:
        """One piece for each period that a span touches, with the period's label and `is_first_piece`."""
        spans = spans.filter(STARTED_AT < ENDED_AT)
        first = self._index(spans["started_at"], "right")
        counts = self._index(spans["ended_at"], "left") - first + 1
        if (counts - 1).sum() > MAX_TURBINE_PERIODS:
            raise LimitError(
                f"The window holds more than {MAX_TURBINE_PERIODS:,} turbine-{self.labels.name}s. "
                "Shorten it with `start` and `end`, or choose fewer turbines."
            )
        rows = np.repeat(np.arange(spans.height), counts)
        place = np.arange(rows.size) - (counts.cumsum() - counts)[rows]
        period = first[rows] + place
        return spans[rows].with_columns(
            self.labels.gather(period),
            started_at=pl.max_horizontal(STARTED_AT, self.boundaries.gather(period)),
            ended_at=pl.min_horizontal(ENDED_AT, self.boundaries.gather(period + 1)),
            is_first_piece=pl.Series(place == 0),
        )

    def _index(self, times: pl.Series, side: Literal["left", "right"]) -> np.typing.NDArray[np.intp]:
        return np.searchsorted(self.boundaries.to_physical().to_numpy(), times.to_physical().to_numpy(), side) - 1
