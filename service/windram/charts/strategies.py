"""The strategy comparison: what each policy costs, and where the money goes."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from windram.charts.chart import Chart, empty_chart, footnote_of
from windram.charts.colours import BLUE, GREEN, INK, MUTED, ORANGE, PURPLE, RED
from windram.charts.labels import number, words
from windram.methods.maintenance.results import Comparison, StrategyResult
from windram.schemas.plan import PlanResult

if TYPE_CHECKING:
    from matplotlib.artist import Artist

    from windram.charts.canvas import Canvas

Priced = Comparison | PlanResult

NO_STRATEGIES = "No component has a life yet, so no strategy could be priced."
_SPLIT = {"failures": RED, "preventive_work": BLUE, "trips": ORANGE, "access": GREEN, "lost_production": PURPLE}
_FADED = 0.4
_OVER_LINES: dict[str, Any] = {"color": MUTED, "bbox": {"color": "white", "pad": 0}}


def rate_label(priced: Priced) -> str:
    return f"Cost (currency per turbine-{priced.time_unit.removesuffix('s')})"


def footnote_of_priced(priced: Priced) -> str:
    doubts = footnote_of(None, priced.warnings)
    if isinstance(priced, PlanResult):
        fleet = f"{'synthetic ' if priced.synthetic else ''}fleet {priced.fleet}"
        return f"Plan for the {fleet}, as of {priced.as_of:%Y-%m-%d}. {doubts}"
    return doubts


def strategies_chart(priced: Priced) -> Chart:
    title, footnote = "Cost of each strategy", footnote_of_priced(priced)
    if not priced.strategies:
        return empty_chart(title, NO_STRATEGIES, footnote)
    best = next(row for row in priced.strategies if row.is_best)
    ties = sum(row.tied_with_best for row in priced.strategies)
    subtitle = f"Best: {_name(best)}, at {number(best.cost_rate, 4)}"
    subtitle += f"; {ties} more (≈) cannot be told apart from it" if ties else ""
    if not all(row.competes for row in priced.strategies):
        footnote = f"Pale strategies rest on an assumed effect of imperfect work, and do not compete. {footnote}"
    return Chart(title, subtitle, footnote, partial(_draw, priced))


def _name(row: StrategyResult) -> str:
    return row.label or words(row.name)


def _draw(priced: Priced, canvas: "Canvas") -> None:
    ranked = sorted(priced.strategies, key=lambda row: (not row.is_best, not row.competes, row.cost_rate))
    # Rows may sit closer than usual, so that all nine strategies fit in the smallest chart.
    rows = ranked[: max(canvas.room_for_rows - 1, 10)]
    axes, places = canvas.rows([("≈ " if row.tied_with_best else "") + _name(row) for row in rows]), range(len(rows))
    axes.get_yticklabels()[0].set_fontweight("bold")

    entries: list[tuple[Artist, str]] = []
    left = np.zeros(len(rows))
    for part, colour in _SPLIT.items():
        amounts = np.array([getattr(row.cost_split, part) for row in rows])
        if amounts.any():
            colours = [(colour, 1 if row.competes else _FADED) for row in rows]
            entries.append((axes.barh(places, amounts, 0.68, left, color=colours)[0], words(part)))
            left = left + amounts
    ends = [max(row.cost_rate, row.bounds.upper or 0) for row in rows]
    axes.hlines(places, [row.bounds.lower or row.cost_rate for row in rows], ends, color=INK, linewidth=1.5)
    for place, row, end in zip(places, rows, ends, strict=True):
        text = number(row.cost_rate, 4)
        axes.annotate(text, (end, place), (4, 0), textcoords="offset points", va="center_baseline", **_OVER_LINES)
    if priced.replacement_lower_bound:
        bound = axes.axvline(priced.replacement_lower_bound, color=INK, linestyle=":", linewidth=1)
        entries.append((bound, "Lower bound"))
    if entries:
        canvas.legend(entries)
    savings = ["" if row.saving_fraction is None else f"{row.saving_fraction:z.1%}" for row in rows]
    canvas.figures_beside(axes, "Saving", [saving.replace("-", "−") for saving in savings])
    left_out = f"; {len(ranked) - len(rows):,} more not shown" if len(ranked) > len(rows) else ""
    axes.set(xlim=(0, max(ends) * (1 + 130 / canvas.width) or 1), xlabel=rate_label(priced) + left_out)
