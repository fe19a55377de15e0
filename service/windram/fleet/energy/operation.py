"""Sorts a turbine's rows of production by what it was doing, and by whether its anemometer can be believed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windram.fleet.energy.intervals import BoolArray, Intervals
from windram.fleet.energy.production import Production

# In m/s: above every turbine's cut-in speed, and below every cut-out speed.
GOOD_WIND = (6.0, 20.0)
# Of the turbine's top power.
_NO_POWER_SHARE, _REAL_POWER_SHARE = 0.001, 0.1
_FEWEST_FROZEN_ROWS = 3
_RARE_REPEATS = 0.005


@dataclass(frozen=True)
class Operation:
    """One turbine's production beside its timeline. Each mask has a value for each row of production."""

    production: Production
    in_service: Intervals
    stops: Intervals
    # The stops and the derates.
    setbacks: Intervals
    rating_kw: float | None = None

    @cached_property
    def has_power(self) -> BoolArray:
        return ~np.isnan(self.production.power_kw)

    @cached_property
    def top_kw(self) -> float:
        return float(np.max(self.production.power_kw, initial=0, where=self.has_power))

    @cached_property
    def is_set_back(self) -> BoolArray:
        return self.production.times.touched_by(self.setbacks)

    @cached_property
    def is_undisturbed(self) -> BoolArray:
        """The power is known, and the log has neither a stop nor a derate."""
        return self.has_power & ~self.is_set_back & self.production.times.touched_by(self.in_service)

    @cached_property
    def makes_nothing(self) -> BoolArray:
        return self.production.power_kw <= _NO_POWER_SHARE * self.top_kw

    @cached_property
    def makes_power(self) -> BoolArray:
        return self.production.power_kw > _REAL_POWER_SHARE * self.top_kw

    @cached_property
    def is_unlogged_stop(self) -> BoolArray:
        """No event, and yet no power where its own wind speed or potential power promises some."""
        _, wind, potential = self.production.readings
        good_wind = (wind >= GOOD_WIND[0]) & (wind <= GOOD_WIND[1])
        promising = np.where(np.isnan(potential), good_wind, potential > _REAL_POWER_SHARE * self.top_kw)
        return self.is_undisturbed & self.makes_nothing & promising

    @cached_property
    def is_running(self) -> BoolArray:
        """The rows that show what the turbine can make. Those of a calm are among them."""
        return self.is_undisturbed & ~self.is_unlogged_stop

    @cached_property
    def has_sound_wind(self) -> BoolArray:
        """The wind speed is above zero and not frozen.

        Frozen is one reading in more rows on end than nearly ever happens while the turbine makes power. So the test
        adapts to how finely the logger rounds.
        """
        wind = self.production.wind_speed
        if not wind.size:
            return np.zeros(0, bool)
        firsts = np.flatnonzero(np.concatenate([[True], wind[1:] != wind[:-1]]))
        repeats = np.diff(firsts, append=wind.size)
        usual = np.bincount(repeats[(self.is_running & ~self.makes_nothing & (wind > 0))[firsts]], minlength=1)
        most_usual = int(np.searchsorted(np.cumsum(usual), (1 - _RARE_REPEATS) * usual.sum()))
        frozen = np.repeat(repeats > max(most_usual, _FEWEST_FROZEN_ROWS - 1), repeats)
        return (wind > 0) & ~frozen
