"""Estimates a turbine's power from that of the turbines which ran meanwhile."""

from collections.abc import Mapping

import numpy as np

from windram.fleet.energy.intervals import BoolArray, Intervals
from windram.fleet.energy.operation import Operation
from windram.fleet.spans import MICROSECONDS_PER_HOUR
from windram.model import FloatArray

FEWEST_COMMON_ROWS = 36
# A turbine that makes nothing is stopped, not becalmed, if the others make this share of their top power.
_GOOD_WIND_SHARE = 0.25
_STEPS_AT_ONCE = 8192


class Neighbours:
    """The running power of a site's turbines on one grid of time, whose step is the shortest usual one.

    With r_j the energy of neighbour j over the turbine's own, in the steps in which both ran, the estimate is
    sum(P_j) / sum(r_j) over the neighbours that run. So it does not jump when a large or sheltered one stops.
    """

    def __init__(self, site: Mapping[str, Operation]) -> None:
        site = {name: turbine for name, turbine in site.items() if len(turbine.production)}
        self._site, self._places = site, {name: place for place, name in enumerate(site)}
        self._steps = _grid(site)
        self._power_kw = np.stack([_running_power(turbine, self._steps) for turbine in site.values()])
        self._is_unlogged_stop = self._stand_still_in_good_wind()
        self._power_kw[self._is_unlogged_stop] = np.nan
        # At [i, j], over the steps in which both ran: the sum of turbine i's power, and the number of steps.
        self._sums_kw, self._common_steps = np.zeros((2, len(site), len(site)))
        for first in range(0, len(self._steps), _STEPS_AT_ONCE):
            power, runs = self._running(slice(first, first + _STEPS_AT_ONCE))
            self._sums_kw += power @ runs.T
            self._common_steps += runs @ runs.T

    def power_of(self, name: str, rows: Intervals) -> tuple[FloatArray, float]:
        """The estimate for each row in kW, NaN where no neighbour ran; and the hours that the ratios stand on."""
        place, turbine, step = self._places[name], self._site[name], int(self._steps.lengths[0])
        own, theirs, common = self._sums_kw[place], self._sums_kw[:, place], self._common_steps[place] * step
        usable = (common >= FEWEST_COMMON_ROWS * turbine.production.usual_length) & (own > 0) & (theirs > 0)
        usable[place] = False
        needed = np.flatnonzero(self._steps.touched_by(rows))
        power, runs = self._running(needed)
        ratios = np.divide(theirs, own, out=np.zeros_like(own), where=usable) @ runs
        known = ratios > 0
        estimates = (usable @ power)[known] / ratios[known]
        if turbine.rating_kw:
            estimates = np.minimum(estimates, max(turbine.rating_kw, turbine.top_kw))
        steps = self._steps[needed[known]]
        time = steps.time_in(rows)
        means = np.divide(
            steps.integral(estimates, rows), time, out=np.full(len(rows), np.nan), where=2 * time >= rows.lengths
        )
        return means, float(np.max(common, initial=0, where=usable)) / MICROSECONDS_PER_HOUR

    def unlogged_stops(self, name: str) -> BoolArray:
        """The turbine's rows with no event and no power, while the others made much."""
        return self._site[name].production.times.touched_by(self._steps[self._is_unlogged_stop[self._places[name]]])

    def _running(self, steps: slice | np.typing.NDArray[np.intp]) -> tuple[FloatArray, FloatArray]:
        """The power, with 0 where a turbine did not run; and 1 where it did."""
        power = self._power_kw[:, steps]
        runs = ~np.isnan(power)
        return np.where(runs, power, 0).astype(float), runs.astype(float)

    def _stand_still_in_good_wind(self) -> BoolArray:
        shares, running = np.zeros((2, len(self._steps)), np.float32)
        for power, turbine in zip(self._power_kw, self._site.values(), strict=True):
            runs = ~np.isnan(power)
            np.add(shares, power / (turbine.top_kw or 1), out=shares, where=runs)
            running += runs
        still: BoolArray = (self._power_kw <= 0) & (running > 1) & (shares > _GOOD_WIND_SHARE * (running - 1))
        return still


def _grid(site: Mapping[str, Operation]) -> Intervals:
    productions = [turbine.production for turbine in site.values()]
    finest = min(productions, key=lambda production: production.usual_length)
    step = finest.usual_length
    start = min(int(production.times.starts[0]) for production in productions)
    start -= (start - int(finest.times.starts[len(finest) // 2])) % step
    starts = np.arange(start, max(production.times.ends[-1] for production in productions), step)
    return Intervals(starts, starts + step)


def _running_power(turbine: Operation, steps: Intervals) -> np.typing.NDArray[np.float32]:
    """That of the row in which the middle of each step lies; NaN where the turbine did not run."""
    times, middles = turbine.production.times, (steps.starts + steps.ends) // 2
    power = np.where(turbine.is_running, turbine.production.power_kw, np.nan)
    rows = np.minimum(np.searchsorted(times.ends, middles, "right"), len(times) - 1)
    return np.where((times.starts[rows] <= middles) & (middles < times.ends[rows]), power[rows], np.nan)
