"""A fleet's monthly availability, and the Pareto of its causes."""

import math
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from windram.charts.chart import BLUE, GREEN, MUTED, Chart, counted, empty_chart, footnote_of, titled
from windram.charts.labels import number, percent, words
from windram.fleet.indicators.availability import AvailabilityRow
from windram.fleet.indicators.pareto import ParetoRow
from windram.schemas.indicators import AvailabilityReport, ParetoReport

if TYPE_CHECKING:
    from windram.charts.canvas import Canvas

_MOSTLY_KNOWN = 0.9
_MONTHS_BETWEEN_TICKS = (1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200)


def availability_chart(report: AvailabilityReport) -> Chart:
    """`report` has a row for each month."""
    title, footnote = titled("Monthly availability", report.basis), footnote_of(report.basis, report.warnings)
    known = {_month_number(row.month): row for row in report.items if row.month and row.availability is not None}
    if not known or report.total.availability is None:
        return empty_chart(title, "No status events cover this time. Import a log to see its availability.", footnote)
    subtitle = f"{percent(report.total.availability)} with all stops counted"
    if report.total.technical_availability is not None:
        subtitle += f", {percent(report.total.technical_availability)} technical"
    return Chart(title, subtitle, footnote, partial(_draw_months, known))


def _month_number(month: str) -> int:
    return 12 * int(month[:4]) + int(month[5:]) - 1


def _draw_months(known: dict[int, AvailabilityRow], canvas: "Canvas") -> None:
    months = np.arange(min(known), max(known) + 1)
    rows = [known.get(month) for month in months.tolist()]
    # A month with no information is NaN, which breaks the line.
    overall, technical = (
        100 * np.array([(r.availability, r.technical_availability) if r else (None, None) for r in rows], float).T
    )
    patchy = np.array([bool(row and row.unknown_hours > (1 - _MOSTLY_KNOWN) * row.period_hours) for row in rows])

    (axes,), size = canvas.panels(1), 6 if months.size <= 40 else 3.5
    (second,) = axes.plot(months, technical, "s--", color=GREEN, linewidth=1, markersize=size - 2)
    (first,) = axes.plot(months, overall, "o-", color=BLUE, markersize=size)
    entries = [(first, "All stops counted"), (second, "Technical")]
    if patchy.any():
        (rings,) = axes.plot(months[patchy], overall[patchy], "o", color=BLUE, markerfacecolor="white", markersize=size)
        entries.append((rings, f"Under {percent(_MOSTLY_KNOWN)} known"))
    canvas.legend(entries)

    stride = next(step for step in _MONTHS_BETWEEN_TICKS if months.size / step <= canvas.width / 85)
    ticks = months[months % stride == 0]
    axes.set_xticks(ticks, [f"{month // 12}-{month % 12 + 1:02}" for month in ticks])
    span = max(100 - np.nanmin([overall, technical]), 0.5)
    ylim = (100 - 1.12 * span, 100 + 0.04 * span) if span < 89 else (-3, 103)
    axes.set(xlim=(months[0] - 0.6, months[-1] + 0.6), ylim=ylim, xlabel="Month", ylabel="Availability (%)")
    axes.xaxis.grid(False)


def pareto_chart(report: ParetoReport) -> Chart:
    """`report` is for the whole selection."""
    title, footnote = titled("Worst causes", report.basis), footnote_of(report.basis, report.warnings)
    noun = "outage" if report.basis.source == "events" else "failure"
    count, hours = sum(row.count for row in report.items), sum(row.hours for row in report.items)
    if not (hours if report.rank_by == "hours" else count):
        reason = (
            "The failure records give no downtime. Rank them by count."
            if count
            else "No stops are on record for this time."
        )
        return empty_chart(title, reason, footnote)
    subtitle = f"{counted(count, noun)} and {number(hours)} stopped hours, by {report.cause}"
    axis = "Stopped time (hours)" if report.rank_by == "hours" else f"{noun.capitalize()}s (number)"
    return Chart(title, subtitle, footnote, partial(_draw_causes, report, axis))


def _draw_causes(report: ParetoReport, axis: str, canvas: "Canvas") -> None:
    room = canvas.room_for_rows
    shown: Sequence[ParetoRow] = report.items if len(report.items) <= room else report.items[: room - 1]
    labels = [words(row.cause) if report.cause == "category" else _code_and_message(row) for row in shown]
    everything = [getattr(row, report.rank_by) for row in report.items]
    amounts, colours = everything[: len(shown)], [BLUE] * len(shown)
    if rest := everything[len(shown) :]:
        labels, amounts, colours = (
            [*labels, f"{len(rest):,} other causes"],
            [*amounts, math.fsum(rest)],
            [*colours, MUTED],
        )

    axes = canvas.rows(labels)
    bars = axes.barh(range(len(labels)), amounts, height=0.68, color=colours)
    axes.bar_label(bars, [number(amount) for amount in amounts], padding=4, color=MUTED)
    running = np.cumsum(amounts)
    canvas.figures_beside(axes, "Cumulative", [percent(round(share, 4)) for share in running / running[-1]])
    axes.set(xlim=(0, max(amounts) * (1 + 130 / canvas.width)), xlabel=axis)
    if report.rank_by == "count":
        axes.locator_params("x", integer=True)


def _code_and_message(row: ParetoRow) -> str:
    return f"{row.cause} {row.message}" if row.message not in (None, row.cause) else row.cause
