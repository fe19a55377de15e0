"""The grouped rule, with a planned trip when no failure has brought one in time."""

from typing import ClassVar, Literal, Self

from windram.methods.maintenance.farm import Farm
from windram.methods.maintenance.long_run.plots import Slider
from windram.methods.maintenance.long_run.search import Dimension, Space
from windram.methods.maintenance.long_run.study import Study
from windram.methods.maintenance.options import SimulationOptions
from windram.methods.maintenance.rules import AnyRule
from windram.methods.maintenance.strategies.base import Duration, SimulatedStrategy
from windram.methods.maintenance.strategies.opportunistic_grouped import (
    GroupedParameters,
    OpportunisticGrouped,
    scaling_slider,
)

# The first grid's waits, as shares of the earliest best age.
WAITS = (0.15, 0.5, 1.5)


class DeadlineParameters(GroupedParameters):
    """The ages of the grouped rule, and how long a part may wait for a trip."""

    longest_wait: Duration | None
    """Time past its visit age after which a part brings a planned trip, in `time_unit`; null is never."""


class OpportunisticWithDeadline(SimulatedStrategy):
    """As `opportunistic_grouped`, but the crew also goes out once a part has waited `longest_wait` past its visit age.
    It pays where failures are too rare to bring the trips: small farms, steep lives or cheap preventive work."""

    by_default: ClassVar[bool] = False

    name: Literal["opportunistic_with_deadline"]
    """Names the strategy."""
    parameters: DeadlineParameters
    """What the strategy leaves to choose."""

    def rule(self, farm: Farm, options: SimulationOptions) -> AnyRule:
        return self.parameters.rule_with(farm, longest_wait=self.parameters.longest_wait)

    @classmethod
    def idle(cls, farm: Farm) -> Self:
        return cls.of(**dict(OpportunisticGrouped.idle(farm).parameters), longest_wait=None)

    @classmethod
    def space(cls, study: Study) -> Space[Self]:
        grouped, (free, paid) = OpportunisticGrouped.space(study), study.age_range
        earliest, latest = float(free[study.worth_simulating].min()), float(paid[study.worth_simulating].max())
        return Space(
            [*grouped.dimensions, Dimension(earliest / 100, latest * 10, step=1.4)],
            [[*ages, wait * earliest] for ages in grouped.grid for wait in WAITS],
            grouped.subsets,
            lambda point, included: cls.of(
                **dict(grouped.policy_at(point[:-1], included).parameters), longest_wait=point[-1]
            ),
        )

    def sliders(self, farm: Farm) -> list[Slider[Self]]:
        wait = self.slider("longest_wait", farm.time_unit)
        return [scaling_slider("visit_ages"), wait, scaling_slider("companion_ages")]
