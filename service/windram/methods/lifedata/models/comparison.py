"""The whole comparison of life models, on all units together and on each group."""

import math
from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from windram.errors import LimitError
from windram.methods.lifedata.analysis import MAX_AT_TIMES
from windram.methods.lifedata.caveats import FEW_FAILURES, NO_SUSPENSIONS, RESTS_ON_FEW_FAILURES, p_value_text
from windram.methods.lifedata.curves import observed_curves
from windram.methods.lifedata.data import LifeData
from windram.methods.lifedata.goodness_of_fit import goodness_of_fit
from windram.methods.lifedata.groups import SIGNIFICANCE, Groups
from windram.methods.lifedata.models.averaging import ModelAverage
from windram.methods.lifedata.models.families import FAMILIES
from windram.methods.lifedata.models.ranking import Ranking, rank_groups
from windram.methods.lifedata.models.results import (
    ChosenLife,
    ConditionalReliability,
    GroupFit,
    ModelComparison,
    ModelName,
)
from windram.methods.lifedata.results import GroupTest, ProbabilityPlot, ReliabilityCurve, finite
from windram.methods.lifedata.weibull import fit_weibull
from windram.methods.lives import Life
from windram.methods.wording import name_some, rounded
from windram.model import Caveat, Confidence, Input, NonNegative, Seed
from windram.warm_up import at_start

MAX_GROUP_POINTS = 5000
_CURVE_POINTS = 60
# A model with this weight is a rival that an engineer should hear of.
_NOTABLE_WEIGHT = 0.1


class ModelChoice(Input):
    """Which life models to compare."""

    models: Annotated[list[ModelName], Field(min_length=1, max_length=100)] | None = None
    """The models to fit; by default all."""
    seed: Seed = 0
    """Of the random draws behind the bounds. The fitted lives and their averages do not depend on it."""


class ComparisonOptions(ModelChoice):
    """Which life models to compare, and which figures to derive."""

    confidence: Confidence = 0.95
    """Probability with which each pair of bounds should hold the truth."""
    at_times: list[NonNegative] = Field(default_factory=list, max_length=MAX_AT_TIMES)
    """Times at which to give the reliability, in `time_unit`."""
    age: NonNegative | None = None
    """Present age of a working part, in `time_unit`: asks for its remaining life and conditional reliability."""


def compare_models(
    data: LifeData, options: ComparisonOptions | None = None, *, groups: Groups | None = None, time_unit: str = "hours"
) -> ModelComparison:
    """Fit each model, rank and average them, and fit by group where the groups differ.

    `groups` holds the same units, split by something that may set their lives apart. `time_unit` words the summary.
    """
    options, groups = options or ComparisonOptions(), groups if groups and len(groups) > 1 else {}
    if len(groups) * len(options.at_times) > MAX_GROUP_POINTS:
        raise LimitError(
            f"With {len(groups)} groups, ask for at most {MAX_GROUP_POINTS // len(groups):,} `at_times`.",
            pointer="/at_times",
        )
    names = options.models or list(FAMILIES)
    pooled = Ranking.of(data, names)
    average = ModelAverage(pooled, options.confidence, options.seed)
    whole = _described(average, options, time_unit)
    test, apart = rank_groups(pooled, groups, names)
    if apart:
        fits = [
            GroupFit(
                name=name, **vars(_described(ModelAverage(own, options.confidence, options.seed), options, time_unit))
            )
            for name, own in apart.items()
        ]
        summary = "The groups differ. " + " ".join(f"{fit.name}: {fit.summary}" for fit in fits)
    else:
        fits, summary = [_as_the_whole(name, own, whole) for name, own in groups.items()], whole.summary
    return ModelComparison(
        **vars(whole) | {"summary": summary},
        models=pooled.rows,
        confidence=options.confidence,
        fitted_curve=_curve(average),
        groups_differ=bool(apart),
        group_test=test,
        groups=fits,
        warnings=[*_group_caveats(apart, test), *_caveats(pooled, options, time_unit, by_group=bool(apart))],
    )


def _described(average: ModelAverage, options: ComparisonOptions, time_unit: str) -> ChosenLife:
    ranking, data = average.ranking, average.ranking.sample.data
    fit = ranking.chosen.fit if ranking.chosen else None
    remaining = None
    if (age := options.age) is not None:
        median = _median_remaining(fit.life, age) if fit else None
        remaining = ConditionalReliability(age=age, median=median, points=average.points(options.at_times, age=age))
    no_model = "None of the models describes these data." if data.failure_count else "No part has failed."
    return ChosenLife(
        model=fit.family.name if fit else None,
        life=fit.life if fit else None,
        summary=fit.family.finding(fit.life, data, time_unit) if fit else no_model,
        reason=ranking.reason,
        failure_count=data.failure_count,
        suspension_count=data.suspension_count,
        points=average.points(options.at_times),
        remaining_life=remaining,
        probability_plot=_plot(data, fit.life if fit else None),
    )


