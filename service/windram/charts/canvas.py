"""The figure that a chart draws on. It loads matplotlib, so charts import it only for their annotations."""

import bisect
import math
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator

from windram.charts.colours import MUTED
from windram.charts.labels import plain, tick
from windram.model import FloatArray

_PIXELS_PER_INCH = 96
_MARGIN, _HEADER, _LINE, _ROW = 16, 58, 20, 21
TEXT_POINTS = 9
_ROUND_STEPS = (1, 2, 5, 10)
_LEADING_DIGITS = ((1, 1.5, 2, 3, 4, 5, 7), (1, 2, 5))


class Canvas:
    """A figure of a fixed size. Lengths are in pixels. Users' text goes through `fit`."""

    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self._layout = ConstrainedLayoutEngine(wspace=0.05)
        self.figure = Figure(
            (width / _PIXELS_PER_INCH, height / _PIXELS_PER_INCH), _PIXELS_PER_INCH, layout=self._layout
        )
        self._header = _HEADER

    @property
    def room_for_rows(self) -> int:
        return (self.height - self._header - 5 * _LINE) // _ROW

    def panels(self, count: int) -> list[Axes]:
        """Side by side."""
        panels = list(self.figure.subplots(1, count, squeeze=False)[0])
        for axes in panels:
            axes.xaxis.set_major_locator(MaxNLocator(min(max(self.width // count // 75, 3), 10), steps=_ROUND_STEPS))
            axes.yaxis.set_major_locator(MaxNLocator(min(self.height // 55, 10), steps=_ROUND_STEPS))
            axes.xaxis.set_major_formatter(tick)
            axes.yaxis.set_major_formatter(tick)
        return panels

    def rows(self, labels: Sequence[str]) -> Axes:
        """A panel with a row at 0, 1 and so on for each label, from the top."""
        (axes,) = self.panels(1)
        axes.set_yticks(range(len(labels)), [self.fit(label, 0.34 * self.width) for label in labels])
        axes.set_ylim(max(len(labels), self.room_for_rows / 2) - 0.4, -0.6)
        axes.yaxis.grid(False)
        axes.locator_params("x", nbins=min(self.width // 130, 10))
        return axes

    def figures_beside(self, axes: Axes, heading: str, figures: Sequence[str]) -> None:
        """A column to the right of `rows`."""
        column = axes.secondary_yaxis("right")
        column.set_ticks(range(len(figures)), figures)
        column.spines["right"].set_visible(False)
        axes.annotate(heading, (1, 1), (5, 2), xycoords="axes fraction", textcoords="offset points", color=MUTED)

    def legend(self, entries: Sequence[tuple[Artist, str]]) -> None:
        """Under the subtitle, in as many lines as it takes."""
        room = self.width - 2 * _MARGIN
        labels = [self.fit(label, room / 2 - 45) for _, label in entries]
        widths = [_width(label, TEXT_POINTS) + 45 for label in labels]
        columns = len(labels) if sum(widths) <= room else max(int(room // max(widths)), 1)
        self.figure.legend(
            [handle for handle, _ in entries],
            labels,
            loc="upper left",
            bbox_to_anchor=(_MARGIN / self.width, 1 - self._header / self.height),
            ncols=columns,
            frameon=False,
            borderpad=0,
            borderaxespad=0,
            handlelength=1.4,
            columnspacing=1.5,
        )
        self._header += _LINE * math.ceil(len(labels) / columns)

    @staticmethod
    def round_values(low: float, high: float, most: int) -> FloatArray:
        """Evenly spaced, from at most `low` to at least `high`."""
        return np.asarray(MaxNLocator(most, steps=_ROUND_STEPS).tick_values(low, high))

    def log_ticks(self, axis: Axis, low: float, high: float, most: int) -> None:
        """For an axis on which logarithms to base 10 are plotted: that holds any range of floats."""
        if high - low < 0.7:
            decade = 10.0 ** math.floor(low)
            values = self.round_values(10**low / decade, 10**high / decade, most) * decade
        else:
            leading = next((each for each in _LEADING_DIGITS if len(each) * (high - low) <= most + 1), (1,))
            stride = math.ceil((high - low) / most)
            decades = np.arange(math.floor(low / stride) * stride, high + 1e-9, stride)
            values = np.outer(10.0**decades, leading).ravel()
        values = values[values > 0]
        values = values[(np.log10(values) >= low - 1e-12) & (np.log10(values) <= high + 1e-12)]
        axis.set_ticks(np.log10(values), [tick(value) for value in values])

    def say(self, message: str) -> None:
        lines = textwrap.fill(plain(message), self.width // 10)
        self.figure.text(0.5, 0.48, lines, ha="center", va="center", color=MUTED, size=11, linespacing=1.6)

    def fit(self, text: str, room: float, points: float = TEXT_POINTS, weight: str = "normal") -> str:
        """The text as one plain line, cut short where it would not fit."""
        text = plain(text)
        if _width(text, points, weight) <= room:
            return text
        fitting = bisect.bisect(range(len(text)), room, key=lambda end: _width(text[:end] + "…", points, weight))
        return text[: max(fitting - 1, 0)].rstrip() + "…"

    def upright(self, label: str) -> str:
        """An axis label, in as many lines as the height needs."""
        return textwrap.fill(label, (self.height - 150) // 7)

    def frame(self, title: str, subtitle: str, footnote: str) -> None:
        """Add the texts around the panels, which get the room that is left."""
        room = self.width - 2 * _MARGIN
        notes = textwrap.wrap(plain(footnote), int(room / 5.6), max_lines=2, placeholder="…")
        footer = 6 + 14 * len(notes)
        self._write(self.fit(title, room, 12, "bold"), 28, size=12, weight="bold")
        self._write(self.fit(subtitle, room), 47, color=MUTED)
        for line, note in enumerate(notes):
            self._write(self.fit(note, room, 7.5), self.height - footer + 10 + 14 * line, size=7.5, color=MUTED)
        side, bottom, top = (_MARGIN - 4) / self.width, (footer + 4) / self.height, 1 - self._header / self.height
        self._layout.set(rect=(side, bottom, 1 - 2 * side, top - bottom))

    def _write(self, text: str, baseline: int, **style: Any) -> None:
        self.figure.text(_MARGIN / self.width, 1 - baseline / self.height, text, **style)


def _width(text: str, points: float, weight: str = "normal") -> float:
    font = FontProperties(size=points, weight=weight)
    return float(text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]) * _PIXELS_PER_INCH / 72
