"""What a turbine lost in each row of production that a stop or a derate touches.

The loss is (potential − actual power, at least 0) × the row's length. It is spread evenly over the row's stopped and
derated time, so that it counts once however many events overlap.
"""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

from windram.fleet.energy.intervals import BoolArray, Intervals
from windram.fleet.energy.operation import Operation
from windram.fleet.energy.power_curve import PowerCurve
from windram.fleet.energy.production import Production
from windram.fleet.energy.site import Site
from windram.model import FloatArray

# Where potential power comes from, in the order of preference.
Method = Literal["potential_power", "power_curve", "neighbours"]
METHODS: tuple[Method, ...] = get_args(Method)
_UNMEASURED = -1


@dataclass(frozen=True)
class Losses:
    """The rows whose potential power is known. Each array has a value for each."""

    rows: Intervals
    # The power lost while the turbine was stopped or derated.
    lost_kw: FloatArray
    # A place in `METHODS`.
    methods: NDArray[np.int8]
    # Without the actual power, only a stop's loss is known: it is all that the turbine could have made.
    has_power: BoolArray
    # The hours of running from which each method in use has learnt.
    learnt_hours: dict[Method, float]


def losses_of(site: Site, name: str) -> Losses:
    turbine = site.operation(name)
    rows, has_sound_wind = _rows_to_estimate(site, turbine)
    potential_kw = rows.potential_power_kw.astype(float)
    methods = np.where(np.isnan(potential_kw), _UNMEASURED, METHODS.index("potential_power")).astype(np.int8)
    learnt_hours: dict[Method, float] = {}

    def take(method: Method, wanted: BoolArray, estimates_kw: FloatArray, hours: float) -> None:
        potential_kw[wanted] = estimates_kw
        if (found := wanted & ~np.isnan(potential_kw)).any():
            methods[found], learnt_hours[method] = METHODS.index(method), hours

    if (wanted := (methods == _UNMEASURED) & has_sound_wind).any():
        curve = PowerCurve.of(turbine.production, turbine.is_running & turbine.has_sound_wind)
        take("power_curve", wanted, curve.power_at(rows.wind_speed[wanted]), curve.hours)
    if (wanted := methods == _UNMEASURED).any() and len(site.names) > 1:
        take("neighbours", wanted, *site.neighbours.power_of(name, rows.times[wanted]))

    measured = methods != _UNMEASURED
    rows, potential_kw = rows[measured], potential_kw[measured]
    has_power = ~np.isnan(rows.power_kw)
    shortfall_kw = (potential_kw - rows.power_kw) * (rows.times.lengths / turbine.setbacks.time_in(rows.times))
    lost_kw = np.maximum(np.where(has_power, shortfall_kw, potential_kw), 0)
    return Losses(rows.times, lost_kw, methods[measured], has_power, learnt_hours)


def _rows_to_estimate(site: Site, turbine: Operation) -> tuple[Production, BoolArray]:
    """The rows that a setback touches, and whether the wind speed of each can be believed.

    A turbine that is cut off sends no data. So a gap in its power is filled with rows if stops take up most of it.
    In any other gap the production is unknown too, and a loss there would have nothing to be set against.
    """
    production = turbine.production
    chosen, missing = turbine.is_set_back & turbine.has_power, Production.unknown()
    gaps = production.times[turbine.has_power].gaps(*site.extent)
    if len(production) and len(gaps := gaps[2 * turbine.stops.time_in(gaps) >= gaps.lengths]):
        chosen = chosen | (production.times.touched_by(gaps) & production.times.touched_by(turbine.stops))
        holes = production.times.gaps(*site.extent)
        steps = holes[holes.touched_by(gaps)].in_steps(production.usual_length)
        missing = Production.unknown(steps[steps.touched_by(turbine.stops) & site.in_period(steps)])
    places = np.flatnonzero(chosen & site.in_period(production.times))
    rows = production[places]
    needs_wind = (np.isnan(rows.potential_power_kw) & ~np.isnan(rows.wind_speed)).any()
    sound = rows.times[turbine.has_sound_wind[places]] if needs_wind else rows.times[:0]
    rows = Production.joined([rows, missing])
    return rows, rows.times.touched_by(sound)
