"""Turbines that share their weather, with their production and their timeline over one period."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import polars as pl

from windram.fleet.energy.intervals import BoolArray, Intervals, microseconds_of
from windram.fleet.energy.neighbours import Neighbours
from windram.fleet.energy.operation import Operation
from windram.fleet.energy.power_curve import PowerCurve
from windram.fleet.energy.production import Production
from windram.fleet.spans import Window
from windram.fleet.timeline import IS_DOWN, IS_SETBACK, Timeline


class Site:
    """A turbine's production is loaded when it is first needed.

    `period` holds the rows that figures are wanted of. All rows, which lie within `extent`, teach the estimates.
    """

    def __init__(
        self,
        turbines: pl.DataFrame,
        timeline: Timeline,
        load: Callable[[str], Production],
        period: Window,
        extent: Window,
    ) -> None:
        assert period.start and extent.start
        self.timeline = timeline
        self.names: list[str] = turbines["name"].to_list()
        self.extent = microseconds_of(extent.start), microseconds_of(extent.end)
        self._period = microseconds_of(period.start), microseconds_of(period.end)
        self._ratings_kw = dict(zip(self.names, turbines["rating_mw"] * 1000, strict=True))
        self._load = load
        self._operations: dict[str, Operation] = {}
        spans = timeline.spans.select("turbine", "started_at", "ended_at", is_stop=IS_DOWN, is_setback=IS_SETBACK)
        self._spans = {name: part for (name,), part in spans.partition_by("turbine", as_dict=True).items()}
        self._no_spans = spans.clear()

    def operation(self, name: str) -> Operation:
        if name not in self._operations:
            spans = self._spans.get(name, self._no_spans)
            times = Intervals.of_spans(spans)
            stops, setbacks = times[spans["is_stop"].to_numpy()], times[spans["is_setback"].to_numpy()]
            service = Intervals(times.starts[:1], times.ends[-1:])
            self._operations[name] = Operation(self._load(name), service, stops, setbacks, self._ratings_kw[name])
        return self._operations[name]

    @cached_property
    def neighbours(self) -> Neighbours:
        return Neighbours({name: self.operation(name) for name in self.names})

    def in_period(self, rows: Intervals) -> BoolArray:
        return (self._period[0] <= rows.starts) & (rows.starts < self._period[1])

    def power_curve(self, name: str, window: Window) -> PowerCurve:
        """From the period's rows that start in the window."""
        turbine = self.operation(name)
        times = turbine.production.times
        assert window.start
        in_window = (microseconds_of(window.start) <= times.starts) & (times.starts < microseconds_of(window.end))
        chosen = turbine.is_running & turbine.has_sound_wind & self.in_period(times) & in_window
        return PowerCurve.of(turbine.production, chosen)

    def unlogged_stops(self, name: str) -> BoolArray:
        """The rows with no event and no power in good wind. Without a wind speed, the neighbours tell what is good."""
        turbine = self.operation(name)
        _, wind, potential = turbine.production.readings
        unexplained = turbine.is_running & turbine.makes_nothing & ~(wind > 0) & np.isnan(potential)
        if len(self.names) == 1 or not unexplained.any():
            return turbine.is_unlogged_stop
        return turbine.is_unlogged_stop | (unexplained & self.neighbours.unlogged_stops(name))
