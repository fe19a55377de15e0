"""Replacing one part at a fixed age: Barlow and Proschan's cost rate, and its minimum."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from windram.methods.lives import Life
from windram.methods.maintenance.farm import Farm
from windram.model import FloatArray

# The ages searched, as cumulative hazards. Past the last, the gain is below round-off.
_HAZARDS = np.append(np.geomspace(1e-24, 1e-3, 43)[:-1], np.geomspace(1e-3, 25, 60))
_LEAST_GAIN = 1e-9


def age_replacement_cost_rate(life: Life, age: ArrayLike, *, preventive_cost: float, failure_cost: float) -> FloatArray:
    """(preventive_cost × R + failure_cost × F) / ∫₀^age R, in money per time unit."""
    hazard = life.cumulative_hazard(age)
    return (preventive_cost * np.exp(-hazard) - failure_cost * np.expm1(-hazard)) / life.restricted_mean(age)


def is_youngest_searched(life: Life, age: float) -> bool:
    """Whether a still younger age might cost less. Before a failure-free time has passed, none can."""
    return bool(life.quantile(0.0) == 0 and age <= life.landmark_ages(_HAZARDS)[0])


def best_replacement_age(life: Life, *, preventive_cost: float, failure_cost: float) -> float:
    """The age with the lowest cost rate; infinite where running to failure is as cheap."""
    ages = paying_ages(life, preventive_cost=preventive_cost, failure_cost=failure_cost)
    if not ages.size:
        return math.inf
    return float(
        ages[age_replacement_cost_rate(life, ages, preventive_cost=preventive_cost, failure_cost=failure_cost).argmin()]
    )


def paying_ages(life: Life, *, preventive_cost: float, failure_cost: float) -> FloatArray:
    """Every minimum of the cost rate that beats running to failure, ascending. A mixture can have one for each hump."""
    if preventive_cost >= failure_cost:
        return np.empty(0)
    cost_ratio = preventive_cost / (failure_cost - preventive_cost)

    def slope(age: ArrayLike) -> FloatArray:
        """Has the sign of the cost rate's derivative."""
        return life.hazard(age) * life.restricted_mean(age) + np.expm1(-life.cumulative_hazard(age)) - cost_ratio

    def minimum(low: float, high: float) -> float:
        return optimize.brentq(slope, low, high, xtol=1e-12 * low) if slope(low) < 0 < slope(high) else high

    grid = life.landmark_ages(_HAZARDS)
    rising = slope(grid) > 0
    upturns = np.flatnonzero(rising & ~np.append(False, rising[:-1])).tolist()
    ages = np.array([minimum(grid[max(index - 1, 0)], grid[index]) for index in upturns])
    rates = age_replacement_cost_rate(life, ages, preventive_cost=preventive_cost / failure_cost, failure_cost=1.0)
    return np.asarray(ages[rates * life.mean_life < 1 - _LEAST_GAIN])


def best_ages(farm: Farm, *, extra_preventive_cost: float) -> FloatArray:
    """Each component's best age on its own, where every failure needs a trip."""
    return np.array(
        [
            math.inf
            if component.preventive_cost is None
            else best_replacement_age(
                component.life,
                preventive_cost=component.preventive_cost + extra_preventive_cost,
                failure_cost=component.failure_cost + farm.mobilisation_cost,
            )
            for component in farm.components
        ]
    )


def component_cost_rate(farm: Farm, kind: int, age: ArrayLike, *, extra_preventive_cost: float) -> FloatArray:
    """Per turbine, for all its parts of that kind."""
    component = farm.components[kind]
    return component.count * age_replacement_cost_rate(
        component.life,
        age,
        preventive_cost=(component.preventive_cost or 0.0) + extra_preventive_cost,
        failure_cost=component.failure_cost + farm.mobilisation_cost,
    )


def replacement_lower_bound(farm: Farm) -> float:
    """With free preventive trips and access. No policy of full replacements and immediate repair costs less."""
    return sum(
        float(component_cost_rate(farm, kind, age, extra_preventive_cost=0.0))
        for kind, age in enumerate(best_ages(farm, extra_preventive_cost=0.0))
        # The rate falls to zero with the age, however slowly.
        if not (farm.components[kind].preventive_cost == 0 and age < math.inf)
    )
