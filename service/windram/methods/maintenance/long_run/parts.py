"""The installed parts from which a simulation starts."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from windram.methods.maintenance.farm import Farm
from windram.methods.maintenance.long_run.kernels import PART
from windram.methods.maintenance.long_run.tables import tabulate
from windram.model import FloatArray

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Installed:
    """`parts` has a row for each turbine, at time zero."""

    parts: np.ndarray
    lives: np.ndarray


def kind_of_each_part(farm: Farm) -> NDArray[np.int64]:
    return np.repeat(np.arange(len(farm.components)), [component.count for component in farm.components])


def in_service(farm: Farm, turbines: int, oldest_ages: FloatArray, rng: np.random.Generator) -> Installed:
    """Ages spread as in the long run if each part left at its oldest age, which leaves little start-up to discard."""
    tabulated = tabulate(tuple(component.life for component in farm.components))
    ages = []
    for component, oldest, grid, service in zip(
        farm.components, oldest_ages, tabulated.ages, tabulated.service_times, strict=True
    ):
        shares = rng.random((turbines, component.count))
        ages.append(np.interp(shares * np.interp(oldest, grid, service), service, grid))
    return at_ages(farm, np.concatenate(ages, axis=1), rng)


def at_ages(farm: Farm, ages: FloatArray, rng: np.random.Generator) -> Installed:
    """Parts that work at the given ages, each with the rest of its life drawn. `ages` may have leading axes."""
    parts = np.zeros(ages.shape, PART)
    parts["kind"] = kind_of_each_part(farm)
    parts["stream"] = rng.bit_generator.random_raw(ages.shape)
    parts["born_at"] = parts["clock_started_at"] = -ages
    parts["clock_pace"] = 1.0
    hazards_left, end = rng.standard_exponential(ages.shape), 0
    for component in farm.components:
        columns = np.s_[..., end : (end := end + component.count)]
        spent = component.life.cumulative_hazard(ages[columns])
        life_left = component.life.age_at_cumulative_hazard(spent + hazards_left[columns]) - ages[columns]
        parts["hazard_counted"][columns] = spent
        parts["fails_at"][columns] = np.where(np.isfinite(spent), np.maximum(life_left, 0), 0)
    return Installed(parts, tabulate(tuple(component.life for component in farm.components)).tables)
