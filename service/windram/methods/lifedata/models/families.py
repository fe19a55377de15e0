"""The models that can be fitted. Each says how to find its peak, and which life a peak stands for."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from scipy import special

from windram.errors import InvalidInputError
from windram.methods.lifedata.alternatives import fit_exponential
from windram.methods.lifedata.data import LifeData
from windram.methods.lifedata.lognormal import fit_lognormal
from windram.methods.lifedata.models import findings, hazards, starts
from windram.methods.lifedata.models.hazards import EXTRA, SCALE, SECOND_SCALE, SECOND_SHAPE, SHAPE
from windram.methods.lifedata.models.likelihood import Likelihood
from windram.methods.lifedata.models.results import ModelName
from windram.methods.lifedata.models.search import Peak, Surface, highest_peak
from windram.methods.lifedata.weibull import WeibullFit, fit_weibull, representable_age
from windram.methods.lives import Competing, DelayedWeibull, Life, Mixture, Population, Weibull
from windram.model import FloatArray

LEAST_FAILURES_EACH = 3
LEAST_SHAPE = 0.05
# A steeper population is a chance cluster of failures, unless all the failures together are nearly that steep.
GREATEST_SHAPE = 30.0
_GREATEST_SHAPE_OVER_WEIBULL = 5.0
_FAR_LOG_FACTOR = 60.0
# A count of failures that is a sum of probabilities falls a hair short of a whole number.
_ROUND_OFF = 1e-6


class UnsupportedError(Exception):
    """The data cannot support a model. The message says why."""


@dataclass(frozen=True)
class Sample:
    """Life data with failures, and what several models need of them."""

    data: LifeData

    @cached_property
    def likelihood(self) -> Likelihood:
        return Likelihood.of(self.data.fewest_rows)

    @cached_property
    def weibull(self) -> WeibullFit | None:
        try:
            return fit_weibull(self.data)
        except InvalidInputError:
            return None

    @cached_property
    def failure_ages(self) -> starts.FailureAges:
        return starts.FailureAges.of(self.likelihood.coarse, self.weibull)

    def parameters_of(self, shape: float, scale: float) -> FloatArray:
        return np.array([math.log(shape), math.log(scale) - math.log(self.data.log_ages.oldest)])

    def weibull_at(self, log_shape: float, log_scale: float) -> Weibull:
        scale = representable_age(log_scale + math.log(self.data.log_ages.oldest))
        if scale is None:
            raise UnsupportedError("Its scale would lie beyond any age that can be stated.")
        return Weibull(shape=math.exp(log_shape), scale=scale)


@dataclass(frozen=True)
class Fitted:
    family: "Family"
    life: Life
    log_likelihood: float
    # The free parameters at the peak.
    point: FloatArray


class Family(ABC):
    name: ClassVar[ModelName]
    # As a sentence names it.
    title: ClassVar[str]
    form: ClassVar[int]
    # The parameters that it uses.
    free: ClassVar[list[int]]
    # Says what the data show, from the life that `fit` gave, the data and the unit of time.
    finding: ClassVar["staticmethod[[Any, LifeData, str], str]"]

    @abstractmethod
    def fit(self, sample: Sample) -> Fitted:
        """Raises `UnsupportedError`."""

    def surface(self, sample: Sample) -> Surface:
        lowest, highest = self._limits(sample)[self.free].T
        return Surface(sample.likelihood, self.form, self.free, lowest, highest)

    def log_prior_of_extra(self, extra: FloatArray) -> FloatArray:
        """For the bounds: by default a share, of which every value is as likely as any other."""
        return np.asarray(special.log_expit(extra) + special.log_expit(-extra))

    def _limits(self, sample: Sample) -> FloatArray:
        """The least and the greatest value of each of the five parameters."""
        return np.array([[-10.0, 45.0], [-1e4, 1e4]] * 2 + [[0.0, 0.0]])


class _Weibull(Family):
    name, title, form, free = "weibull", "a single Weibull life", hazards.WEIBULL, [SHAPE, SCALE]
    finding = staticmethod(findings.weibull)

    def fit(self, sample: Sample) -> Fitted:
        if (fit := sample.weibull) is None:
            raise UnsupportedError("No shape fits best: the ages at failure do not show how far lives spread.")
        return Fitted(self, fit.life, fit.log_likelihood, sample.parameters_of(fit.life.shape, fit.life.scale))


class _Exponential(Family):
    name, title, form, free = "exponential", "a constant failure rate", hazards.WEIBULL, [SCALE]
    finding = staticmethod(findings.exponential)

    def fit(self, sample: Sample) -> Fitted:
        if (fit := fit_exponential(sample.data)) is None:
            raise UnsupportedError("Its mean would lie beyond any age that can be stated.")
        return Fitted(self, *fit, sample.parameters_of(1.0, fit[0].mean)[1:])


class _Lognormal(Family):
    name, title, form, free = "lognormal", "a lognormal life", hazards.LOGNORMAL, [SHAPE, SCALE]
    finding = staticmethod(findings.lognormal)

    def fit(self, sample: Sample) -> Fitted:
        if sample.weibull is None or (fit := fit_lognormal(sample.data, sample.weibull)) is None:
            raise UnsupportedError("No sigma fits best: the ages at failure do not show how far lives spread.")
        return Fitted(self, *fit, sample.parameters_of(1 / fit[0].sigma, fit[0].median))


class _Searched(Family):
    """A model whose likelihood can have several peaks, and corners in which it grows without end."""

    # The populations or modes, each of which must explain some failures.
    parts: ClassVar[int] = 1
    no_peak: ClassVar[str]

    @abstractmethod
    def starts(self, sample: Sample) -> list[FloatArray]: ...

    @abstractmethod
    def life_at(self, sample: Sample, point: FloatArray) -> Life: ...

    def explained_failures(self, likelihood: Likelihood, point: FloatArray) -> float:
        """By the population or mode that explains fewest."""
        return likelihood.failure_count

    def fit(self, sample: Sample) -> Fitted:
        if sample.data.failure_count < (needed := self.parts * LEAST_FAILURES_EACH):
            raise UnsupportedError(f"It takes at least {needed} failures.")
        peak = self.peak(sample, self.starts(sample))
        if peak is None:
            raise UnsupportedError(self.no_peak)
        return Fitted(self, self.life_at(sample, peak.point), peak.log_likelihood, peak.point)

    def peak(self, sample: Sample, starts: list[FloatArray]) -> Peak | None:
        def accepts(point: FloatArray) -> bool:
            return self.explained_failures(sample.likelihood.coarse, point) > LEAST_FAILURES_EACH - _ROUND_OFF

        return highest_peak(self.surface(sample), starts, accepts)

    def _limits(self, sample: Sample) -> FloatArray:
        steepest = max(
            GREATEST_SHAPE, _GREATEST_SHAPE_OVER_WEIBULL * (sample.weibull.life.shape if sample.weibull else 0)
        )
        shape = [math.log(LEAST_SHAPE), math.log(steepest)]
        scale = [min(math.log(sample.likelihood.first_failure), 0.0) - 10, _FAR_LOG_FACTOR]
        odds = math.log(sample.data.failure_count + sample.data.suspension_count) + 5
        return np.array([shape, scale, shape, scale, [-odds, odds]])


class _DefectiveFraction(_Searched):
    name, title, form = "defective_fraction", "a defective fraction", hazards.DEFECTIVE
    finding = staticmethod(findings.defective_fraction)
    free = [SHAPE, SCALE, EXTRA]
    no_peak = "The failures do not die away with age, so nothing shows that only a share of the parts can fail."

    def starts(self, sample: Sample) -> list[FloatArray]:
        return starts.defective_fraction(sample.failure_ages)

    def life_at(self, sample: Sample, point: FloatArray) -> Life:
        population = Population(share=float(special.expit(point[2])), life=sample.weibull_at(*point[:2]))
        return Mixture(populations=(population,))


class _TwoWeibulls(_Searched):
    parts = 2

    def explained_failures(self, likelihood: Likelihood, point: FloatArray) -> float:
        exact = np.flatnonzero(likelihood.weights[1])
        start, end = likelihood.log_ages[likelihood.intervals]
        # An exact failure counts as a narrow interval.
        ends = np.concatenate((likelihood.log_ages[exact], end))
        widths = np.concatenate((np.full(exact.size, 1e-9), end - start))
        shapes, log_scales = np.exp(point[[SHAPE, SECOND_SHAPE], None]), point[[SCALE, SECOND_SCALE], None]
        log_spent = np.minimum(shapes * (ends - log_scales), 300)
        log_added = log_spent + np.log(-np.expm1(-shapes * widths))
        log_chances = self._log_chances(np.exp(log_spent - shapes * widths), log_added, point)
        counts = np.concatenate((likelihood.weights[1, exact], likelihood.interval_counts))
        return float((special.softmax(log_chances, axis=0) @ counts).min())

    @abstractmethod
    def _log_chances(self, spent: FloatArray, log_added: FloatArray, point: FloatArray) -> FloatArray:
        """A row for each part, in proportion to its chance of causing each failure.

        `spent` is its cumulative hazard before the failure's interval, and `log_added` what the interval adds.
        """


class _Mixture(_TwoWeibulls):
    name, title, form = "mixture", "a mixture of two populations", hazards.MIXTURE
    finding = staticmethod(findings.mixture)
    free = [SHAPE, SCALE, SECOND_SHAPE, SECOND_SCALE, EXTRA]
    no_peak = f"The data do not show two distinct populations that each explain {LEAST_FAILURES_EACH} failures or more."

    def starts(self, sample: Sample) -> list[FloatArray]:
        return starts.mixture(sample.failure_ages)

    def life_at(self, sample: Sample, point: FloatArray) -> Life:
        populations = [
            Population(share=float(special.expit(odds)), life=sample.weibull_at(*parameters))
            for odds, parameters in ((point[EXTRA], point[:2]), (-point[EXTRA], point[2:4]))
        ]
        return Mixture(populations=tuple(sorted(populations, key=lambda one: float(one.life.quantile(0.5)))))

    def _log_chances(self, spent: FloatArray, log_added: FloatArray, point: FloatArray) -> FloatArray:
        failing = np.where(log_added < -30, log_added, np.log(-np.expm1(-np.exp(log_added))))
        return np.asarray(np.array([[point[EXTRA]], [0.0]]) - spent + failing)


class _Competing(_TwoWeibulls):
    name, title, form = "competing", "a pair of competing modes", hazards.COMPETING
    finding = staticmethod(findings.competing)
    free = [SHAPE, SCALE, SECOND_SHAPE, SECOND_SCALE]
    no_peak = f"The data do not show two distinct modes that each explain {LEAST_FAILURES_EACH} failures or more."

    def starts(self, sample: Sample) -> list[FloatArray]:
        return starts.competing(sample.failure_ages)

    def life_at(self, sample: Sample, point: FloatArray) -> Life:
        modes = sample.weibull_at(*point[:2]), sample.weibull_at(*point[2:])
        return Competing(modes=tuple(sorted(modes, key=lambda mode: mode.shape)))

    def _log_chances(self, spent: FloatArray, log_added: FloatArray, point: FloatArray) -> FloatArray:
        return log_added


class _DelayedWeibull(_Searched):
    name, title, form = "delayed_weibull", "a delayed Weibull life", hazards.DELAYED
    finding = staticmethod(findings.delayed_weibull)
    free = [SHAPE, SCALE, EXTRA]
    no_peak = (
        "No failure-free time fits best: the likelihood is highest with none, or keeps rising as the delay "
        "reaches the first failure."
    )

    def starts(self, sample: Sample) -> list[FloatArray]:
        return starts.delayed(sample.failure_ages, sample.likelihood.coarse)

    def life_at(self, sample: Sample, point: FloatArray) -> Life:
        after = sample.weibull_at(*point[:2])
        delay = -sample.data.log_ages.first_failed_by * math.expm1(point[2])
        return DelayedWeibull(shape=after.shape, scale=after.scale, delay=delay)

    def log_prior_of_extra(self, extra: FloatArray) -> FloatArray:
        return extra

    def _limits(self, sample: Sample) -> FloatArray:
        limits = super()._limits(sample)
        limits[EXTRA] = -18.0, 0.0
        return limits


# Among models with as many parameters, the earlier one is preferred.
FAMILIES: dict[ModelName, Family] = {
    family.name: family
    for family in (
        _Weibull(),
        _Exponential(),
        _Lognormal(),
        _DefectiveFraction(),
        _DelayedWeibull(),
        _Competing(),
        _Mixture(),
    )
}
