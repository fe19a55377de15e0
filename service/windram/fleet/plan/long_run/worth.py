"""What a job is worth in the long run, where nothing is discounted: the relative values of renewal theory.

A place in a turbine costs g for each unit of time under its best replacement age. A part of age a that is left to
fail then costs failure − g × its mean residual life more than a new one does.
"""

import numpy as np

from windram.methods.maintenance.analytic.replacement_age import age_replacement_cost_rate, best_replacement_age
from windram.methods.maintenance.farm import Component, Farm
from windram.model import FloatArray

# Below this reliability, the integral of what is left of it is lost in round-off.
_LEAST_RELIABILITY = 1e-9


def gains_of_work(farm: Farm, component: Component, ages: FloatArray, ages_after: FloatArray) -> FloatArray:
    """What making parts that much younger saves against leaving them to fail, before the work's own cost."""
    life, failure = component.life, component.failure_cost + farm.mobilisation_cost
    preventive = (component.preventive_cost or 0.0) + farm.access_cost / farm.parts_per_turbine
    best_age = best_replacement_age(life, preventive_cost=preventive, failure_cost=failure)
    rate = float(age_replacement_cost_rate(life, best_age, preventive_cost=preventive, failure_cost=failure))

    def cost_until(start: FloatArray, end: float) -> FloatArray:
        """Of a part that is kept until that age, over the cost of a new one."""
        ends, reliability = np.maximum(start, end), life.reliability(start)
        failing = life.failure_probability(ends - start, age=start)
        with np.errstate(divide="ignore", invalid="ignore"):
            service = np.where(
                reliability > _LEAST_RELIABILITY,
                (life.restricted_mean(ends) - life.restricted_mean(start)) / reliability,
                failing / life.hazard(start),
            )
        return np.asarray(failing * failure + (1 - failing) * preventive - rate * service)

    return cost_until(ages, np.inf) - cost_until(ages_after, best_age)
