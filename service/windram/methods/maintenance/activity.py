"""What a policy makes happen, and what that costs."""

from dataclasses import dataclass

import numpy as np

from windram.methods.maintenance.farm import Farm
from windram.model import FloatArray


@dataclass(frozen=True)
class Activity:
    """Long-run rates per turbine and time unit, or else counts over a horizon. Arrays run over the components."""

    failures: FloatArray
    preventive_actions: FloatArray
    # The preventive actions, each weighted by its share of a replacement's cost.
    preventive_work: FloatArray
    trips: float
    turbines_entered: float = 0.0
    downtime: float = 0.0

    def flattened(self) -> list[float]:
        arrays = np.concatenate([self.failures, self.preventive_actions, self.preventive_work])
        return [*arrays.tolist(), self.trips, self.turbines_entered, self.downtime]

    @classmethod
    def from_flattened(cls, values: list[float]) -> "Activity":
        failures, actions, work = np.reshape(values[:-3], (3, -1))
        return cls(failures, actions, work, *values[-3:])

    def cost_split(self, farm: Farm) -> dict[str, float]:
        return {
            "failures": float(self.failures @ farm.failure_costs),
            "preventive_work": float(self.preventive_work @ farm.preventive_costs),
            "trips": self.trips * farm.mobilisation_cost,
            "access": self.turbines_entered * farm.access_cost,
            "lost_production": self.downtime * (farm.downtime_cost_rate or 0.0),
        }

    def cost(self, farm: Farm) -> float:
        return float(sum(self.cost_split(farm).values()))


def corrective(failures: FloatArray, trips: float, downtime: float = 0.0) -> Activity:
    none = np.zeros_like(failures)
    return Activity(failures, none, none, trips, downtime=downtime)


def run_to_failure(farm: Farm) -> Activity:
    failures = farm.unmaintained_failure_rates
    return corrective(failures, float(failures.sum()))
