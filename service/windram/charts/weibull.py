"""The Weibull probability plot, on which a Weibull life is a straight line."""

import math
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from windram.charts.chart import BLUE, INK, Chart, counted, empty_chart, footnote_of, titled
from windram.charts.labels import number, percent, tick
from windram.methods.lifedata.results import ReliabilityCurve
from windram.methods.lives import Weibull
from windram.model import FloatArray
from windram.schemas.life_data import WeibullFitResult

if TYPE_CHECKING:
    from matplotlib.artist import Artist

    from windram.charts.canvas import Canvas

# The most wanted first: one is left out where it would crowd an earlier one.
_PERCENT_TICKS = (10, 50, 90, 1, 99, 0.1, *(10.0**-power for power in range(2, 14)), 99.9, 20, 5, 2, 70, 30, 0.5, 0.2)


def weibull_chart(fit: WeibullFitResult) -> Chart:
    title, footnote = titled("Weibull probability plot", fit.basis), footnote_of(fit.basis, fit.warnings)
    if fit.life is None or fit.fitted_curve is None:
        return empty_chart(title, "No part has failed, so there is nothing to plot.", footnote)
    subtitle = (
        f"Shape {number(fit.life.shape)}, scale {number(fit.life.scale)} {fit.time_unit}; "
        f"{counted(fit.failure_count, 'failure')}, {counted(fit.suspension_count, 'suspension')}"
    )
    return Chart(title, subtitle, footnote, partial(_draw, fit, fit.life, fit.fitted_curve))


def _draw(fit: WeibullFitResult, life: Weibull, curve: ReliabilityCurve, canvas: "Canvas") -> None:
    (axes,) = canvas.panels(1)
    ages = np.log10(np.clip(curve.times, 1e-300, 1e300))
    line = life.shape * (ages - math.log10(life.scale)) * math.log(10)
    entries: list[tuple[Artist, str]] = [(axes.plot(ages, line, color=BLUE)[0], "Fitted life")]
    low, high = max(line[0], -30), min(line[-1], 2)
    if curve.lower and curve.upper:
        upper, lower = (_height(1 - np.array(bound)) for bound in (curve.lower, curve.upper))
        band = axes.fill_between(ages, lower, upper, color=BLUE, alpha=0.15, linewidth=0)
        entries.append((band, f"{percent(fit.confidence)} bounds"))
    if fit.probability_plot and fit.probability_plot.times:
        heights = _height(fit.probability_plot.failed_fractions)
        size = 5 if heights.size < 60 else 3
        (dots,) = axes.plot(np.log10(fit.probability_plot.times), heights, "o", color=INK, markersize=size, mew=0)
        entries.insert(0, (dots, "Failures"))
        low, high = max(low, heights.min() - 1.5), max(high, heights.max())
        low = min(low, heights.min())
    low, high = min(low, high - 1) - 0.3, high + 0.3

    youngest, oldest = ages[0], max(ages[-1], ages[0] + 1e-6)
    canvas.legend(entries)
    canvas.log_ticks(axes.xaxis, youngest, oldest, canvas.width // 100)
    percents = _spaced_percents(low, high, (high - low) * 20 / (canvas.height - 160))
    axes.set_yticks(_height(np.array(percents) / 100), [tick(value) for value in percents])
    axes.set(xlim=(youngest, oldest), ylim=(low, high), xlabel=f"Age ({fit.time_unit})", ylabel="Failed (%)")


def _height(failed: ArrayLike) -> FloatArray:
    heights: FloatArray = np.log(-np.log1p(-np.clip(failed, 1e-17, 1 - 1e-16)))
    return heights


def _spaced_percents(low: float, high: float, gap: float) -> list[float]:
    chosen: dict[float, float] = {}
    for value, height in zip(_PERCENT_TICKS, _height(np.array(_PERCENT_TICKS) / 100), strict=True):
        if low <= height <= high and all(abs(height - other) >= gap for other in chosen.values()):
            chosen[value] = height
    return sorted(chosen)
