"""A chain's state probabilities, and its availability and reliability over time."""

import math
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from windram.charts.chart import Chart, footnote_of, titled
from windram.charts.colours import BLUE, GRID, INK, MUTED, ORANGE, RED
from windram.charts.labels import number, percent, words
from windram.schemas.markov import SteadyStateResult, TransientResult

if TYPE_CHECKING:
    from windram.charts.canvas import Canvas

_COLOURS = {"up": BLUE, "degraded": ORANGE, "down": RED}
_MARKERS = {"up": "o", "degraded": "D", "down": "s"}
# Within this share of its whole change, the availability looks flat.
_SETTLED = 0.002


def states_chart(result: SteadyStateResult) -> Chart:
    subtitle = f"Availability {percent(result.availability)}"
    if result.mean_up_time and result.mean_down_time:
        subtitle += (
            f"; on average up {number(result.mean_up_time)}, down {number(result.mean_down_time)} {result.time_unit}"
        )
    footnote = footnote_of(result.basis, result.warnings)
    return Chart(titled("State probabilities", result.basis), subtitle, footnote, partial(_draw_states, result))


def _draw_states(result: SteadyStateResult, canvas: "Canvas") -> None:
    messages = {state.name: state.message for state in result.estimate.states} if result.estimate else {}
    ranked = sorted(result.states, key=lambda state: -state.probability)
    room = canvas.room_for_rows - 1
    shown, rest = (ranked, []) if len(ranked) <= room else (ranked[: room - 1], ranked[room - 1 :])
    labels = [f"{state.name} {messages.get(state.name) or ''}" for state in shown]
    shares = [state.probability for state in shown]
    if rest:
        labels.append(f"{len(rest):,} other states")
        shares.append(min(sum(state.probability for state in rest), 1))

    # Dots, since on a logarithmic scale the length of a bar means nothing.
    logs = np.array([math.log10(share) + 2 if share > 1e-300 else np.nan for share in shares])
    low = min(math.floor(np.nanmin(logs) - 0.1), 0)
    axes, entries = canvas.rows(labels), []
    axes.hlines(range(len(labels)), low, 2, color=GRID, linewidth=0.8, zorder=1)
    for condition, colour in _COLOURS.items():
        if rows := [row for row, state in enumerate(shown) if state.condition == condition]:
            (dots,) = axes.plot(logs[rows], rows, _MARKERS[condition], color=colour, markersize=6)
            entries.append((dots, words(condition)))
    if rest:
        axes.plot(logs[-1], len(shown), "o", color=MUTED, markersize=6)
    canvas.legend(entries)
    canvas.log_ticks(axes.xaxis, low, 2, canvas.width // 130)
    canvas.figures_beside(axes, "Share", [percent(share) for share in shares])
    axes.set(xlim=(low, 2 + (2 - low) / 40), xlabel="Share of the time (%, log scale)")


def transient_chart(result: TransientResult, marked_times: Sequence[float] = ()) -> Chart:
    """`result` has its points close together and in order; those at `marked_times` get a dot."""
    subtitle = f"Starting in {result.initial_state}"
    if result.mean_time_to_first_failure:
        subtitle = (
            f"Mean time to first failure {number(result.mean_time_to_first_failure)} {result.time_unit}. {subtitle}"
        )
    title, footnote = titled("Availability over time", result.basis), footnote_of(result.basis, result.warnings)
    return Chart(title, subtitle, footnote, partial(_draw_transient, result, marked_times))


def _draw_transient(result: TransientResult, marked_times: Sequence[float], canvas: "Canvas") -> None:
    times, available, reliable = np.array([(p.time, p.availability, p.reliability) for p in result.points]).T
    marked = np.isin(times, marked_times)
    left, right = canvas.panels(2)
    for axes, chances, label in ((left, available, "Availability (%)"), (right, reliable, "Reliability (%)")):
        axes.plot(times, 100 * chances, color=BLUE)
        axes.plot(times[marked], 100 * chances[marked], "o", color=INK, markersize=4)
        axes.set(xlabel=f"Time ({result.time_unit})", ylabel=label)
    limit = left.axhline(100 * result.long_run_availability, color=MUTED, linestyle="--", linewidth=1)
    canvas.legend([(limit, f"Long run: {percent(result.long_run_availability)}")])

    # Repairs are quick, so the availability settles long before the reliability has fallen.
    distance = np.abs(available - result.long_run_availability)
    unsettled = np.flatnonzero(distance > max(_SETTLED * distance.max(), 1e-12))
    end = 1.5 * times[min(unsettled[-1] + 1, times.size - 1)] if unsettled.size else math.inf
    lowest, highest = (100 * pick([*available, result.long_run_availability]) for pick in (min, max))
    margin = max(highest - lowest, 1e-7) / 20 if highest > lowest else 1
    left.set(xlim=(0, min(end, times[-1]) * 1.02), ylim=(lowest - margin, highest + margin))
    right.set(xlim=(0, times[-1] * 1.02), ylim=(-2, 103))
