"""A turbine's measured power curve, by the method of bins: its mean power in each half metre a second of wind."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from windram.fleet.energy.intervals import BoolArray
from windram.fleet.energy.production import MAX_WIND_SPEED, Production, Readings
from windram.fleet.spans import MICROSECONDS_PER_HOUR
from windram.model import FloatArray

BIN_WIDTH = 0.5
FEWEST_ROWS_IN_A_BIN = 3
# In m/s: how far the curve is drawn across empty bins, and the usual cut-out speed.
_WIDEST_HOLE, _CUT_OUT = 3.0, 25.0
# The curve has reached its plateau once it rises by less than this share over its last metre a second.
_FLAT_SHARE = 0.03
_BIN_COUNT = int(MAX_WIND_SPEED / BIN_WIDTH) + 1


@dataclass(frozen=True)
class PowerCurve:
    """Sums for each bin, so that the curves of several periods add up."""

    rows: FloatArray
    wind_sums: FloatArray
    power_sums_kw: FloatArray
    hours: float

    @classmethod
    def of(cls, production: Production, chosen: BoolArray) -> Self:
        wind, power = production.wind_speed[chosen], production.power_kw[chosen]
        bins = (wind / BIN_WIDTH + 0.5).astype(np.intp)
        rows, winds, powers = (np.bincount(bins, each, _BIN_COUNT).astype(float) for each in (None, wind, power))
        return cls(rows, winds, powers, hours=float(production.times.lengths[chosen].sum()) / MICROSECONDS_PER_HOUR)

    def __add__(self, other: Self) -> Self:
        return type(self)(
            self.rows + other.rows,
            self.wind_sums + other.wind_sums,
            self.power_sums_kw + other.power_sums_kw,
            self.hours + other.hours,
        )

    @cached_property
    def points(self) -> tuple[FloatArray, FloatArray]:
        """The mean wind speed and the mean power (kW) of each bin that has rows enough."""
        filled = self.rows >= FEWEST_ROWS_IN_A_BIN
        return self.wind_sums[filled] / self.rows[filled], self.power_sums_kw[filled] / self.rows[filled]

    def power_at(self, wind_speed: Readings) -> FloatArray:
        """In kW; NaN at speeds at which the turbine was not seen to run.

        Only an end that is flat is drawn on: that of no power down to a calm, and the plateau up to the cut-out speed.
        """
        speeds, powers = self.points
        if not speeds.size:
            return np.full(wind_speed.size, np.nan)
        above = np.minimum(np.searchsorted(speeds, wind_speed), speeds.size - 1)
        lower, upper = speeds[np.maximum(above - 1, 0)], speeds[above]
        known = np.minimum(np.abs(wind_speed - lower), np.abs(wind_speed - upper)) <= BIN_WIDTH / 2
        known |= (lower <= wind_speed) & (wind_speed <= upper) & (upper - lower <= _WIDEST_HOLE)
        flat = _FLAT_SHARE * powers.max()
        if powers[0] <= flat:
            known |= wind_speed < speeds[0]
        if speeds[-1] - speeds[0] >= 1 and abs(powers[-1] - np.interp(speeds[-1] - 1, speeds, powers)) < flat:
            known |= (speeds[-1] < wind_speed) & (wind_speed <= _CUT_OUT)
        return np.where(known, np.interp(wind_speed, speeds, powers), np.nan)

    def share_of(self, usual: "PowerCurve") -> float:
        """The energy that it made, over what the `usual` curve would have made in the same wind; 1 if that is none."""
        usual_kw = np.divide(usual.power_sums_kw, usual.rows, out=np.zeros(_BIN_COUNT), where=usual.rows > 0)
        expected = float(self.rows @ usual_kw)
        return float(self.power_sums_kw.sum()) / expected if expected > 0 else 1.0
