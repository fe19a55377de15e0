"""Cost curves and surfaces through a chosen policy."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import numpy as np
from scipy import optimize

from windram.methods.maintenance.long_run.search import rounded
from windram.methods.maintenance.long_run.study import FINE, ROUGH, HasRule, Study
from windram.methods.maintenance.long_run.trials import Steps, together
from windram.methods.maintenance.results import CostCurve, CostSurface, ParameterAxis
from windram.model import Bounds, FloatArray

# From a third of the chosen value to three times it, closest together where the near-optimal range tends to end.
FACTORS = 3 ** (np.sinh(np.linspace(-1.5, 1.5, 17)) / np.sinh(1.5))
CURVE = FINE.times(0.5)

Plotted = TypeVar("Plotted", bound=HasRule)


@dataclass(frozen=True)
class Plots:
    curves: list[CostCurve] = field(default_factory=list)
    surface: CostSurface | None = None

    def through(self, cost_rate: float, near_optimal_fraction: float) -> "Plots":
        """Scaled to pass through the priced rate: a plot's short runs know differences better than the level."""
        curves = [_finished(curve, cost_rate, near_optimal_fraction) for curve in self.curves]
        if not (surface := self.surface):
            return Plots(curves)
        rates = np.array(surface.cost_rates)
        rates = _scaled(rates, rates[_chosen(surface.y), _chosen(surface.x)], cost_rate)
        return Plots(curves, surface.model_copy(update={"cost_rates": rates.tolist()}))


@dataclass(frozen=True)
class Slider(Generic[Plotted]):
    """A parameter, and how to give a policy another value of it."""

    axis: ParameterAxis
    move: Callable[[Plotted, float], Plotted]


def values_around(chosen: float, lowest: float = 0.0, highest: float = np.inf) -> list[float]:
    values = np.clip([rounded(chosen * factor) for factor in FACTORS if factor != 1], lowest, highest)
    return sorted({chosen, *values.tolist()})


def curve_of(axis: ParameterAxis, cost_rates: FloatArray) -> CostCurve:
    return CostCurve(**dict(axis), cost_rates=cost_rates.tolist())


def simulate_plots(study: Study, policy: Plotted, sliders: Sequence[Slider[Plotted]]) -> Steps[Plots]:
    """A curve for each slider, and a surface over the first two."""
    runs = [study.costs([slider.move(policy, value) for value in slider.axis.values], CURVE) for slider in sliders]
    if len(sliders) > 1:
        x, y = (_every_other(slider.axis) for slider in sliders[:2])
        grid = [sliders[0].move(sliders[1].move(policy, row), value) for row in y.values for value in x.values]
        runs.append(study.costs(grid, ROUGH))
    costs = yield from together(runs)
    curves = [curve_of(slider.axis, rates) for slider, rates in zip(sliders, costs, strict=False)]
    if len(sliders) < 2:
        return Plots(curves)
    return Plots(curves, CostSurface(x=x, y=y, cost_rates=costs[-1].reshape(len(y.values), -1).tolist()))


def expected_plot_seconds(study: Study, policy: Plotted, sliders: Sequence[Slider[Plotted]]) -> float:
    cells = math.prod(len(_every_other(slider.axis).values) for slider in sliders[:2]) if len(sliders) > 1 else 0
    return sum(len(slider.axis.values) for slider in sliders) * study.seconds(policy, CURVE) + cells * study.seconds(
        policy, ROUGH
    )


def _chosen(axis: ParameterAxis) -> int:
    return axis.values.index(axis.chosen)


def _every_other(axis: ParameterAxis) -> ParameterAxis:
    return axis.model_copy(update={"values": axis.values[_chosen(axis) % 2 :: 2]})


def _scaled(rates: FloatArray, at_chosen: float, cost_rate: float) -> FloatArray:
    # Runs of different lengths disagree more than this only where the rates are lost in round-off.
    return rates * (cost_rate / at_chosen) if cost_rate / 2 < at_chosen < 2 * cost_rate else rates


def _finished(curve: CostCurve, cost_rate: float, near_optimal_fraction: float) -> CostCurve:
    index, rates = _chosen(curve), np.array(curve.cost_rates)
    rates = _scaled(rates, rates[index], cost_rate)
    points, limit = list(zip(curve.values, rates.tolist(), strict=True)), cost_rate * (1 + near_optimal_fraction)
    whole = curve.unit == "turbines"
    lower, upper = (_last_within(side, limit, whole=whole) for side in (points[index::-1], points[index:]))
    return curve.model_copy(update={"cost_rates": rates.tolist(), "near_optimal": Bounds(lower=lower, upper=upper)})


def _last_within(points: list[tuple[float, float]], limit: float, *, whole: bool) -> float:
    """Where the cost first passes `limit`, going out from the optimum."""
    values, (lowest, *further) = zip(*points, strict=True)
    # Made to rise, so that one noisy point does not cut the range short.
    rising = [lowest, *optimize.isotonic_regression(further).x] if further else [lowest]
    for (value, rate), (next_value, next_rate) in itertools.pairwise(zip(values, rising, strict=True)):
        if next_rate > limit >= rate:
            # Near a minimum, the square root of the extra cost is what runs straight.
            inside, crossing, outside = np.sqrt(np.maximum(np.array([rate, limit, next_rate]) - lowest, 0))
            beyond = (next_value - value) * float((crossing - inside) / ((outside - inside) or 1.0))
            return float(value + (int(beyond) if whole else beyond))
    return points[-1][0]
