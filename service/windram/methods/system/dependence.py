"""Failures that share a cause: a one-factor Gaussian copula.

A part with probability p fails when √ρ Z + √(1 − ρ) E passes −Φ⁻¹(p). The factor Z is common to the farm and E is the
part's own. Given Z the parts are independent, so every distribution is a mixture over the nodes of a quadrature in Z.
"""

import math

import numpy as np
from scipy import special

from windram.errors import LimitError
from windram.methods.system.counts import Scenarios
from windram.model import FloatArray

MAX_CORRELATION = 0.99
MAX_CORRELATED_COMPONENTS = 500
MAX_SCENARIO_ROWS = 250_000

# Standard deviations of Z that are covered. With repeats the counts grow without end in Z, so it stops at 1e-23.
_REACH, _REACH_WITH_REPEATS = 37.0, 10.0
# Gauss-Legendre panels, each so wide that the outcome moves by this many of its standard deviations.
_PANEL_WIDTH, _PANEL_NODES = 6.0, 12


def scenarios_of(hazards: FloatArray, parts: FloatArray, *, repeats: bool, correlation: float) -> Scenarios:
    if correlation == 0:
        return Scenarios(np.ones(1), hazards[np.newaxis], parts, repeats)
    if hazards.size > MAX_CORRELATED_COMPONENTS:
        raise too_much_with_correlation()
    # Φ⁻¹(p), taken from whichever of p and 1 − p is small.
    probits = np.where(hazards < 0.5, special.ndtri(-np.expm1(-hazards)), -special.ndtri_exp(-hazards))

    def probits_given(factor: FloatArray) -> FloatArray:
        return np.add.outer(math.sqrt(correlation) * factor, probits) / math.sqrt(1 - correlation)

    reach = _REACH_WITH_REPEATS if repeats else _REACH
    survey = np.linspace(-reach, reach, 3001)
    distances = _distances(survey, probits_given(survey), hazards, parts, repeats, correlation)
    panels = math.ceil(distances[-1] / _PANEL_WIDTH)
    if panels * _PANEL_NODES * hazards.size > MAX_SCENARIO_ROWS:
        raise too_much_with_correlation()
    edges = np.interp(np.linspace(0, distances[-1], panels + 1), distances, survey)
    nodes, node_weights = special.roots_legendre(_PANEL_NODES)
    half_widths = np.diff(edges)[:, np.newaxis] / 2
    factor = (edges[:-1, np.newaxis] + half_widths * (1 + nodes)).ravel()
    weights = (half_widths * node_weights).ravel() * np.exp(-(factor**2) / 2)
    weights /= weights.sum()
    given = -special.log_ndtr(-probits_given(factor))
    return Scenarios(weights, _with_means(hazards, given, weights) if repeats else given, parts, repeats)


def too_much_with_correlation() -> LimitError:
    return LimitError(
        f"With a `correlation`, this is too much work. It allows {MAX_CORRELATED_COMPONENTS} components at most, and "
        "fewer for a large farm. Merge like components with `count`, or ask about fewer turbines.",
        pointer="/correlation",
    )


def _with_means(means: FloatArray, given: FloatArray, weights: FloatArray) -> FloatArray:
    """Poisson means in proportion to `given`, which average to `means`: dependence adds no failures."""
    averages = weights @ given
    scaled: FloatArray = np.where(averages > 0, given / np.where(averages > 0, averages, 1), 1) * means
    return scaled


def _distances(
    factor: FloatArray, probits: FloatArray, hazards: FloatArray, parts: FloatArray, repeats: bool, correlation: float
) -> FloatArray:
    """How far the outcome has moved by each value of the factor, in its own standard deviations."""
    if repeats:
        density = np.exp(-(factor**2) / 2)
        stabilised = 2 * np.sqrt(_with_means(hazards, -special.log_ndtr(-probits), density / density.sum()))
    else:
        stabilised = 2 * np.arcsin(np.sqrt(special.ndtr(probits)))
    # Outcomes far in a tail turn faster than the likely ones, wherever some part's fate is still open.
    slope = math.sqrt(correlation / (1 - correlation))
    turning = (np.abs(probits[1:]) < 12).any(axis=1) * slope * (slope + np.abs(factor[1:]) / 2)
    steps = np.sqrt(np.diff(factor) ** 2 * (1 + turning) + np.diff(stabilised, axis=0) ** 2 @ parts)
    return np.concatenate(([0], np.cumsum(steps)))
