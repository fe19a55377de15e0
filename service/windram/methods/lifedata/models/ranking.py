"""Fits the models to one set of units, ranks them by AICc, and chooses the simplest that is as good as the best."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Self

from scipy import special

from windram.methods.lifedata.alternatives import aicc_of
from windram.methods.lifedata.caveats import CLEAR_AICC_LEAD
from windram.methods.lifedata.data import LifeData
from windram.methods.lifedata.groups import SIGNIFICANCE, Groups, compare_groups
from windram.methods.lifedata.models.families import FAMILIES, Fitted, Sample, UnsupportedError
from windram.methods.lifedata.models.results import ModelFit, ModelName
from windram.methods.lifedata.results import GroupTest, finite
from windram.methods.wording import rounded

# The data cannot tell apart models whose AICc differ by no more than this.
AICC_TIE = 2.0


@dataclass(frozen=True)
class Ranked:
    fit: Fitted
    aicc: float | None
    weight: float


@dataclass(frozen=True)
class Ranking:
    sample: Sample
    # Best first.
    ranked: list[Ranked]
    # Why each of the others has no fit.
    unsupported: dict[ModelName, str]

    @classmethod
    def of(cls, data: LifeData, names: Collection[ModelName]) -> Self:
        sample, fits, unsupported = Sample(data), [], {}
        for family in (family for name, family in FAMILIES.items() if name in names):
            try:
                if reason := _why_no_model(data):
                    raise UnsupportedError(reason)
                fits.append(family.fit(sample))
            except UnsupportedError as error:
                unsupported[family.name] = str(error)
        units = data.failure_count + data.suspension_count
        scores = [aicc_of(fit.log_likelihood, fit.point.size, units) for fit in fits]
        if best := [score for score in scores if score is not None]:
            odds = [0.0 if score is None else math.exp((min(best) - score) / 2) for score in scores]
        else:
            odds = [float(fit is min(fits, key=_complexity)) for fit in fits]
        ranked = [Ranked(fit, score, own / sum(odds)) for fit, score, own in zip(fits, scores, odds, strict=True)]
        return cls(sample, sorted(ranked, key=lambda one: (_score(one), -one.weight)), unsupported)

    @property
    def chosen(self) -> Ranked | None:
        """Of those with fewest parameters the Weibull life, or else the best."""
        tied = [one for one in self.ranked if _score(one) <= _score(self.ranked[0]) + AICC_TIE]
        return min(tied, key=lambda one: _complexity(one.fit), default=None)

    @property
    def reason(self) -> str:
        """Why `chosen` was chosen."""
        if (chosen := self.chosen) is None:
            return " ".join(dict.fromkeys(self.unsupported.values()))
        title, best = chosen.fit.family.title.capitalize().replace("weibull", "Weibull"), self.ranked[0]
        if len(self.ranked) == 1:
            return f"{title} is the only model {'that these data can support' if self.unsupported else 'asked for'}."
        if chosen.aicc is None or self.ranked[1].aicc is None:
            return f"{title} is the simplest model, and there are too few units to compare it with others."
        if chosen is not best:
            merit = "simpler" if chosen.fit.point.size < best.fit.point.size else "the more usual model"
            return (
                f"{title} fits about as well as {best.fit.family.title}, which leads by only "
                f"{rounded(_score(chosen) - _score(best))} in AICc, and is {merit}."
            )
        rival = self.ranked[1]
        lead = _score(rival) - _score(chosen)
        margin = "clearly" if lead > CLEAR_AICC_LEAD else "narrowly"
        return (
            f"{title} fits best, {margin} ahead of {rival.fit.family.title} (by {rounded(lead)} in AICc), and has "
            f"{100 * chosen.weight:.0f}% of the support among the models compared."
        )

    @property
    def rows(self) -> list[ModelFit]:
        fitted = [
            ModelFit(
                name=one.fit.family.name,
                life=one.fit.life,
                reason=None,
                log_likelihood=finite(one.fit.log_likelihood),
                aicc=one.aicc,
                weight=one.weight,
                median_life=finite(float(one.fit.life.quantile(0.5))),
                mean_life=finite(one.fit.life.mean_life),
            )
            for one in self.ranked
        ]
        return fitted + [ModelFit(name=name, reason=reason) for name, reason in self.unsupported.items()]


def rank_groups(
    pooled: Ranking, groups: Groups, names: Collection[ModelName]
) -> tuple[GroupTest | None, dict[str, Ranking]]:
    """The test of whether the groups differ, and if they do, each one's own ranking."""
    weibull = pooled.sample.weibull
    test = compare_groups(groups, weibull) if weibull else None
    if test is None or test.p_value >= SIGNIFICANCE:
        return test, {}
    apart = {name: Ranking.of(own, names) for name, own in groups.items()}
    return test, apart if _fit_better_apart(pooled, list(apart.values())) else {}


def _fit_better_apart(pooled: Ranking, apart: list[Ranking]) -> bool:
    """The test takes lives as Weibull. Groups of different ages fail it also if they share some other life."""
    chosen = pooled.chosen
    if chosen is None or chosen.fit.family.name in ("weibull", "exponential"):
        return True
    if any(own.sample.data.failure_count and not own.ranked for own in apart):
        return True
    # The ratio of likelihoods again. A group without failures fits perfectly, with one parameter.
    fits = [own.chosen.fit for own in apart if own.chosen]
    gain = sum(fit.log_likelihood for fit in fits) - chosen.fit.log_likelihood
    parameters = sum(fit.point.size for fit in fits) + len(apart) - len(fits)
    freedom = max(parameters - chosen.fit.point.size, min(chosen.fit.point.size, 3) * (len(apart) - 1))
    return bool(special.chdtrc(freedom, max(2 * gain, 0.0)) < SIGNIFICANCE)


def _why_no_model(data: LifeData) -> str | None:
    if data.failure_count == 0:
        return "No part has failed, so the data give only a lower bound on the reliability."
    if data.log_ages.oldest == 0:
        return "No part was seen working after it came under observation, so the data set no lower limit on the life."
    return None


def _score(one: Ranked) -> float:
    return math.inf if one.aicc is None else one.aicc


def _complexity(fit: Fitted) -> tuple[int, bool]:
    return fit.point.size, fit.family.name != "weibull"
