"""Failures that share a cause: a one-factor Gaussian copula.

A part fails k times or more when √ρ Z + √(1 − ρ) E passes −Φ⁻¹(P(k or more)). The factor Z is common to the farm and
E is the part's own, so each part alone fails just as it would without dependence. Given Z the parts are independent,
and every distribution is a mixture over the nodes of a quadrature in Z.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from windram.errors import LimitError
from windram.methods.system.counts import MAX_TERMS, SHALLOW, Counts, Scenarios
from windram.model import FloatArray

MAX_CORRELATION = 0.99
MAX_CORRELATED_COMPONENTS = 200
MAX_SCENARIO_ROWS = 150_000

# Standard deviations of Z that are covered. With repeats the counts grow without end in Z, so it stops at 1e-19.
_REACH, _REACH_WITH_REPEATS = 37.0, 9.0
_SURVEY_STEP = 0.025
# Gauss-Legendre panels, each so wide that the outcome moves by this many of its standard deviations.
_PANEL_WIDTH, _PANEL_NODES = 6.0, 12


def scenarios_of(hazards: FloatArray, parts: FloatArray, *, repeats: bool, correlation: float) -> Scenarios:
    if correlation == 0:
        return Scenarios(np.ones(1), hazards[np.newaxis], parts, repeats)
    if hazards.size > MAX_CORRELATED_COMPONENTS:
        raise too_much_with_correlation()
    rows = list(_rows(hazards, repeats, correlation))
    outcomes = sum(row.probits.size + 1 for row in rows)
    reach = _REACH_WITH_REPEATS if repeats else _REACH
    survey = np.arange(-reach, reach + _SURVEY_STEP / 2, _SURVEY_STEP)
    if survey.size * outcomes > MAX_TERMS:
        raise too_much_with_correlation()
    distances = _distances(survey, rows, parts, correlation)
    panels = math.ceil(distances[-1] / _PANEL_WIDTH)
    if panels * _PANEL_NODES * len(rows) > MAX_SCENARIO_ROWS or panels * _PANEL_NODES * outcomes > MAX_TERMS:
        raise too_much_with_correlation()
    factor, weights = _quadrature(np.interp(np.linspace(0, distances[-1], panels + 1), distances, survey))
    first_failures = _given(_probit_of_failing(hazards), factor, correlation)
    one_part = _one_part(rows, factor, weights) if repeats else None
    return Scenarios(weights, -special.log_ndtr(-first_failures), parts, repeats, one_part)


def too_much_with_correlation() -> LimitError:
    return LimitError(
        f"With a `correlation`, this is too much work. It allows {MAX_CORRELATED_COMPONENTS} components at most, and "
        "fewer for a large farm or many repeats. Merge like components with `count`, or ask about fewer turbines.",
        pointer="/correlation",
    )


@dataclass(frozen=True)
class _Row:
    """One part's count of failures."""

    least: int
    # Φ⁻¹(P(count > k)) for k from `least` on.
    probits: FloatArray
    correlation: float

    def masses(self, factor: FloatArray) -> FloatArray:
        """P(count = k), by value of the factor and by k. Each is a difference within the nearer tail."""
        edges = np.pad(_given(self.probits, factor, self.correlation), ((0, 0), (1, 1)), constant_values=np.inf)
        edges[:, -1] = -np.inf
        tails = special.ndtr(-np.abs(edges))
        straddles = (edges[:, :-1] > 0) & (edges[:, 1:] <= 0)
        masses: FloatArray = np.where(straddles, 1 - tails[:, :-1] - tails[:, 1:], np.abs(np.diff(tails, axis=1)))
        return masses


def _rows(hazards: FloatArray, repeats: bool, correlation: float) -> Iterator[_Row]:
    if not repeats:
        yield from (_Row(0, probit, correlation) for probit in _probit_of_failing(hazards)[:, np.newaxis])
        return
    alone = Counts.of(Scenarios(np.ones(1), hazards[np.newaxis], np.ones(hazards.size), repeats), SHALLOW)
    if alone is None:
        raise too_much_with_correlation()
    for row in range(hazards.size):
        least, masses = alone.row(0, row)
        up_to, above = np.cumsum(masses)[:-1], np.cumsum(masses[::-1])[::-1][1:]
        yield _Row(least, np.copysign(special.ndtri(np.minimum(up_to, above)), above - up_to), correlation)


def _probit_of_failing(hazards: FloatArray) -> FloatArray:
    """Φ⁻¹(p), taken from whichever of p and 1 − p is small."""
    probits: FloatArray = np.where(hazards < 0.5, special.ndtri(-np.expm1(-hazards)), -special.ndtri_exp(-hazards))
    return probits


def _given(probits: FloatArray, factor: FloatArray, correlation: float) -> FloatArray:
    given: FloatArray = np.add.outer(math.sqrt(correlation) * factor, probits) / math.sqrt(1 - correlation)
    return given


def _distances(factor: FloatArray, rows: list[_Row], parts: FloatArray, correlation: float) -> FloatArray:
    """How far the outcome has moved by each value of the factor, in its own standard deviations (Fisher's metric)."""
    moved, undecided = np.zeros(factor.size - 1), np.zeros(factor.size - 1, np.bool_)
    for row, number in zip(rows, parts, strict=True):
        masses = row.masses(factor)
        moved += 4 * number * (np.diff(np.sqrt(masses), axis=0) ** 2).sum(axis=1)
        undecided |= np.count_nonzero(masses[1:] > 1e-33, axis=1) > 1
    # Outcomes far in a tail turn faster than the likely ones.
    slope = math.sqrt(correlation / (1 - correlation))
    turning = undecided * slope * (9 * slope + np.abs(factor[1:]) / 2)
    return np.concatenate(([0], np.cumsum(np.sqrt(np.diff(factor) ** 2 * (1 + turning) + moved))))


def _quadrature(edges: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Nodes and weights for a standard normal factor."""
    nodes, node_weights = special.roots_legendre(_PANEL_NODES)
    half_widths = np.diff(edges)[:, np.newaxis] / 2
    factor = (edges[:-1, np.newaxis] + half_widths * (1 + nodes)).ravel()
    weights = (half_widths * node_weights).ravel() * np.exp(-(factor**2) / 2)
    return factor, weights / weights.sum()


def _one_part(rows: list[_Row], factor: FloatArray, weights: FloatArray) -> Counts:
    sizes = np.tile([row.probits.size + 1 for row in rows], factor.size)
    least = np.tile([row.least for row in rows], factor.size)
    masses = np.hstack([row.masses(factor) for row in rows]).ravel()
    return Counts(weights, np.concatenate(([0], np.cumsum(sizes))), least, masses, SHALLOW)
