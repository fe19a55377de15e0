"""The way from potential to produced energy, and the turbines' power curves."""

import math
import operator
from collections.abc import Mapping
from functools import partial, reduce
from typing import TYPE_CHECKING, Literal, NamedTuple

from windram.charts.chart import Chart, counted, empty_chart, footnote_of, titled
from windram.charts.colours import BLUE, MUTED, PALETTE, RED, SKY
from windram.charts.labels import number, percent, words
from windram.fleet.energy.power_curve import PowerCurve
from windram.schemas.indicators import EnergyReport

if TYPE_CHECKING:
    from windram.charts.canvas import Canvas

_WEAKEST_NAMED = 3
_PALE = "#c3cad2"


class _Loss(NamedTuple):
    cause: str
    mwh: float
    external_mwh: float


def energy_losses_chart(report: EnergyReport, cause: Literal["category", "component"]) -> Chart:
    """`report` has a row for each cause."""
    title, total = titled("From potential to produced energy", report.basis), report.total
    footnote = footnote_of(report.basis, report.warnings)
    if total.produced_mwh is None or total.lost_mwh is None:
        return empty_chart(title, "It takes production and a log of events for the same time. Import both.", footnote)
    losses = [
        _Loss(
            words(row.category or "") if cause == "category" else row.component or "",
            row.lost_mwh,
            row.external_lost_mwh or 0,
        )
        for row in report.items
        if row.lost_mwh
    ]
    losses.sort(key=lambda loss: -loss.mwh)
    subtitle = f"{number(total.lost_mwh)} MWh lost" + (
        f", worth {number(total.lost_value)}" if total.lost_value else ""
    )
    if total.energy_availability is not None:
        subtitle += f"; production-based availability {percent(total.energy_availability)}"
    return Chart(title, subtitle, footnote, partial(_draw_walk, total.produced_mwh, losses))


def _draw_walk(produced_mwh: float, losses: list[_Loss], canvas: "Canvas") -> None:
    room = canvas.room_for_rows - 3
    if len(losses) > room:
        rest = losses[room - 1 :]
        sums = (math.fsum(loss.mwh for loss in rest), math.fsum(loss.external_mwh for loss in rest))
        losses = [*losses[: room - 1], _Loss(f"{len(rest):,} other causes", *sums)]
    lost_mwh = math.fsum(loss.mwh for loss in losses)
    level = potential_mwh = produced_mwh + lost_mwh
    axes = canvas.rows(["Potential", *(loss.cause for loss in losses), "Produced"])
    axes.barh([0, len(losses) + 1], [potential_mwh, produced_mwh], height=0.68, color=BLUE)
    entries = {}
    for place, loss in enumerate(losses, 1):
        level -= loss.mwh
        own_mwh = loss.mwh - loss.external_mwh
        (entries["The turbine's own"],) = axes.barh(place, own_mwh, 0.68, level, color=RED)
        (entries["Outside causes"],) = axes.barh(place, loss.external_mwh, 0.68, level + own_mwh, color=SKY)
    if entries:
        canvas.legend([(bar, label) for label, bar in entries.items()])
    canvas.figures_beside(
        axes, "MWh", [number(mwh) for mwh in (potential_mwh, *(-loss.mwh for loss in losses), produced_mwh)]
    )
    # Losses are a few per cent, which would vanish on an axis from zero.
    left = max(produced_mwh - 0.5 * lost_mwh, 0) if lost_mwh and produced_mwh > 0 else min(produced_mwh, 0)
    right = potential_mwh + 0.03 * (potential_mwh - left) or 1
    axes.set(xlim=(left, right), xlabel="Energy (MWh)" + ("; the axis does not start at zero" if left > 0 else ""))


def power_curves_chart(
    curves: Mapping[str, PowerCurve], models: Mapping[str, str | None], *, fleet: str, synthetic: bool
) -> Chart:
    """`models` has each turbine's model."""
    title, footnote = "Power curves", f"{'Synthetic fleet' if synthetic else 'Fleet'} {fleet}."
    curves = {name: curve for name, curve in curves.items() if curve.points[0].size > 1}
    if not curves:
        return empty_chart(title, "It takes production with wind speeds for this time. Import some.", footnote)
    hours = sum(curve.hours for curve in curves.values())
    subtitle = f"{counted(len(curves), 'turbine')}, {number(hours)} hours of running without a stop or a derate"
    footnote += " By the nacelle's wind speed, with no correction for air density: a low curve may be the anemometer's."
    if len(curves) <= len(PALETTE):
        return Chart(title, subtitle, footnote, partial(_draw_curves, curves, {name: name for name in curves}))
    usual = {
        model: reduce(operator.add, (curve for name, curve in curves.items() if models[name] == model))
        for model in {models[name] for name in curves}
    }
    shares = {name: curve.share_of(usual[models[name]]) for name, curve in curves.items()}
    weakest = sorted((name for name in shares if shares[name] < 1), key=shares.__getitem__)[:_WEAKEST_NAMED]
    labels = {name: f"{name}: {100 * (1 - shares[name]):.1f}% below its model" for name in weakest}
    return Chart(title, subtitle, footnote, partial(_draw_curves, curves, labels))


def _draw_curves(curves: Mapping[str, PowerCurve], labels: Mapping[str, str], canvas: "Canvas") -> None:
    (axes,) = canvas.panels(1)
    others = [
        axes.plot(*curve.points, color=_PALE, linewidth=0.8)[0] for name, curve in curves.items() if name not in labels
    ]
    entries = [
        (axes.plot(*curves[name].points, color=colour, linewidth=1.6)[0], label)
        for (name, label), colour in zip(labels.items(), PALETTE, strict=False)
    ]
    canvas.legend([*entries, *((line, counted(len(others), "other turbine")) for line in others[:1])])
    axes.axhline(0, color=MUTED, linewidth=0.6)
    axes.set(xlabel="Wind speed (m/s)", ylabel="Power (kW)", xlim=(0, None))
