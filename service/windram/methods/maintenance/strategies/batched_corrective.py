"""One trip when several turbines are down (Ding, chapter 5)."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field

from windram.errors import InvalidInputError
from windram.methods.maintenance.farm import MAX_TURBINES, Farm
from windram.methods.maintenance.long_run.plots import FACTORS, Plots, Slider, simulate_plots
from windram.methods.maintenance.long_run.search import Optimum
from windram.methods.maintenance.long_run.study import FINE, ROUGH, Study
from windram.methods.maintenance.long_run.trials import Steps
from windram.methods.maintenance.options import SimulationOptions
from windram.methods.maintenance.results import ParameterAxis
from windram.methods.maintenance.rules import AnyRule
from windram.methods.maintenance.rules.batch import BatchRule
from windram.methods.maintenance.strategies.base import Strategy
from windram.model import WHOLE, Input

FIRST_SIZES = 16
LATER_SIZES = 7


class BatchParameters(Input):
    """When the crew goes out."""

    failures: Annotated[int, Field(strict=True, ge=1, le=MAX_TURBINES), WHOLE]
    """Number of stopped turbines that brings a trip; at most `turbines`."""


class BatchedCorrective(Strategy):
    """No preventive work. Stopped turbines wait, at `downtime_cost_rate`, until one trip repairs several."""

    name: Literal["batched_corrective"]
    """Names the strategy."""
    parameters: BatchParameters
    """What the strategy leaves to choose."""

    def rule(self, farm: Farm, options: SimulationOptions) -> AnyRule:
        return BatchRule(failures=self.parameters.failures)

    @classmethod
    def idle(cls, farm: Farm) -> Self:
        return cls.of(failures=1)

    @classmethod
    def missing_input(cls, farm: Farm) -> str | None:
        return "downtime_cost_rate" if farm.downtime_cost_rate is None else None

    def check(self, farm: Farm, pointer: str) -> None:
        super().check(farm, pointer)
        if self.parameters.failures > farm.turbines:
            raise InvalidInputError(
                "batch_too_large",
                f"No trip would ever come: `failures` may be at most the number of turbines, {farm.turbines}.",
                pointer=f"{pointer}/parameters/failures",
            )

    @classmethod
    def search(cls, study: Study) -> Steps[Optimum[Self]]:
        """Narrows a range of sizes to the neighbours of the cheapest, until every size in it has been tried."""
        turbines = study.farm.turbines
        sizes, length = np.unique(np.geomspace(1, turbines, FIRST_SIZES).round()), ROUGH
        while True:
            costs = yield from study.costs((cls.of(failures=int(size)) for size in sizes), length)
            best = int(costs.argmin())
            low, high = sizes[max(best - 1, 0)], sizes[min(best + 1, sizes.size - 1)]
            if length is FINE and high - low == np.count_nonzero((low < sizes) & (sizes <= high)):
                return Optimum(cls.of(failures=int(sizes[best])), ["failures"] if 1 < turbines == sizes[best] else [])
            sizes, length = np.unique(np.linspace(low, high, LATER_SIZES).round()), FINE

    def plots(self, study: Study) -> Steps[Plots]:
        return simulate_plots(study, self, [self._slider(study.farm)])

    @classmethod
    def forecast_work(cls, study: Study) -> tuple[Self, float]:
        typical = cls.of(failures=min(2, study.farm.turbines))
        seconds = FIRST_SIZES * study.seconds(typical, ROUGH) + LATER_SIZES * study.seconds(typical, FINE)
        return typical, seconds + typical.reporting_seconds(study, [typical._slider(study.farm)])

    def _slider(self, farm: Farm) -> Slider[Self]:
        chosen = self.parameters.failures
        sizes = np.unique(np.clip([*(chosen * FACTORS).round(), chosen - 1, chosen + 1], 1, farm.turbines))
        axis = ParameterAxis(parameter="failures", unit="turbines", chosen=chosen, values=sizes.tolist())
        return Slider(axis, lambda policy, size: policy.changed(failures=int(size)))
