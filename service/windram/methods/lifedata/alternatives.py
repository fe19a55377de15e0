"""The three distributions side by side."""

import math
from typing import Literal

import numpy as np

from windram.methods.lifedata.data import LifeData
from windram.methods.lifedata.lognormal import fit_lognormal
from windram.methods.lifedata.results import AlternativeFit
from windram.methods.lifedata.weibull import WeibullFit, representable_age
from windram.methods.lifedata.weibull_likelihood import NO_PENALTY, profile_at
from windram.methods.lives import Exponential, PlainLife


def compare_distributions(data: LifeData, weibull: WeibullFit) -> list[AlternativeFit]:
    """Best first by AICc, whose sample size is the number of units. One that cannot be ranked comes last."""
    units = data.failure_count + data.suspension_count
    fits = [
        _scored("weibull", (weibull.life, weibull.log_likelihood), 1 if weibull.shape_is_fixed else 2, units),
        _scored("exponential", fit_exponential(data), 1, units),
        _scored("lognormal", fit_lognormal(data, weibull), 2, units),
    ]
    return sorted(fits, key=lambda fit: math.inf if fit.aicc is None else fit.aicc)


def fit_exponential(data: LifeData) -> tuple[Exponential, float] | None:
    """The life and its log-likelihood, or None where its mean cannot be stated."""
    if not data.has_intervals:
        failures, rows = data.log_ages.failure_count, data.fewest_rows
        log_mean = math.log(np.einsum("r,r->", rows.count, rows.last_working - rows.entry_age)) - math.log(failures)
        mean = representable_age(log_mean)
        return None if mean is None else (Exponential(mean=mean), -failures * (log_mean + 1))
    profile = profile_at(data.log_ages, 0.0, NO_PENALTY)
    mean = representable_age(math.log(data.log_ages.oldest) - profile.level)
    return None if mean is None else (Exponential(mean=mean), profile.log_likelihood)


def _scored(
    name: Literal["weibull", "exponential", "lognormal"],
    fit: tuple[PlainLife, float] | None,
    parameters: int,
    units: int,
) -> AlternativeFit:
    if fit is None:
        return AlternativeFit(name=name, life=None, log_likelihood=None, aicc=None)
    life, log_likelihood = fit
    return AlternativeFit(
        name=name, life=life, log_likelihood=log_likelihood, aicc=aicc_of(log_likelihood, parameters, units)
    )


def aicc_of(log_likelihood: float, parameters: int, units: int) -> float | None:
    """Akaike's criterion with Hurvich and Tsai's correction for small samples; None with too few units."""
    spare = units - parameters - 1
    return 2 * parameters * units / spare - 2 * log_likelihood if spare > 0 else None
