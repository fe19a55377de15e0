"""A fleet's availability over time, and the Pareto of its causes."""

import math
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from windram.charts.chart import Chart, counted, empty_chart, footnote_of, titled
from windram.charts.colours import BLUE, GREEN, MUTED
from windram.charts.labels import number, percent, words
from windram.fleet.calendar import Period
from windram.fleet.indicators.availability import AvailabilityRow
from windram.fleet.indicators.pareto import ParetoRow
from windram.schemas.indicators import AvailabilityReport, ParetoReport

if TYPE_CHECKING:
    from windram.charts.canvas import Canvas

_MOSTLY_KNOWN = 0.9
_PERIODS_BETWEEN_TICKS: dict[Period, tuple[int, ...]] = {
    "day": (1, 2, 7, 14, 28, 56, 91, 182, 364, 728, 1820, 3640, 7280, 36400),
    "month": (1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200),
    "year": (1, 2, 5, 10, 20, 50, 100),
}
_ADJECTIVES: dict[Period, str] = {"day": "Daily", "month": "Monthly", "year": "Yearly"}
_NUMPY_UNITS: dict[Period, str] = {"day": "datetime64[D]", "month": "datetime64[M]", "year": "datetime64[Y]"}


def availability_chart(report: AvailabilityReport, period: Period = "month") -> Chart:
    """`report` has a row for each period."""
    title, footnote = (
        titled(f"{_ADJECTIVES[period]} availability", report.basis),
        footnote_of(report.basis, report.warnings),
    )
    rows = [row for row in report.items if row.availability is not None]
    # Periods are numbered from 1970 on.
    numbers = np.array([getattr(row, period) for row in rows], _NUMPY_UNITS[period]).astype(np.int64)
    known = dict(zip(numbers.tolist(), rows, strict=True))
    if not known or report.total.availability is None:
        return empty_chart(title, "No status events cover this time. Import a log to see its availability.", footnote)
    subtitle = f"{percent(report.total.availability)} with all stops counted"
    if report.total.technical_availability is not None:
        subtitle += f", {percent(report.total.technical_availability)} technical"
    return Chart(title, subtitle, footnote, partial(_draw_periods, known, period))


def _draw_periods(known: dict[int, AvailabilityRow], period: Period, canvas: "Canvas") -> None:
    places = np.arange(min(known), max(known) + 1)
    rows = [known.get(place) for place in places.tolist()]
    # A period with no information is NaN, which breaks the line.
    overall, technical = (
        100 * np.array([(r.availability, r.technical_availability) if r else (None, None) for r in rows], float).T
    )
    patchy = np.array([bool(row and row.unknown_hours > (1 - _MOSTLY_KNOWN) * row.period_hours) for row in rows])

    (axes,), size = canvas.panels(1), 6 if places.size <= 40 else 3.5
    (second,) = axes.plot(places, technical, "s--", color=GREEN, linewidth=1, markersize=size - 2)
    (first,) = axes.plot(places, overall, "o-", color=BLUE, markersize=size)
    entries = [(first, "All stops counted"), (second, "Technical")]
    if patchy.any():
        (rings,) = axes.plot(places[patchy], overall[patchy], "o", color=BLUE, markerfacecolor="white", markersize=size)
        entries.append((rings, f"Under {percent(_MOSTLY_KNOWN)} known"))
    canvas.legend(entries)

    stride = next(
        step
        for step in _PERIODS_BETWEEN_TICKS[period]
        if places.size / step <= canvas.width / (110 if period == "day" else 85)
    )
    ticks = places[places % stride == 0]
    axes.set_xticks(ticks, ticks.astype(_NUMPY_UNITS[period]).astype(str).tolist())
    span = max(100 - np.nanmin([overall, technical]), 0.5)
    ylim = (100 - 1.12 * span, 100 + 0.04 * span) if span < 89 else (-3, 103)
    axes.set(xlim=(places[0] - 0.6, places[-1] + 0.6), ylim=ylim, xlabel=period.capitalize(), ylabel="Availability (%)")
    axes.xaxis.grid(False)


def pareto_chart(report: ParetoReport) -> Chart:
    """`report` is for the whole selection."""
    title, footnote = titled("Worst causes", report.basis), footnote_of(report.basis, report.warnings)
    noun = "outage" if report.basis.source == "events" else "failure"
    count, hours = sum(row.count for row in report.items), sum(row.hours for row in report.items)
    if report.rank_by == "energy":
        if not (lost_mwh := sum(row.lost_mwh or 0 for row in report.items)):
            return empty_chart(
                title, "No loss of energy is known for this time. Import events and production.", footnote
            )
        value = sum(row.lost_value or 0 for row in report.items)
        subtitle = f"{number(lost_mwh)} MWh lost{f', worth {number(value)}' if value else ''}, by {report.cause}"
        return Chart(title, subtitle, footnote, partial(_draw_causes, report, "Lost energy (MWh)"))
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
    figure = "lost_mwh" if report.rank_by == "energy" else report.rank_by
    known = [row for row in report.items if getattr(row, figure) is not None]
    shown: Sequence[ParetoRow] = known if len(known) <= room else known[: room - 1]
    labels = [words(row.cause) if report.cause == "category" else _code_and_message(row) for row in shown]
    everything = [getattr(row, figure) for row in known]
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
