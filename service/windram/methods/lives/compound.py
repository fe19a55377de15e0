"""The lives that are built of several plain ones: mixtures of populations, and competing modes."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BeforeValidator, Field, model_validator
from scipy.optimize.elementwise import find_root

from windram.methods.lives.base import BaseLife, as_floats
from windram.methods.lives.single import PlainLife
from windram.model import FloatArray, Input

MAX_CONSTITUENTS = 10
# Shares that miss 1 by less than this were meant to add up to it.
_SHARE_ROUND_OFF = 1e-9
_LEAST_AGE, _GREATEST_AGE = 1e-300, 1e300


def _refuse_nesting(life: object) -> object:
    kind = life.get("distribution") if isinstance(life, dict) else getattr(life, "distribution", None)
    if kind in ("mixture", "competing", "delayed_weibull"):
        raise ValueError(f"a `{kind}` life cannot be nested: give a `weibull`, `exponential` or `lognormal` here")
    return life


_Constituent = Annotated[PlainLife, BeforeValidator(_refuse_nesting)]


class Population(Input):
    """The parts of a mixture that have one life."""

    share: Annotated[float, Field(strict=True, gt=0, le=1)]
    """Share of new parts that belong to it, above 0 and at most 1."""
    life: _Constituent
    """Their life: a Weibull, an exponential or a lognormal."""


class Mixture(BaseLife):
    """Each part belongs to one population, and nobody knows to which: R(t) = rest + Σ share × Rᵢ(t)."""

    distribution: Literal["mixture"] = "mixture"
    """Names the distribution."""
    populations: Annotated[tuple[Population, ...], Field(min_length=1, max_length=MAX_CONSTITUENTS)]
    """Shortest-lived first. Where the shares add up to less than 1, the rest never fails."""

    @model_validator(mode="after")
    def _shares_fit(self) -> Self:
        if self._total_share > 1 + _SHARE_ROUND_OFF:
            raise ValueError(f"the shares of `populations` add up to {self._total_share:.10g}, but may not exceed 1")
        return self

    @property
    def _total_share(self) -> float:
        return math.fsum(population.share for population in self.populations)

    @property
    def _shares(self) -> FloatArray:
        shares = np.array([population.share for population in self.populations])
        return shares / self._total_share if self.ends else shares

    def _of_each(self, figure: Callable[[PlainLife], FloatArray]) -> FloatArray:
        """The populations run along the last axis."""
        return np.stack([figure(life) for life in self.constituents], axis=-1)

    def shares_among_survivors(self, age: ArrayLike) -> FloatArray:
        """The probability that a part working at `age` belongs to each population, along a new last axis."""
        spent = np.minimum(self._of_each(lambda life: life.cumulative_hazard(age)), np.finfo(float).max)
        least = spent.min(axis=-1, keepdims=True) if self.ends else 0.0
        surviving = self._shares * np.exp(least - spent)
        return as_floats(surviving / (surviving.sum(axis=-1, keepdims=True) + self.never_failing_share))

    def cumulative_hazard(self, age: ArrayLike) -> FloatArray:
        spent = self._of_each(lambda life: life.cumulative_hazard(age))
        failed = -np.expm1(-spent) @ self._shares
        with np.errstate(divide="ignore", invalid="ignore"):
            log_surviving = np.logaddexp.reduce(np.log(self._shares) - spent, axis=-1)
            return np.where(
                failed < 0.5, -np.log1p(-failed), -np.logaddexp(log_surviving, np.log(self.never_failing_share))
            )

    def age_at_cumulative_hazard(self, cumulative_hazard: ArrayLike) -> FloatArray:
        target = as_floats(cumulative_hazard)
        among_mortal = target
        if not self.ends:
            with np.errstate(divide="ignore"):
                among_mortal = -np.log1p(np.maximum(np.expm1(-target) / self._total_share, -1.0))
        ages = self._of_each(lambda life: life.age_at_cumulative_hazard(among_mortal))
        return _age_between(self, target, ages.min(axis=-1), ages.max(axis=-1))

    def landmark_ages(self, cumulative_hazards: FloatArray) -> FloatArray:
        return np.unique([life.age_at_cumulative_hazard(cumulative_hazards) for life in self.constituents])

    def hazard(self, age: ArrayLike) -> FloatArray:
        shares = self.shares_among_survivors(age)
        hazards = np.where(shares > 0, self._of_each(lambda life: life.hazard(age)), 0.0)
        return as_floats((shares * hazards).sum(axis=-1))

    def failure_probability(self, within: ArrayLike, *, age: ArrayLike = 0.0) -> FloatArray:
        # A difference of cumulative hazards would lose the small risk of a part that has outlived a defect.
        risks = self._of_each(lambda life: life.failure_probability(within, age=age))
        return as_floats(np.minimum((self.shares_among_survivors(age) * risks).sum(axis=-1), 1.0))

    def restricted_mean(self, age: ArrayLike) -> FloatArray:
        mortal = self._of_each(lambda life: life.restricted_mean(age)) @ self._shares
        return as_floats(mortal if self.ends else mortal + self.never_failing_share * as_floats(age))

    @property
    def mean_life(self) -> float:
        return float(self._shares @ [life.mean_life for life in self.constituents]) if self.ends else math.inf

    @property
    def constituents(self) -> tuple[PlainLife, ...]:
        return tuple(population.life for population in self.populations)

    @property
    def never_failing_share(self) -> float:
        rest = 1 - self._total_share
        return rest if rest > _SHARE_ROUND_OFF else 0.0

    @property
    def hazard_can_rise(self) -> bool:
        return any(life.hazard_can_rise for life in self.constituents)

    @property
    def has_constant_hazard(self) -> bool:
        lives = self.constituents
        return self.ends and all(life.has_constant_hazard and life.mean_life == lives[0].mean_life for life in lives)


class Competing(BaseLife):
    """Every part is open to every mode, and the first to strike ends its life: R(t) = Π Rᵢ(t)."""

    distribution: Literal["competing"] = "competing"
    """Names the distribution."""
    modes: Annotated[tuple[_Constituent, ...], Field(min_length=1, max_length=MAX_CONSTITUENTS)]
    """The life that each mode alone would give: a Weibull, an exponential or a lognormal."""

    def cumulative_hazard(self, age: ArrayLike) -> FloatArray:
        with np.errstate(over="ignore"):
            return as_floats(sum(mode.cumulative_hazard(age) for mode in self.modes))

    def age_at_cumulative_hazard(self, cumulative_hazard: ArrayLike) -> FloatArray:
        target = as_floats(cumulative_hazard)
        # No mode has more than the whole, and some mode has at least an equal part.
        youngest, oldest = (self._first_age_at(part) for part in (target / len(self.modes), target))
        return _age_between(self, target, youngest, oldest)

    def landmark_ages(self, cumulative_hazards: FloatArray) -> FloatArray:
        ages = np.unique([mode.age_at_cumulative_hazard(cumulative_hazards) for mode in self.modes])
        return as_floats(ages[ages <= self._first_age_at(cumulative_hazards.max())])

    def _first_age_at(self, cumulative_hazard: ArrayLike) -> FloatArray:
        return as_floats(np.min([mode.age_at_cumulative_hazard(cumulative_hazard) for mode in self.modes], axis=0))

    def hazard(self, age: ArrayLike) -> FloatArray:
        with np.errstate(over="ignore"):
            return as_floats(sum(mode.hazard(age) for mode in self.modes))

    def restricted_mean(self, age: ArrayLike) -> FloatArray:
        knots, integrals = _integrated_reliability(self)
        ages = np.minimum(as_floats(age), knots[-1])
        panel = np.maximum(np.searchsorted(knots, ages, side="right") - 1, 0)
        return as_floats(integrals[panel] + _reliability_integral(self, knots[panel], ages))

    @property
    def mean_life(self) -> float:
        return float(_integrated_reliability(self)[1][-1])

    @property
    def constituents(self) -> tuple[PlainLife, ...]:
        return self.modes

    @property
    def hazard_can_rise(self) -> bool:
        return any(life.hazard_can_rise for life in self.constituents)

    @property
    def has_constant_hazard(self) -> bool:
        return all(mode.has_constant_hazard for mode in self.modes)


def _age_between(life: BaseLife, cumulative_hazard: FloatArray, youngest: FloatArray, oldest: FloatArray) -> FloatArray:
    """Inverts the cumulative hazard within a bracket, on Weibull paper, where it is nearly straight."""

    def excess(log_age: FloatArray, target: FloatArray) -> FloatArray:
        with np.errstate(over="ignore"):
            return np.log(np.clip(life.cumulative_hazard(np.exp(log_age)) / target, 1e-300, 1e300))

    ages = np.array(oldest)
    bracketed = youngest < oldest
    if bracketed.any():
        lower, upper = (np.log(np.clip(end[bracketed], _LEAST_AGE, _GREATEST_AGE)) for end in (youngest, oldest))
        target = cumulative_hazard[bracketed]
        root = find_root(excess, (lower, upper), args=(target,), tolerances={"xatol": 1e-14})
        # Without a change of sign, the answer is an end of the bracket, to round-off or to the range of floats.
        at_an_end = np.where(excess(lower, target) >= 0, youngest[bracketed], oldest[bracketed])
        ages[bracketed] = np.where(root.success, np.exp(root.x), at_an_end)
    return ages


_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


def _reliability_integral(life: BaseLife, start: FloatArray, end: FloatArray) -> FloatArray:
    half = (end - start) / 2
    return as_floats(half * (life.reliability((start + half)[..., None] + half[..., None] * _NODES) @ _WEIGHTS))


@lru_cache(maxsize=256)
def _integrated_reliability(life: Competing) -> tuple[FloatArray, FloatArray]:
    """Ages, and ∫R up to each. From one to the next, neither the age nor any mode's cumulative hazard doubles."""
    levels = np.geomspace(1e-16, 750, 100)
    ages = np.clip([mode.age_at_cumulative_hazard(levels) for mode in life.modes], _LEAST_AGE, _GREATEST_AGE)
    first, last = ages.min(), ages[:, -1].min()
    steps = np.geomspace(first, last, 2 + int(2 * (math.log(last) - math.log(first))))
    knots = np.unique(np.concatenate([[0.0], ages[ages < last], steps]))
    return knots, np.concatenate([[0.0], np.cumsum(_reliability_integral(life, knots[:-1], knots[1:]))])
