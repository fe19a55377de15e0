"""Each installed part's risk over a horizon, from its own age and the lives that the fleet's records show."""

from collections.abc import Iterator, Sequence

import numpy as np

from windram.errors import InvalidInputError
from windram.fleet.lifetimes import Lifetimes
from windram.methods.lifedata.data import UNGROUPED
from windram.methods.lifedata.groups import MAX_GROUPS
from windram.methods.lifedata.models.families import FAMILIES
from windram.methods.lifedata.models.ranking import Ranking, rank_groups
from windram.methods.lifedata.region import plausible_region
from windram.methods.lifedata.weibull import fit_weibull
from windram.methods.lives import Life
from windram.methods.maintenance.analytic.renewal import expected_failures_from
from windram.methods.system.components import RiskComponent
from windram.methods.system.risk import RiskQuestion
from windram.methods.wording import name_some
from windram.model import HOURS_PER_UNIT, HOURS_PER_YEAR, Caveat, FloatArray

# Fewer replacements say nothing of how the risk changes with age.
LEAST_REPLACEMENTS = 3


def part_hazards(
    lifetimes: Lifetimes, component: RiskComponent, question: RiskQuestion, *, turbine_years: float, failures: int
) -> FloatArray:
    """For each installed part, −ln P(no failure), or with `repeat_failures` the failures that its position expects.

    A `life` that the component states describes all its failures. Otherwise the replacements follow the life models,
    averaged by their weights, and the rest of the recorded `failures` are repairs at a constant rate.
    """
    unit, installed = question.time_unit, lifetimes.installed
    ages = installed["age_hours"].to_numpy() / HOURS_PER_UNIT[unit]
    horizon = question.horizon_years * HOURS_PER_YEAR / HOURS_PER_UNIT[unit]
    if component.life:
        return _hazards([(1.0, component.life)], ages, horizon, repeats=question.repeat_failures)
    per_failure = question.horizon_years / (turbine_years * component.count)
    data, groups = lifetimes.life_data(unit), lifetimes.life_data_by_model(unit)
    pooled = Ranking.of(data, FAMILIES)
    _, apart = rank_groups(pooled, groups if len(groups) <= MAX_GROUPS else {}, FAMILIES)
    # A part of unknown age keeps the recorded rate.
    hazards = np.full(ages.size, failures * per_failure)
    repairs = max(failures - lifetimes.replacement_failures, 0) * per_failure
    models = installed["model"].fill_null(UNGROUPED).to_numpy()
    for model in np.unique(models) if apart else [None]:
        ranking, parts = (
            apart.get(model or "", pooled),
            installed["age_known"].to_numpy() & ((models == model) | (not apart)),
        )
        if lives := [(one.weight, one.fit.life) for one in ranking.ranked if one.weight > 1e-4]:
            hazards[parts] = repairs + _hazards(lives, ages[parts], horizon, repeats=question.repeat_failures)
        elif ranking.sample.data.failure_count == 0:
            # No failure yet does not mean none ever: half a failure is the usual allowance.
            seen = ranking.sample.data
            hazards[parts] = repairs + 0.5 * horizon / (seen.last_working - seen.entry_age).sum()
    return hazards


def _hazards(lives: list[tuple[float, Life]], ages: FloatArray, horizon: float, *, repeats: bool) -> FloatArray:
    weights = [weight for weight, _ in lives]
    if repeats:
        return np.average([expected_failures_from(life, ages, horizon) for _, life in lives], axis=0, weights=weights)
    failing = np.average([life.failure_probability(horizon, age=ages) for _, life in lives], axis=0, weights=weights)
    return np.asarray(-np.log1p(-np.minimum(failing, 1 - 1e-16)))


def ages_ignored(lifetimes: Sequence[Lifetimes]) -> Iterator[Caveat]:
    if wearing := [own.component for own in lifetimes if _wears_out(own)]:
        yield Caveat(
            code="ages_ignored",
            message=f"These figures take every part at the average rate of the past, but {name_some(wearing)} wear "
            "out, so the risk ahead depends on how old the installed parts are. Set `use_ages` to allow for that.",
        )


def _wears_out(lifetimes: Lifetimes) -> bool:
    """As a whole, or within one turbine model."""
    groups = lifetimes.life_data_by_model()
    for data in [lifetimes.life_data(), *(groups.values() if len(groups) > 1 else [])]:
        try:
            if (
                data.failure_count >= LEAST_REPLACEMENTS
                and plausible_region(data, fit_weibull(data)).shape_bounds[0] > 1
            ):
                return True
        except InvalidInputError:
            continue
    return False
