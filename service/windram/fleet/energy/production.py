"""Rows of production: a turbine's mean power over an interval, with its wind speed and potential power."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl
from numpy.typing import NDArray

from windram.fleet.energy.intervals import MICROSECONDS_PER_MINUTE, BoolArray, IntArray, Intervals
from windram.fleet.records import UTC_TIME

SHORTEST_INTERVAL_MINUTES, LONGEST_INTERVAL_MINUTES = 5, 60
# Beyond these a reading is a logger's mark for "no value", such as 9999 m/s, or is in another unit.
MAX_POWER_KW, MAX_WIND_SPEED = 1e9, 100.0

# Seven digits are more than any meter gives. A reading that is not known is NaN here, and null in a frame.
Readings = NDArray[np.float32]
READINGS = ("power_kw", "wind_speed", "potential_power_kw")
PRODUCTION = pl.Schema(
    {"turbine": pl.String(), "started_at": UTC_TIME, "interval_minutes": pl.Int16()}
    | dict.fromkeys(READINGS, pl.Float32())
)


@dataclass(frozen=True)
class Production:
    """One turbine's rows."""

    times: Intervals
    power_kw: Readings
    # In metres a second.
    wind_speed: Readings
    potential_power_kw: Readings

    @classmethod
    def of_frame(cls, rows: pl.DataFrame) -> Self:
        """From the columns of `PRODUCTION`, in the order of time."""
        starts = rows["started_at"].to_physical().to_numpy()
        lengths = rows["interval_minutes"].to_numpy().astype(np.int64) * MICROSECONDS_PER_MINUTE
        return cls(Intervals(starts, starts + lengths), *(rows[name].to_numpy() for name in READINGS))

    @classmethod
    def unknown(cls, times: Intervals | None = None) -> Self:
        """Rows with no readings; by default no rows either."""
        times = times or Intervals(np.zeros(0, np.int64), np.zeros(0, np.int64))
        return cls(times, *(np.full(len(times), np.nan, np.float32) for _ in READINGS))

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """The rows of all parts, in the order of time. No two of them may overlap."""
        parts = [part for part in parts if len(part)]
        if len(parts) <= 1:
            return parts[0] if parts else cls.unknown()
        starts = np.concatenate([part.times.starts for part in parts])
        times = Intervals(starts, np.concatenate([part.times.ends for part in parts]))
        rows = cls(times, *map(np.concatenate, zip(*(part.readings for part in parts), strict=True)))
        return rows[np.argsort(starts, kind="stable")]

    def __len__(self) -> int:
        return len(self.times)

    def __getitem__(self, chosen: IntArray | BoolArray | slice) -> Self:
        return type(self)(self.times[chosen], *(column[chosen] for column in self.readings))

    @property
    def readings(self) -> tuple[Readings, Readings, Readings]:
        return self.power_kw, self.wind_speed, self.potential_power_kw

    @property
    def usual_length(self) -> int:
        """Of the rows, in microseconds."""
        return int(np.bincount(self.times.lengths // MICROSECONDS_PER_MINUTE).argmax()) * MICROSECONDS_PER_MINUTE

    def to_frame(self) -> pl.DataFrame:
        """The columns of `PRODUCTION`, without the turbine."""
        return pl.DataFrame(
            [
                pl.Series("started_at", self.times.starts).cast(UTC_TIME),
                pl.Series("interval_minutes", self.times.lengths // MICROSECONDS_PER_MINUTE).cast(pl.Int16),
                *(
                    pl.Series(name, column, nan_to_null=True)
                    for name, column in zip(READINGS, self.readings, strict=True)
                ),
            ]
        )


@dataclass(frozen=True)
class Overlay:
    """New rows laid over stored ones. The masks are of the new rows."""

    merged: Production
    added: BoolArray
    updated: BoolArray
    # Among the updated: those that replaced a stored reading, and did not merely fill in an unknown one.
    replacing: BoolArray


def overlay(stored: Production, new: Production) -> Overlay:
    """A new row for a stored interval keeps the readings that it lacks. Other stored rows that it overlaps go."""
    if not len(stored):
        return Overlay(new, np.ones(len(new), bool), np.zeros(len(new), bool), np.zeros(len(new), bool))
    twins = stored[np.minimum(np.searchsorted(stored.times.starts, new.times.starts), len(stored) - 1)]
    has_twin = (twins.times.starts == new.times.starts) & (twins.times.ends == new.times.ends)
    overlaps = new.times.touched_by(stored.times)
    replacing, filling, readings = overlaps & ~has_twin, np.zeros(len(new), bool), []
    for old, sent in zip(twins.readings, new.readings, strict=True):
        is_sent, was_known = ~np.isnan(sent), has_twin & ~np.isnan(old)
        replacing |= is_sent & was_known & (sent != old)
        filling |= is_sent & has_twin & ~was_known
        readings.append(np.where(was_known & ~is_sent, old, sent))
    kept = stored[~stored.times.touched_by(new.times)]
    return Overlay(
        Production.joined([kept, Production(new.times, *readings)]), ~overlaps, replacing | filling, replacing
    )
