"""One life for all parts of a component: fitted where the records allow it, and else given or a constant rate."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from windram.errors import InvalidInputError
from windram.fleet.plan.options import PlannedComponent, PlanOptions
from windram.fleet.plan.results import LifeSource
from windram.methods.lifedata.data import LifeData
from windram.methods.lifedata.region import plausible_region
from windram.methods.lifedata.weibull import WeibullFit, fit_weibull
from windram.methods.lives import Exponential, Life, Lognormal, Weibull
from windram.methods.maintenance.farm import MEAN_LIFE_RANGE, SHAPE_RANGE


@dataclass(frozen=True)
class SingleLife:
    """A component of the request, its records, and the life taken for it. Ages are in the request's `time_unit`."""

    given: PlannedComponent
    data: LifeData
    source: LifeSource
    life: Life | None = None
    fit: WeibullFit | None = None
    shape_bounds: tuple[float, float] | None = None

    @property
    def wears_out(self) -> bool:
        if self.shape_bounds:
            return self.shape_bounds[0] > 1
        if isinstance(self.life, Lognormal):
            # Its hazard always falls in the end; it wears out if it spreads less than an exponential life.
            return math.expm1(self.life.sigma**2) < 1
        return self.life is not None and self.life.hazard_can_rise

    def disagrees_with_records(self, p_value: float) -> bool:
        """Whether the number of failures is too far from what the life expects of the ages observed."""
        expected, seen = self.expected_failures, self.data.failure_count
        at_least = special.pdtrc(seen - 1, expected) if seen else 1.0
        return bool(2 * min(special.pdtr(seen, expected), at_least) < p_value)

    @property
    def expected_failures(self) -> float:
        if self.life is None:
            return 0.0
        ends, entries = (
            np.minimum(self.life.cumulative_hazard(ages), 1e12)
            for ages in (self.data.last_working, self.data.entry_age)
        )
        return float((ends - entries) @ self.data.count)


def single_life(given: PlannedComponent, data: LifeData, ageless: LifeData, options: PlanOptions) -> SingleLife:
    """`ageless` adds to `data` the parts whose age is not known, which a constant rate can do without."""
    enough = data.failure_count >= options.min_failures and not given.always_use_given
    if enough and (fit := _usable_fit(data, None)):
        bounds = plausible_region(data, fit, confidence=options.confidence).shape_bounds
        return SingleLife(given, data, "fitted", fit.life, fit, bounds)
    if given.life:
        return SingleLife(given, data, "given_life", given.life)
    if given.fixed_shape and (fit := _usable_fit(data, given.fixed_shape)):
        return SingleLife(given, data, "given_shape", fit.life, fit)
    if fit := _usable_fit(ageless, 1.0):
        return SingleLife(given, ageless, "constant_rate", Exponential(mean=fit.life.scale), fit)
    # With no failure the records give only a lower bound. Taken as the life, it would have a young fleet renewed.
    return SingleLife(given, data, "none")


def _usable_fit(data: LifeData, fixed_shape: float | None) -> WeibullFit | None:
    try:
        fit = fit_weibull(data, fixed_shape=fixed_shape)
    except InvalidInputError:
        return None
    return fit if within_range(fit.life) == fit.life else None


def within_range(life: Weibull) -> Weibull:
    """The nearest life that the maintenance methods take."""
    shape = min(max(life.shape, SHAPE_RANGE[0]), SHAPE_RANGE[1])
    shortest, longest = (mean / math.gamma(1 + 1 / shape) for mean in MEAN_LIFE_RANGE)
    return Weibull(shape=shape, scale=min(max(life.scale, 2 * shortest), longest / 2))
