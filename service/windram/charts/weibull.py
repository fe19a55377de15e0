"""The Weibull probability plot, on which a Weibull life is a straight line."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from windram.charts.chart import Chart, counted, empty_chart, footnote_of, titled
from windram.charts.colours import BLUE, INK, MUTED, PALETTE
from windram.charts.labels import number, percent, tick
from windram.methods.lifedata.models.families import FAMILIES
from windram.methods.lifedata.models.results import GroupFit
from windram.methods.lifedata.results import ProbabilityPlot, ReliabilityCurve
from windram.methods.lives import Life
from windram.model import FloatArray
from windram.schemas.life_data import LifeFitResult, WeibullFitResult

if TYPE_CHECKING:
    from matplotlib.artist import Artist

    from windram.charts.canvas import Canvas

# The most wanted first: one is left out where it would crowd an earlier one.
_PERCENT_TICKS = (10, 50, 90, 1, 99, 0.1, *(10.0**-power for power in range(2, 14)), 99.9, 20, 5, 2, 70, 30, 0.5, 0.2)
_LINE_POINTS = 200


@dataclass(frozen=True)
class _Series:
    """A life's line, the failures' points, or both in one colour."""

    label: str
    colour: str
    life: Life | None = None
    points: ProbabilityPlot | None = None
    dashed: bool = False
    named_if_empty: bool = False


def weibull_chart(fit: WeibullFitResult, models: LifeFitResult | None = None) -> Chart:
    """With `models`, it also draws the groups where they differ, or else a life that fits better than a Weibull."""
    title, footnote = titled("Weibull probability plot", fit.basis), footnote_of(fit.basis, fit.warnings)
    if fit.life is None or fit.fitted_curve is None:
        return empty_chart(title, "No part has failed, so there is nothing to plot.", footnote)
    counts = f"{counted(fit.failure_count, 'failure')}, {counted(fit.suspension_count, 'suspension')}"
    weibull = f"{number(fit.life.shape)}, scale {number(fit.life.scale)} {fit.time_unit}"
    straight = _Series("Single Weibull life", MUTED, fit.life, dashed=True)
    band: ReliabilityCurve | None = None
    if models and models.groups_differ:
        drawn = sorted(models.groups, key=lambda group: -group.failure_count)[: len(PALETTE)]
        shown = f", of which the {len(drawn)} with most failures are drawn" if len(drawn) < len(models.groups) else ""
        subtitle = f"The {len(models.groups)} groups differ{shown}; {counts}"
        series = [*map(_group_series, sorted(drawn, key=lambda group: group.name), PALETTE), straight]
    elif models and models.life and models.model and models.model not in ("weibull", "exponential"):
        name = FAMILIES[models.model].title
        subtitle, band = f"The data show {name}; {counts}", models.fitted_curve
        failures = _Series("Failures", INK, points=models.probability_plot)
        series = [_Series(name[0].upper() + name[1:], BLUE, models.life), straight, failures]
    else:
        subtitle, band = f"Shape {weibull}; {counts}", fit.fitted_curve
        series = [_Series("Fitted life", BLUE, fit.life), _Series("Failures", INK, points=fit.probability_plot)]
    return Chart(title, subtitle, footnote, partial(_draw, fit, (band or fit.fitted_curve).times, series, band))


def _group_series(group: GroupFit, colour: str) -> _Series:
    return _Series(
        f"{group.name} ({counted(group.failure_count, 'failure')})",
        colour,
        group.life,
        group.probability_plot,
        named_if_empty=True,
    )


def _draw(
    fit: WeibullFitResult, times: list[float], series: list[_Series], band: ReliabilityCurve | None, canvas: "Canvas"
) -> None:
    (axes,) = canvas.panels(1)
    ages = np.log10(np.clip(times, 1e-300, 1e300))
    youngest, oldest = ages[0], max(ages[-1], ages[0] + 1e-6)
    grid = np.linspace(youngest, oldest, _LINE_POINTS)
    entries: list[tuple[Artist, str]] = []
    lines, dots = [], []
    for one in series:
        handle = None
        if one.life:
            lines.append(np.log(np.clip(one.life.cumulative_hazard(10**grid), 1e-300, 1e300)))
            (handle,) = axes.plot(grid, lines[-1], "--" if one.dashed else "-", color=one.colour)
        if one.points and one.points.times:
            dots.append(_height(one.points.failed_fractions))
            size = 5 if fit.failure_count < 60 else 3
            (handle,) = axes.plot(
                np.log10(one.points.times), dots[-1], "o", color=one.colour, markersize=size, mew=0, zorder=3
            )
        if handle or one.named_if_empty:
            entries.append((handle or axes.plot([], [], " ")[0], one.label))
    if band and band.lower and band.upper:
        upper, lower = (_height(1 - np.array(bound)) for bound in (band.lower, band.upper))
        area = axes.fill_between(ages, lower, upper, color=BLUE, alpha=0.15, linewidth=0)
        entries.append((area, f"{percent(fit.confidence)} bounds"))

    low, high = max(np.min(lines), -30), min(np.max(lines), 2)
    if dots:
        heights = np.concatenate(dots)
        low, high = min(max(low, heights.min() - 1.5), heights.min()), max(high, heights.max())
    low, high = min(low, high - 1) - 0.3, high + 0.3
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
