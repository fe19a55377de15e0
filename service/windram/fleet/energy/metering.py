"""Puts the energy made and lost beside each span of a site's timeline, and notes what casts doubt on it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from windram.fleet.energy.intervals import Intervals
from windram.fleet.energy.losses import METHODS, Losses, losses_of
from windram.fleet.energy.site import Site
from windram.fleet.record_warnings import name_some
from windram.fleet.spans import MICROSECONDS_PER_HOUR
from windram.fleet.timeline import IS_DOWN, IS_SETBACK
from windram.model import Caveat, FloatArray

LOST_BY_METHOD = [f"lost_mwh_by_{method}" for method in METHODS]
LOST_MWH = pl.sum_horizontal(LOST_BY_METHOD)
# `metered` is the time for which the power is known, and `measured` that for which the loss is; in microseconds.
ENERGY_FIGURES = ["produced_mwh", "metered", *LOST_BY_METHOD, "measured"]

_KW_MICROSECONDS_PER_MWH = 1000.0 * MICROSECONDS_PER_HOUR
_HOURS_PER_WEEK = 168
# Less than this is the odd row in which a turbine starts up, or a meter lags.
_NOTABLE_HOURS, _NOTABLE_SHARE = 0.5, 0.1


@dataclass
class EnergyChecks:
    """What disagrees between production and the log, in hours by turbine, and which estimates stand on little."""

    unlogged_stop_hours: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))
    producing_stop_hours: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))
    checked_stop_hours: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))
    barely_learnt: dict[str, float] = field(default_factory=dict)

    def warnings(self) -> Iterator[Caveat]:
        if idle := {name: hours for name, hours in self.unlogged_stop_hours.items() if hours >= _NOTABLE_HOURS}:
            yield Caveat(
                code="zero_power_without_event",
                message=f"For {sum(idle.values()):,.1f} hours, {name_some(list(idle))} made no power in good wind, "
                "with no stop in the log. That loss is not counted. Import the missing events.",
            )
        if busy := {
            name: hours
            for name, hours in self.producing_stop_hours.items()
            if hours >= max(_NOTABLE_HOURS, _NOTABLE_SHARE * self.checked_stop_hours[name])
        }:
            yield Caveat(
                code="power_during_stops",
                message=f"For {sum(busy.values()):,.1f} hours, {name_some(list(busy))} made power while the log says "
                "stopped. If the two files' clocks differ, losses are too low: check `time_zone` and `times_mark` of "
                "the imports, and the events that have no end.",
            )
        if self.barely_learnt:
            yield Caveat(
                code="little_running_data",
                message=f"The potential power of {name_some(list(self.barely_learnt))} was learnt from less than a "
                f"week of running, {min(self.barely_learnt.values()):,.1f} hours at the least. Import more production.",
            )


def with_energy(site: Site, spans: pl.DataFrame, checks: EnergyChecks) -> pl.DataFrame:
    """`spans`, which are parts of the site's timeline in its order, with the columns `ENERGY_FIGURES`."""
    times = Intervals.of_spans(spans)
    is_stop, is_setback = (spans.select(kind).to_series().to_numpy() for kind in (IS_DOWN, IS_SETBACK))
    figures = np.zeros((len(ENERGY_FIGURES), spans.height))
    first = 0
    for count, name in spans["turbine"].rle().struct.unnest().iter_rows():
        own, first = slice(first, first + count), first + count
        turbine = site.operation(name)
        metered = turbine.production[turbine.has_power & site.in_period(turbine.production.times)]
        figures[0, own] = metered.times.integral(metered.power_kw.astype(float), times[own]) / _KW_MICROSECONDS_PER_MWH
        figures[1, own] = metered.times.time_in(times[own])
        _check_against_log(site, name, times[own], checks)
        if is_setback[own].any():
            losses = losses_of(site, name)
            stops, derates = np.flatnonzero(is_stop[own]), np.flatnonzero(is_setback[own] & ~is_stop[own])
            figures[2:, own.start + stops] = _lost_in(times[own][stops], losses, np.ones(len(losses.rows), bool))
            figures[2:, own.start + derates] = _lost_in(times[own][derates], losses, losses.has_power)
            for method, hours in losses.learnt_hours.items():
                if hours < _HOURS_PER_WEEK and figures[2 + METHODS.index(method), own].any():
                    checks.barely_learnt[name] = min(hours, checks.barely_learnt.get(name, hours))
    return spans.with_columns(pl.Series(name, column) for name, column in zip(ENERGY_FIGURES, figures, strict=True))


def _lost_in(spans: Intervals, losses: Losses, usable: np.typing.NDArray[np.bool_]) -> FloatArray:
    """The MWh that each method found in each span, and then the span's measured time."""
    lost = np.zeros((len(METHODS) + 1, len(spans)))
    for place in np.unique(losses.methods) if len(spans) else ():
        rows = usable & (losses.methods == place)
        lost[place] = losses.rows[rows].integral(losses.lost_kw[rows], spans) / _KW_MICROSECONDS_PER_MWH
    lost[-1] = losses.rows[usable].time_in(spans)
    return lost


def _check_against_log(site: Site, name: str, spans: Intervals, checks: EnergyChecks) -> None:
    turbine, window = site.operation(name), Intervals(spans.starts[:1], spans.ends[-1:])
    times = turbine.production.times
    in_period = site.in_period(times)

    def hours_of(rows: Intervals) -> float:
        return float(rows.time_in(window).sum()) / MICROSECONDS_PER_HOUR

    checks.unlogged_stop_hours[name] += hours_of(times[site.unlogged_stops(name) & in_period])
    touched = np.flatnonzero(turbine.is_set_back & turbine.has_power & in_period)
    stopped = touched[turbine.stops.time_in(times[touched]) == times[touched].lengths]
    checks.checked_stop_hours[name] += hours_of(times[stopped])
    checks.producing_stop_hours[name] += hours_of(times[stopped[turbine.makes_power[stopped]]])
