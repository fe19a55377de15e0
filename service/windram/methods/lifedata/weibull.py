"""The Weibull life of greatest likelihood, or a refusal where the data have none."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from windram.errors import InvalidInputError
from windram.methods.lifedata.data import LifeData, LogAges
from windram.methods.lifedata.weibull_likelihood import (
    GREATEST_LOG_SHAPE,
    LEAST_LOG_SHAPE,
    NO_PENALTY,
    Profile,
    climb,
    profile_at,
)
from windram.methods.lives import Weibull
from windram.model import LARGEST_NUMBER

_SCAN = np.linspace(LEAST_LOG_SHAPE, GREATEST_LOG_SHAPE, 128).tolist()
_LOG_LARGEST = math.log(LARGEST_NUMBER)
_LOG_SMALLEST = math.log(1e-300)
_TRY_FIXED_SHAPE = "Give a `fixed_shape` known from like parts, or add data."
_TOO_STEEP = (
    "The data fit ever better, or no worse, as the shape grows without end: nothing shows how far the ages at "
    f"failure spread, as when no unit outlived the first failure. {_TRY_FIXED_SHAPE}"
)
_TOO_SHALLOW = (
    "The data fit ever better, or no worse, as the shape falls to zero: failures thin out with age faster than "
    f"any Weibull life allows. {_TRY_FIXED_SHAPE}"
)


@dataclass(frozen=True)
class WeibullFit:
    """Standard errors come from the observed information; that of a fixed shape is zero."""

    life: Weibull
    ages: LogAges
    peak: Profile
    log_shape_error: float
    # Lower peaks of the profile, and the ends of its range, where it can have more than one.
    rivals: tuple[Profile, ...] = ()

    @property
    def log_likelihood(self) -> float:
        return self.peak.log_likelihood

    @property
    def shape_is_fixed(self) -> bool:
        return self.log_shape_error == 0

    @property
    def level_error(self) -> float:
        """Of the level where the shape is held."""
        return 1 / math.sqrt(self.peak.level_information)

    @property
    def shape_error(self) -> float:
        return self.life.shape * self.log_shape_error

    @property
    def scale_error(self) -> float:
        with_shape = (self.peak.level - self.peak.level_drift) * self.log_shape_error
        return self.life.scale * math.hypot(with_shape, self.level_error) / self.life.shape


def fit_weibull(data: LifeData, *, fixed_shape: float | None = None) -> WeibullFit:
    """Maximum likelihood with right, left and interval censoring and left truncation. Raises `no_finite_fit`."""
    ages = data.log_ages
    require_survived_time(ages)
    if ages.failure_count == 0:
        raise no_finite_fit("No unit has failed. With a `fixed_shape`, the data still give a lower bound on the scale.")
    if fixed_shape is not None:
        peak = profile_at(ages, math.log(fixed_shape), NO_PENALTY)
        return WeibullFit(weibull_at(ages, fixed_shape, peak.level), ages, peak, 0.0)

    # Only intervals and truncation together can give the profile several peaks.
    needs_scan = ages.truncated and data.has_intervals
    if ages.oldest < ages.first_failed_by or (ages.oldest == ages.first_failed_by and not needs_scan):
        raise no_finite_fit(_TOO_STEEP)
    peak, *rivals = _peaks(ages) if needs_scan else [_only_peak(ages)]
    if peak.log_shape > GREATEST_LOG_SHAPE - 0.01:
        raise no_finite_fit(_TOO_STEEP)
    if peak.log_shape < LEAST_LOG_SHAPE + 0.01 or not peak.curvature < 0:
        raise no_finite_fit(_TOO_SHALLOW)
    life = weibull_at(ages, math.exp(peak.log_shape), peak.level)
    return WeibullFit(life, ages, peak, 1 / math.sqrt(-peak.curvature), tuple(rivals))


def weibull_at(ages: LogAges, shape: float, level: float) -> Weibull:
    scale = representable_age(math.log(ages.oldest) - level / shape)
    if scale is None:
        raise no_finite_fit(
            f"At a shape of {shape:.3g} the scale lies beyond any age that can be stated. "
            "Give a larger `fixed_shape`, or add data."
        )
    return Weibull(shape=shape, scale=scale)


def representable_age(log_age: float) -> float | None:
    """The age, if a life can have it as a parameter."""
    return math.exp(log_age) if _LOG_SMALLEST < log_age < _LOG_LARGEST else None


def require_survived_time(ages: LogAges) -> None:
    if ages.oldest == 0:
        raise no_finite_fit(
            "No unit was seen working after it came under observation, so the data set no lower limit on the life, "
            "even with a `fixed_shape`. Add the units that survived, or the last ages at which these worked."
        )


def no_finite_fit(detail: str) -> InvalidInputError:
    return InvalidInputError("no_finite_fit", detail)


def _only_peak(ages: LogAges) -> Profile:
    # Under heavy censoring the shape is the reciprocal of the failures' mean distance from the oldest age.
    start = math.log(1.5 * ages.exact_count / -ages.exact_log_sum) if ages.exact_log_sum < 0 else 0.0
    return climb(ages, min(start, GREATEST_LOG_SHAPE - 1), LEAST_LOG_SHAPE, GREATEST_LOG_SHAPE, NO_PENALTY)


def _peaks(ages: LogAges) -> list[Profile]:
    """Both ends and every peak between, the highest first. An end wins where only round-off lifts a peak above it."""
    scan = [profile_at(ages, log_shape, NO_PENALTY) for log_shape in _SCAN]
    ends = [scan[0], scan[-1]]
    round_off = 1e-11 * (ages.failure_count + abs(max(profile.log_likelihood for profile in scan)))
    inner = [
        climb(ages, left.log_shape, left.log_shape, right.log_shape, NO_PENALTY)
        for left, right in pairwise(scan)
        if left.slope > 0 >= right.slope and left.slope - right.slope > round_off
    ]
    return sorted(ends + inner, key=lambda peak: peak.log_likelihood + round_off * (peak in ends), reverse=True)
