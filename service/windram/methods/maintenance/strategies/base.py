"""What a strategy declares. An instance of a strategy is a policy: the strategy with its parameters set."""

from abc import abstractmethod
from collections.abc import Iterable
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import Field

from windram.errors import InvalidInputError
from windram.methods.maintenance.farm import MAX_COMPONENTS, Farm
from windram.methods.maintenance.long_run.parts import Mask
from windram.methods.maintenance.long_run.plots import (
    Plots,
    Slider,
    expected_plot_seconds,
    simulate_plots,
    values_around,
)
from windram.methods.maintenance.long_run.pricing import expected_pricing_seconds
from windram.methods.maintenance.long_run.search import Dimension, Optimum, Space
from windram.methods.maintenance.long_run.study import Study
from windram.methods.maintenance.long_run.trials import Steps
from windram.methods.maintenance.options import SimulationOptions
from windram.methods.maintenance.results import ParameterAxis
from windram.methods.maintenance.rules import AnyRule
from windram.methods.maintenance.rules.base import Action
from windram.model import LARGEST_NUMBER, FloatArray, Input, Name

Duration = Annotated[float, Field(strict=True, ge=1e-50, le=LARGEST_NUMBER)]
AgeReduction = Annotated[float, Field(strict=True, ge=0.001, le=1)]

AGE_REDUCTION = Dimension(lowest=0.1, highest=1.0, step=1.3, open_below="age_reduction")
AGE_REDUCTION_GRID = (0.13, 0.21, 0.35, 0.6, 1.0)


class PreventiveParameters(Input):
    excluded_components: Annotated[list[Name], Field(max_length=MAX_COMPONENTS)] = []
    """Components that run to failure. One with no `preventive_cost` always does."""

    def included(self, farm: Farm) -> Mask:
        return np.array(
            [part.preventive_cost is not None and part.name not in self.excluded_components for part in farm.components]
        )

    def by_component(self, farm: Farm, ages: dict[str, float | None]) -> FloatArray:
        """Infinite for a component that has no age, or is not included."""
        given = [np.inf if (age := ages.get(name)) is None else age for name in farm.names]
        return np.where(self.included(farm), given, np.inf)


class Strategy(Input):
    imperfect: ClassVar[bool] = False
    # Whether it is compared when a request names no strategies.
    by_default: ClassVar[bool] = True

    name: str
    parameters: Input
    label: Name | None = None
    """Any text by which to know this policy in the result."""

    @abstractmethod
    def rule(self, farm: Farm, options: SimulationOptions) -> AnyRule:
        """The policy in absolute ages."""

    @classmethod
    @abstractmethod
    def idle(cls, farm: Farm) -> Self:
        """The policy of this strategy that is the same as running to failure."""

    @classmethod
    @abstractmethod
    def search(cls, study: Study) -> Steps[Optimum[Self]]: ...

    @abstractmethod
    def plots(self, study: Study) -> Steps[Plots]: ...

    @classmethod
    def forecast_work(cls, study: Study) -> tuple[Self, float]:
        """A policy like those that the search will try, and the seconds that searching, pricing and plotting take."""
        idle = cls.idle(study.farm)
        return idle, idle.reporting_seconds(study, [])

    def reporting_seconds(self, study: Study, sliders: list[Slider[Self]]) -> float:
        pricing = expected_pricing_seconds(study.farm, self.rule(study.farm, study.options), study.options)
        return pricing + expected_plot_seconds(study, self, sliders)

    @classmethod
    def missing_input(cls, farm: Farm) -> str | None:
        """The field of the farm without which this strategy cannot be priced."""
        return None

    @classmethod
    def of(cls, **parameters: Any) -> Self:
        return cls.model_validate({"name": strategy_name(cls), "parameters": parameters})

    def changed(self, **parameters: Any) -> Self:
        return self.model_copy(update={"parameters": self.parameters.model_copy(update=parameters)})

    def check(self, farm: Farm, pointer: str) -> None:
        """Refuses a policy that does not fit the farm; `pointer` is where it stands in the request."""
        self.check_inputs(farm)
        for field, value in self.parameters:
            if isinstance(value, dict):
                aged = [name for name, age in value.items() if age is not None]
                _check_names(farm, aged, f"{pointer}/parameters/{field}")

    def named_components(self) -> list[str]:
        return [name for _, value in self.parameters if isinstance(value, dict | list) for name in value]

    @classmethod
    def check_inputs(cls, farm: Farm) -> None:
        if field := cls.missing_input(farm):
            raise InvalidInputError("missing_input", f"`{strategy_name(cls)}` needs `{field}`.", pointer=f"/{field}")

    def slider(
        self, parameter: str, unit: str | None = None, lowest: float = 0.0, highest: float = np.inf
    ) -> Slider[Self]:
        chosen = getattr(self.parameters, parameter)
        axis = ParameterAxis(
            parameter=parameter, unit=unit, chosen=chosen, values=values_around(chosen, lowest, highest)
        )
        return Slider(axis, lambda policy, value: policy.changed(**{parameter: value}))

    def age_reduction_slider(self) -> Slider[Self]:
        return self.slider("age_reduction", lowest=AGE_REDUCTION.lowest, highest=AGE_REDUCTION.highest)


class SimulatedStrategy(Strategy):
    """A preventive strategy that only declares where to search and what to plot."""

    @classmethod
    @abstractmethod
    def space(cls, study: Study) -> Space[Self]:
        """Called only if some component is worth simulating."""

    @abstractmethod
    def sliders(self, farm: Farm) -> list[Slider[Self]]: ...

    @classmethod
    def search(cls, study: Study) -> Steps[Optimum[Self]]:
        if not study.worth_simulating.any():
            return Optimum(cls.idle(study.farm))
        space = cls.space(study)

        def revise_workload(lengthened: Study, near: Any) -> None:
            expected = space.typical_policy()._seconds_after_grid(study, space)
            study.workload.seconds_left += near._seconds_after_grid(lengthened, space) - expected

        return (yield from space.search(study, revise_workload))

    def plots(self, study: Study) -> Steps[Plots]:
        return simulate_plots(study, self, self.sliders(study.farm))

    @classmethod
    def forecast_work(cls, study: Study) -> tuple[Self, float]:
        if not study.worth_simulating.any():
            return super().forecast_work(study)
        space = cls.space(study)
        typical = space.typical_policy()
        return typical, space.grid_seconds(study) + typical._seconds_after_grid(study, space)

    def _seconds_after_grid(self, study: Study, space: Space[Self]) -> float:
        return space.refining_seconds(study, self) + self.reporting_seconds(study, self.sliders(study.farm))


def strategy_name(strategy: type[Strategy]) -> str:
    name: str = strategy.model_fields["name"].annotation.__args__[0]  # type: ignore[union-attr]
    return name


def left_out(farm: Farm, included: Mask) -> list[str]:
    return [name for name, is_included in zip(farm.names, included, strict=True) if not is_included]


def imperfect_action(depth: float, options: SimulationOptions) -> Action:
    return Action(
        depth=depth,
        cost_share=depth**options.imperfect_cost_exponent,
        scales_life=options.imperfect_model == "scaled_life",
    )


def _check_names(farm: Farm, names: Iterable[str], pointer: str) -> None:
    if unknown := [name for name in names if name not in farm.names]:
        known = ", ".join(map(repr, farm.names))
        raise InvalidInputError(
            "unknown_component", f"{unknown[0]!r} is none of the components: {known}.", pointer=pointer
        )
