"""Cuts spans at the starts of a time zone's days, months or years."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from typing import Literal, Self
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl

from windram.errors import LimitError
from windram.fleet.records import UTC_TIME
from windram.fleet.spans import ENDED_AT, STARTED_AT

MAX_TURBINE_PERIODS = 3_000_000

Period = Literal["day", "month", "year"]
# A period's label is that many characters of its first date, such as 2024-05. The shortest period comes first.
LABEL_LENGTHS: dict[Period, int] = {"day": 10, "month": 7, "year": 4}


def start_of_day(day: date, time_zone: str) -> datetime:
    """In UTC. Where the clocks skip or repeat a midnight, this is still the first instant of the day."""
    return datetime.combine(day, time(), ZoneInfo(time_zone)).astimezone(UTC)


def _first_date(day: date, unit: Period) -> date:
    return day if unit == "day" else day.replace(month=1 if unit == "year" else day.month, day=1)


@dataclass(frozen=True)
class Calendar:
    """Consecutive days, months or years. There is one more boundary than there are labels."""

    labels: pl.Series
    boundaries: pl.Series

    @classmethod
    def over(cls, start: datetime, end: datetime, time_zone: str, unit: Period = "month") -> Self:
        day = _first_date(start.astimezone(ZoneInfo(time_zone)).date(), unit)
        longest = timedelta(days={"day": 1, "month": 31, "year": 366}[unit])
        labels: list[str] = []
        boundaries = [start_of_day(day, time_zone)]
        while boundaries[-1] <= end:
            labels.append(day.isoformat()[: LABEL_LENGTHS[unit]])
            day = _first_date(day + longest, unit)
            boundaries.append(start_of_day(day, time_zone))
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