def _median_remaining(life: Life, age: float) -> float | None:
    spent = float(life.cumulative_hazard(age))
    if spent > 1e8:
        # A difference of ages would have no digits left.
        with np.errstate(all="ignore"):
            return finite(float(math.log(2) / life.hazard(age)))
    return finite(max(float(life.age_at_cumulative_hazard(spent + math.log(2))) - age, 0.0))


def _plot(data: LifeData, life: Life | None) -> ProbabilityPlot | None:
    return observed_curves(data, life, 0.95)[1] if life and data.failure_count and data.log_ages.oldest else None


def _as_the_whole(name: str, data: LifeData, whole: ChosenLife) -> GroupFit:
    own = {
        "reason": "The groups do not differ by more than chance, so they share the life of all units together.",
        "failure_count": data.failure_count,
        "suspension_count": data.suspension_count,
        "probability_plot": _plot(data, whole.life),
    }
    return GroupFit(name=name, **vars(whole) | own)


def _curve(average: ModelAverage) -> ReliabilityCurve | None:
    """From a little before the first failure to a little past the oldest age."""
    if not average.ranking.ranked:
        return None
    ages = average.ranking.sample.data.log_ages
    youngest, oldest = sorted((ages.first_failed_by, ages.oldest))
    spreads = (spread(0.9 * youngest, 1.1 * oldest, _CURVE_POINTS // 2 + 1) for spread in (np.geomspace, np.linspace))
    times = np.unique(np.concatenate(list(spreads)))
    reliability, lower, upper = average.reliability(times).tolist()
    return ReliabilityCurve(times=times.tolist(), reliability=reliability, lower=lower, upper=upper)


def _group_caveats(apart: dict[str, Ranking], test: GroupTest | None) -> Iterator[Caveat]:
    if not (apart and test):
        return
    yield Caveat(
        code="groups_differ",
        message=f"The groups {name_some(list(apart))} do not share one life ({p_value_text(test.p_value)}). Go by "
        "each group's own life: the life of all together describes none of them.",
    )
    if few := [name for name, own in apart.items() if own.sample.data.failure_count < FEW_FAILURES]:
        yield Caveat(
            code="few_failures_in_group",
            message=f"Fewer than {FEW_FAILURES} parts have failed in {name_some(few)}. Go by the bounds there, not by "
            "the estimate.",
        )


def _caveats(ranking: Ranking, options: ComparisonOptions, unit: str, *, by_group: bool) -> Iterator[Caveat]:
    data, chosen = ranking.sample.data, ranking.chosen
    if chosen is None:
        yield Caveat(code="no_finite_fit" if data.failure_count else "no_failures", message=ranking.reason)
        return
    if data.suspension_count == 0:
        yield NO_SUSPENSIONS
    if data.failure_count < FEW_FAILURES:
        yield RESTS_ON_FEW_FAILURES
    if (options.age or 0.0) + max(options.at_times, default=0.0) > 1.1 * data.log_ages.oldest:
        yield Caveat(
            code="extrapolated",
            message=f"The data end at an age of {rounded(data.log_ages.oldest, 4)} {unit}. Figures beyond it, and "
            "their bounds, assume that no other kind of failure sets in.",
        )
    if by_group:
        return
    name = chosen.fit.family.name
    if [one.fit.family.name for one in ranking.ranked if one.weight] == ["exponential"] and options.models is None:
        yield Caveat(
            code="constant_rate_assumed",
            message="The data cannot show how the failure rate changes with age, so the figures and their bounds "
            "take it as constant. If these parts wear out, old ones are at more risk than that.",
        )
    if not chosen.fit.life.ends:
        yield Caveat(
            code="sound_life_unknown",
            message="By this life, parts without the defect never fail, which only says that they have not yet. To "
            "plan for the long run, add the life that you expect of sound parts as a second population.",
        )
    rivals = [one for one in ranking.ranked if one.weight >= _NOTABLE_WEIGHT and one is not chosen]
    if rivals and chosen.fit.point.size > 2:
        others = " and ".join(f"{one.fit.family.title} has {100 * one.weight:.0f}%" for one in rivals)
        yield Caveat(
            code="model_uncertain",
            message=f"The data do not settle the kind of life: {others} of the support. The averaged reliability "
            "allows for that. Before you act on the chosen life, see whether the decision holds with the others.",
        )
    if name in ("weibull", "exponential") and options.models:
        goodness = goodness_of_fit(fit_weibull(data, fixed_shape=1.0 if name == "exponential" else None))
        if goodness and goodness.p_value < SIGNIFICANCE:
            yield Caveat(
                code="poor_fit",
                message=f"The best of the models asked for fits poorly ({p_value_text(goodness.p_value)}). Compare "
                "all models.",
            )


@at_start
def _compile() -> None:
    Ranking.of(LifeData.of([1.0, 2.0, 3.0], [4.0]), ["defective_fraction"])
