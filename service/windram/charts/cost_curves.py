"""How a strategy's cost changes with its parameters."""

from collections import defaultdict
from functools import partial
from typing import TYPE_CHECKING, Literal

import numpy as np

from windram.charts.chart import Chart, empty_chart
from windram.charts.colours import BLUE, INK, MUTED, PALETTE
from windram.charts.labels import number, tick, words
from windram.charts.strategies import NO_STRATEGIES, Priced, footnote_of_priced, rate_label
from windram.errors import InvalidInputError
from windram.methods.maintenance.results import CostCurve, CostSurface, ParameterAxis, StrategyResult
from windram.schemas.charts import CostCurveOptions

if TYPE_CHECKING:
    from matplotlib.artist import Artist

    from windram.charts.canvas import Canvas

# Costs soar where work is very frequent, and would flatten the part that matters.
_HIGHEST_OVER_CHOSEN = 2


def cost_curves_chart(priced: Priced, options: CostCurveOptions) -> Chart:
    footnote = footnote_of_priced(priced)
    if not priced.strategies:
        return empty_chart("Cost curves", NO_STRATEGIES, footnote)
    row = _chosen_strategy(priced, options)
    title = f"Cost {'surface' if options.surface else 'curves'}: {words(row.name).lower()}"
    subtitle = f"The chosen policy costs {number(row.cost_rate, 4)}; parameters not on an axis stay as chosen"
    if options.surface and row.surface and min(np.shape(row.surface.cost_rates)) > 1:
        return Chart(title, subtitle, footnote, partial(_draw_surface, row.surface, rate_label(priced)))
    if options.surface or not row.curves:
        return empty_chart(title, "This strategy has no parameters whose cost can be plotted so.", footnote)

    components = list(dict.fromkeys(curve.component for curve in row.curves if curve.component))
    if options.component and options.component not in components:
        detail = f"`{row.name}` has no curve of the component {options.component!r}."
        raise InvalidInputError("unknown_component", detail, pointer="/component")
    shown = [options.component] if options.component else components[: len(PALETTE)]
    if len(shown) < len(components):
        footnote = f"Showing {len(shown)} of {len(components)} components; `component` chooses one. {footnote}"
    curves = [curve for curve in row.curves if curve.component in (None, *shown)]
    return Chart(title, subtitle, footnote, partial(_draw_curves, curves, shown, rate_label(priced)))


def _chosen_strategy(priced: Priced, options: CostCurveOptions) -> StrategyResult:
    rows = [row for row in priced.strategies if options.strategy in (None, row.name)]
    if not rows:
        names = ", ".join(dict.fromkeys(row.name for row in priced.strategies))
        detail = f"No strategy {options.strategy!r} was priced. There are {names}."
        raise InvalidInputError("unknown_strategy", detail, pointer="/strategy")
    plottable = [row for row in rows if (row.surface if options.surface else row.curves)]
    return min(plottable or rows, key=lambda row: (not row.is_best, not row.competes, row.cost_rate))


def _label(axis: ParameterAxis) -> str:
    return f"{words(axis.parameter)} ({axis.unit or 'ratio'})"


def _draw_curves(curves: list[CostCurve], components: list[str], cost_label: str, canvas: "Canvas") -> None:
    by_parameter: dict[str, list[CostCurve]] = defaultdict(list)
    for curve in curves:
        by_parameter[_label(curve)].append(curve)
    panels = canvas.panels(len(by_parameter))
    lines: dict[str, Artist] = {}
    marks: dict[str, Artist] = {}
    for axes, (label, along) in zip(panels, by_parameter.items(), strict=True):
        for curve in along:
            colour = PALETTE[components.index(curve.component)] if curve.component else MUTED if components else BLUE
            (line,) = axes.plot(curve.values, curve.cost_rates, color=colour)
            if curve.component:
                lines[curve.component] = line
            chosen = curve.chosen, np.interp(curve.chosen, curve.values, curve.cost_rates)
            marks["Chosen"] = axes.plot(*chosen, "o", color=INK, markersize=5, zorder=3)[0]
            if len(along) == 1 and (near := curve.near_optimal) and near.lower is not None and near.upper is not None:
                marks["Near optimal"] = axes.axvspan(near.lower, near.upper, color=BLUE, alpha=0.12, linewidth=0)
        axes.set_xlabel(label if 7 * len(label) < canvas.width / len(panels) - 30 else label.replace(" (", "\n("))
        if along[0].unit == "turbines":
            axes.locator_params("x", integer=True)

    lowest, highest = min(min(c.cost_rates) for c in curves), max(max(c.cost_rates) for c in curves)
    margin = (min(highest, _HIGHEST_OVER_CHOSEN * lowest or highest) - lowest) / 20 or lowest / 20 or 1
    for axes in panels:
        axes.set_ylim(lowest - margin, lowest + 21 * margin)
        axes.label_outer()
    panels[0].set_ylabel(canvas.upright(cost_label))
    canvas.legend([(handle, label) for label, handle in (*lines.items(), *marks.items())])


def _draw_surface(surface: CostSurface, cost_label: str, canvas: "Canvas") -> None:
    (axes,), rates = canvas.panels(1), np.array(surface.cost_rates)
    highest = min(rates.max(), _HIGHEST_OVER_CHOSEN * rates.min() or rates.max())
    levels = canvas.round_values(rates.min(), highest, 14)
    extend: Literal["max", "neither"] = "max" if levels[-1] < rates.max() else "neither"
    bands = axes.contourf(surface.x.values, surface.y.values, rates, levels, cmap="YlGnBu", extend=extend)
    scale = canvas.figure.colorbar(bands, ax=axes)
    scale.ax.yaxis.set_major_formatter(tick)
    scale.set_label(canvas.upright(cost_label))
    (chosen,) = axes.plot(
        surface.x.chosen, surface.y.chosen, "o", color=INK, markeredgecolor="white", markersize=8, clip_on=False
    )
    canvas.legend([(chosen, "Chosen")])
    axes.set(xlabel=_label(surface.x), ylabel=_label(surface.y))
    axes.grid(False)
