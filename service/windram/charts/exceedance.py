"""Exceedance curves: the chance that a total reaches each amount."""

import math
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from windram.charts.chart import Chart, counted, empty_chart, footnote_of, titled
from windram.charts.colours import BLUE, INK, MUTED
from windram.charts.labels import number, percent
from windram.methods.system.results import Exceedance
from windram.model import Bounds, FloatArray
from windram.schemas.charts import RiskTotal
from windram.schemas.system import SystemRiskResult

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

    from windram.charts.canvas import Canvas

_RAREST = 1e-4
_AXES: dict[RiskTotal, str] = {
    "downtime_hours": "Downtime (turbine-hours)",
    "cost": "Cost (currency)",
    "failures": "Failures (number)",
}


@dataclass(frozen=True)
class _Panel:
    label: str
    mean: float
    curve: list[Exceedance]
    asked: list[Exceedance]


def exceedance_chart(risk: SystemRiskResult, total: RiskTotal | None = None) -> Chart:
    """By default the downtime and the cost, or the failures where the components have neither."""
    title, footnote = titled("Exceedance curves", risk.basis), footnote_of(risk.basis, risk.warnings)
    panels: dict[RiskTotal, _Panel] = {
        name: _Panel(_AXES[name], amounts.mean, amounts.curve, amounts.exceedance)
        for name in _AXES
        if name != "failures" and total in (None, name) and (amounts := getattr(risk, name))
    }
    if total == "failures" or not (total or panels):
        panels["failures"] = _Panel(_AXES["failures"], risk.failures.mean, _count_curve(risk.failures.at_least), [])
    if not panels:
        return empty_chart(title, f"No component has a `{total}`.", footnote)
    if not any(panel.mean for panel in panels.values()):
        return empty_chart(title, "The total is zero for certain, so there is no risk to plot.", footnote)
    visible = [panel for panel in panels.values() if any(at.threshold and at.probability for at in panel.curve)]
    if not visible:
        chance = percent(math.fsum(risk.failures.at_least[1:2]))
        return empty_chart(title, f"A loss is too rare to plot. The chance of any failure is {chance}.", footnote)
    years = f"{number(risk.horizon_years)} year{'' if risk.horizon_years == 1 else 's'}"
    subtitle = f"Chance of at least each total, for {counted(risk.turbines, 'turbine')} over {years}"
    return Chart(title, subtitle, footnote, partial(_draw, visible))


def _count_curve(at_least: list[float]) -> list[Exceedance]:
    chances = np.array(at_least)
    last = min(int((chances >= _RAREST).sum()), chances.size - 1)
    return [
        Exceedance(threshold=count, probability=chances[count], bounds=Bounds(lower=None, upper=None))
        for count in np.unique(np.linspace(0, last, 2000).round().astype(int)).tolist()
    ]


def _draw(panels: list[_Panel], canvas: "Canvas") -> None:
    entries: dict[str, Artist] = {}
    all_axes = canvas.panels(len(panels))
    chances = [point.probability for panel in panels for point in panel.curve if 0 < point.probability < 1]
    # A rare first failure must still show.
    low = math.floor(_log_percent(max(min(chances, default=0.1), _RAREST * max(chances, default=1))) + 0.3) - 0.3
    low = min(low, 0.7)
    for axes, panel in zip(all_axes, panels, strict=True):
        entries |= _draw_panel(axes, panel)
        canvas.log_ticks(axes.yaxis, low, 2, min(canvas.height // 50, 7))
        axes.set_ylim(low, 2 + (2 - low) / 40)
    all_axes[0].set_ylabel("Probability (%)")
    canvas.legend([(handle, label) for label, handle in entries.items()])


def _draw_panel(axes: "Axes", panel: _Panel) -> dict[str, "Artist"]:
    amounts = [point.threshold for point in panel.curve]
    chances = _log_percent([point.probability for point in panel.curve])
    entries: dict[str, Artist] = {"At least": axes.step(amounts, chances, where="pre", color=BLUE)[0]}
    lower, upper = zip(*((point.bounds.lower or 0, point.bounds.upper or 0) for point in panel.curve), strict=True)
    if not np.allclose(lower, upper, rtol=0.02, atol=0):
        edges = _log_percent(lower), _log_percent(upper)
        entries["Bounds"] = axes.fill_between(amounts, *edges, step="pre", color=BLUE, alpha=0.15, linewidth=0)
    entries["Mean"] = axes.axvline(panel.mean, color=MUTED, linestyle="--", linewidth=1)
    if panel.asked:
        asked = [point.threshold for point in panel.asked], _log_percent([point.probability for point in panel.asked])
        entries["Thresholds asked for"] = axes.plot(*asked, "o", color=INK, markersize=4)[0]
    axes.set(xlim=(0, max(amounts[-1], panel.mean) * 1.02 or 1), xlabel=panel.label, title=f"Mean {number(panel.mean)}")
    return entries


def _log_percent(probability: ArrayLike) -> FloatArray:
    logs: FloatArray = np.log10(np.maximum(probability, 1e-300)) + 2
    return logs
