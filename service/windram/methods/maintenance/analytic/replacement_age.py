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


def youngest_age_searched(life: Life) -> float:
    return float(life.age_at_cumulative_hazard(_HAZARDS)[0])


def best_replacement_age(life: Life, *, preventive_cost: float, failure_cost: float) -> float:
    """The age with the lowest cost rate; infinite where running to failure is as cheap."""
    if preventive_cost >= failure_cost:
        return math.inf
    cost_ratio = preventive_cost / (failure_cost - preventive_cost)

    def slope(age: ArrayLike) -> FloatArray:
        """Has the sign of the cost rate's derivative."""
        return life.hazard(age) * life.restricted_mean(age) + np.expm1(-life.cumulative_hazard(age)) - cost_ratio

    ages = life.age_at_cumulative_hazard(_HAZARDS)
    # A hazard that rises and then falls, as the lognormal's does, still has its one minimum at the first upturn.
    rising = np.flatnonzero(slope(ages) > 0)
    if not rising.size:
        return math.inf
    low, high = ages[max(rising[0] - 1, 0)], ages[rising[0]]
    age = float(optimize.brentq(slope, low, high, xtol=1e-12 * low) if slope(low) < 0 < slope(high) else high)
    rate = age_replacement_cost_rate(life, age, preventive_cost=preventive_cost / failure_cost, failure_cost=1.0)
    return age if rate * life.mean_life < 1 - _LEAST_GAIN else math.inf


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
