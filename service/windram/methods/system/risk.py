"""The risk of a turbine or a farm (Mensah and Dueñas-Osorio), by convolution in place of enumeration."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from windram.errors import InvalidInputError, LimitError
from windram.methods.system.caveats import model_caveats, total_caveats
from windram.methods.system.components import MAX_PARTS, PartCount, RiskComponent
from windram.methods.system.dependence import MAX_CORRELATION
from windram.methods.system.importance import Importance, failures_importance, total_importance
from windram.methods.system.results import (
    ComponentImportance,
    FailureCountDistribution,
    SeriesReliability,
    SystemRisk,
    TotalDistribution,
)
from windram.methods.system.system import System
from windram.methods.system.tables import Bracket, Table
from windram.methods.system.totals import total_distribution
from windram.methods.system.unlike_parts import risk_classes
from windram.model import Bounds, FloatArray, Input, NonNegative, Positive, TimeUnit
from windram.warm_up import at_start

MAX_COMPONENTS = 20_000
MAX_EXPECTED_FAILURES = 200_000
MAX_THRESHOLDS = 1000
MAX_LEVELS = 100

Level = Annotated[float, Field(strict=True, ge=0.000001, le=0.999999)]


class ImportanceThresholds(Input):
    """The totals that count as a bad outcome when components are ranked."""

    downtime_hours: NonNegative | None = None
    """Total downtime, in turbine-hours."""
    cost: NonNegative | None = None
    """Total cost, in the currency of the components."""


class RiskQuestion(Input):
    """What is asked about a list of components."""

    horizon_years: Positive = 1.0
    """Time looked ahead, in years of 365 days."""
    turbines: PartCount = 1
    """Number of like turbines; every result is for all of them together."""
    time_unit: TimeUnit = "hours"
    """Unit of each `life` and `age`."""
    repeat_failures: bool = Field(default=False, strict=True)
    """Whether a part goes on after a failure, at the same age, and so may fail again within the horizon."""
    correlation: float = Field(default=0.0, strict=True, ge=0, le=MAX_CORRELATION)
    """Correlation between any two parts of the farm in a one-factor Gaussian copula; 0 for independent failures."""
    downtime_thresholds_hours: list[NonNegative] = Field(default_factory=list, max_length=MAX_THRESHOLDS)
    """Totals of downtime whose probability of being reached is wanted, in turbine-hours."""
    cost_thresholds: list[NonNegative] = Field(default_factory=list, max_length=MAX_THRESHOLDS)
    """Totals of cost whose probability of being reached is wanted, in the currency of the components."""
    importance_thresholds: ImportanceThresholds = ImportanceThresholds()
    """The totals at which to rank the components by downtime and by cost."""
    quantile_levels: list[Level] = Field(default=[0.5, 0.9, 0.95, 0.99], max_length=MAX_LEVELS)
    """Probabilities at which to give each quantile and expected shortfall."""


def assess_risk(
    components: Sequence[RiskComponent],
    question: RiskQuestion | None = None,
    *,
    part_hazards: Mapping[str, FloatArray] | None = None,
) -> SystemRisk:
    """The distributions of failures, downtime and cost, and each component's importance to them.

    `part_hazards` replaces the risk of the components that it names by that of single parts: −ln P(no failure) of
    each, or with `repeat_failures` the failures expected. Importance then takes a component's parts at their mean risk.
    """
    question, part_hazards = question or RiskQuestion(), part_hazards or {}
    components = [_at_mean_risk(component, part_hazards.get(component.name), question) for component in components]
    system = _system(components, question)
    classes = _in_classes(system, [part_hazards.get(component.name) for component in components])
    failures = _failure_counts(classes.system, question.quantile_levels)
    by_failures = failures_importance(system)
    downtime, by_downtime = _total(
        system, classes, components, question, "downtime_hours", question.downtime_thresholds_hours
    )
    cost, by_cost = _total(system, classes, components, question, "cost", question.cost_thresholds)
    warnings = list(model_caveats(components, system, question.horizon_years))
    for field, total, importance in (("downtime_hours", downtime, by_downtime), ("cost", cost, by_cost)):
        if total:
            warnings += total_caveats(field, components, total, importance)
    hazards = classes.system.hazards
    dependence = Bounds(lower=math.exp(-classes.system.parts @ hazards), upper=math.exp(-hazards.max()))
    return SystemRisk(
        failures=failures,
        downtime_hours=downtime,
        cost=cost,
        series_reliability=SeriesReliability(
            probability=failures.pmf[0] if system.correlation else dependence.lower, bounds=dependence
        ),
        importance=[
            ComponentImportance(
                name=component.name,
                failure_probability=system.probabilities[row],
                expected_failures=system.expected_failures[row],
                failures_ratio=by_failures.ratios[row],
                failures_rank=by_failures.ranks[row],
                downtime_ratio=by_downtime.ratios[row],
                downtime_rank=by_downtime.ranks[row],
                cost_ratio=by_cost.ratios[row],
                cost_rank=by_cost.ranks[row],
            )
            for row, component in enumerate(components)
        ],
        warnings=warnings,
    )


class _Classes(NamedTuple):
    """A system with a row for each class of parts with like risk, and the component to which each row belongs."""

    system: System
    components: NDArray[np.intp]


def _at_mean_risk(component: RiskComponent, hazards: FloatArray | None, question: RiskQuestion) -> RiskComponent:
    if hazards is None:
        return component
    (mean,), _ = risk_classes(hazards, 1, repeats=question.repeat_failures)
    return component.model_copy(update={"life": None, "age": None, "failures_per_year": mean / question.horizon_years})


def _in_classes(system: System, part_hazards: list[FloatArray | None]) -> _Classes:
    if all(hazards is None for hazards in part_hazards):
        return _Classes(system, np.arange(system.parts.size))
    rows = [
        ([hazard], [parts]) if unlike is None else risk_classes(unlike, int(parts), repeats=system.repeats)
        for hazard, parts, unlike in zip(system.hazards, system.parts, part_hazards, strict=True)
    ]
    hazards, parts = (np.concatenate(column) for column in zip(*rows, strict=True))
    owners = np.repeat(np.arange(len(rows)), [len(own) for own, _ in rows])
    return _Classes(replace(system, hazards=hazards, parts=parts), owners)


def _system(components: Sequence[RiskComponent], question: RiskQuestion) -> System:
    if not components:
        raise InvalidInputError("no_components", "Give at least one component.", pointer="/components")
    parts = np.array([component.count * question.turbines for component in components], dtype=np.float64)
    if len(components) > MAX_COMPONENTS or parts.sum() > MAX_PARTS:
        raise LimitError(
            f"There may be at most {MAX_COMPONENTS:,} components, and {MAX_PARTS:,} parts in all turbines together.",
            pointer="/components",
        )
    hazards: dict[str, float] = {}
    for row, component in enumerate(components):
        name, pointer = component.name, f"/components/{row}"
        if name in hazards:
            detail = f"Two components are named {name!r}. Rename one, or use `count`."
            raise InvalidInputError("duplicate_name", detail, pointer=f"{pointer}/name")
        hazard = component.cumulative_hazard(question.horizon_years, question.time_unit)
        if hazard is None:
            detail = f"Give {name!r} one of `failures_per_year`, `probability` and `life`."
            raise InvalidInputError("no_failure_model", detail, pointer=pointer)
        if question.repeat_failures and math.isinf(hazard):
            detail = f"{name!r} is certain to fail, so its repeats have no end. Give it `failures_per_year`."
            raise InvalidInputError("endless_failures", detail, pointer=pointer)
        # Survival is 0 in floats long before this, and sums of hazards stay finite.
        hazards[name] = min(hazard, 1e100)
    system = System(np.array(list(hazards.values())), parts, question.repeat_failures, question.correlation)
    if system.repeats and system.expected_failures.sum() > MAX_EXPECTED_FAILURES:
        raise LimitError(
            f"With `repeat_failures`, at most {MAX_EXPECTED_FAILURES:,} failures may be expected, and here it is "
            f"{system.expected_failures.sum():.3g}. Check the rates and `time_unit`, or shorten the horizon.",
            pointer="/components",
        )
    return system


def _failure_counts(system: System, levels: Sequence[float]) -> FailureCountDistribution:
    pmf = system.deep.pmf(2 if system.repeats else int(system.parts.sum()) + 1)
    counted_mean, deviation = system.deep.mean_and_deviation(np.ones(system.parts.size))
    table = Table.of(np.arange(pmf.size, dtype=np.float64), pmf, beyond=0.0, cap=pmf.size, mean=counted_mean)
    return FailureCountDistribution(
        mean=system.expected_failures.sum(),
        standard_deviation=deviation,
        quantiles=[quantile for level in levels if (quantile := Bracket.exactly(table).quantile(level))],
        pmf=np.minimum(pmf, 1).tolist(),
        at_least=table.at_least[:-1].tolist(),
    )


def _total(
    system: System,
    classes: _Classes,
    components: Sequence[RiskComponent],
    question: RiskQuestion,
    field: str,
    thresholds: list[float],
) -> tuple[TotalDistribution | None, Importance]:
    given = [getattr(component, field) for component in components]
    ranked_at = getattr(question.importance_thresholds, field)
    if all(amount is None for amount in given):
        if thresholds or ranked_at is not None:
            detail = f"A threshold asks about `{field}`, but no component has one. Give it in `components`."
            raise InvalidInputError("amount_missing", detail, pointer="/components")
        return None, total_importance(system, None, None)
    amounts = np.array([amount or 0.0 for amount in given])
    total = total_distribution(
        classes.system, amounts[classes.components], thresholds=thresholds, levels=question.quantile_levels
    )
    return total, total_importance(system, amounts, ranked_at)


@at_start
def _compile() -> None:
    components = [RiskComponent(name=name, probability=0.5, cost=1) for name in "ab"]
    assess_risk(components, RiskQuestion(importance_thresholds=ImportanceThresholds(cost=1)))
