"""Tests whether groups of units, such as turbine models, share one Weibull life."""

import math
from collections.abc import Mapping

from scipy import optimize, special

from windram.errors import InvalidInputError
from windram.methods.lifedata.data import LifeData
from windram.methods.lifedata.results import GroupTest
from windram.methods.lifedata.weibull import WeibullFit, fit_weibull
from windram.methods.lifedata.weibull_likelihood import NO_PENALTY, profile_at

MAX_GROUPS = 50
SIGNIFICANCE = 0.05
_FAILURES_FOR_OWN_SHAPE = 10
# The shape that groups share is sought within this distance of the pooled one, in logarithms.
_SHAPE_REACH = 3.0

Groups = Mapping[str, LifeData]


def compare_groups(groups: Groups, pooled: WeibullFit) -> GroupTest | None:
    """By the ratio of likelihoods. Each group gets its own scale, and with enough failures its own shape.

    None without two groups that were seen working.
    """
    seen = sorted((data for data in groups.values() if data.log_ages.oldest > 0), key=lambda data: -data.failure_count)
    if len(seen) < 2 or not seen[0].failure_count:
        return None
    # A group without failures fits perfectly, with an endless scale. One that was never seen working does so with none.
    sharing, log_likelihood, own_shapes = seen[:1], 0.0, 0
    for data in seen[1:]:
        if own := None if pooled.shape_is_fixed else _own_fit(data):
            log_likelihood, own_shapes = log_likelihood + own.log_likelihood, own_shapes + 1
        elif data.failure_count:
            sharing.append(data)
    log_likelihood += _with_one_shape(sharing, pooled)
    freedom = len(groups) - 1 + own_shapes
    # With few failures in a group the ratio runs above its χ² distribution, the more so as more units failed.
    failures = pooled.ages.failure_count
    share = failures / (failures + pooled.ages.suspension_count)
    inflation = 1 + min(0.15 + share / 2, (len(seen) + own_shapes) * (1 / 3 + share) / failures)
    statistic = max(2 * (log_likelihood - pooled.log_likelihood) / inflation, 0.0)
    if not math.isfinite(statistic):
        return None
    return GroupTest(statistic=statistic, degrees_of_freedom=freedom, p_value=special.chdtrc(freedom, statistic))


def _own_fit(data: LifeData) -> WeibullFit | None:
    try:
        return fit_weibull(data) if data.failure_count >= _FAILURES_FOR_OWN_SHAPE else None
    except InvalidInputError:
        return None


def _with_one_shape(groups: list[LifeData], pooled: WeibullFit) -> float:
    """The greatest log-likelihood of groups that have a scale each."""

    def depth(log_shape: float) -> float:
        return -sum(profile_at(data.log_ages, log_shape, NO_PENALTY).log_likelihood for data in groups)

    middle = pooled.peak.log_shape
    if pooled.shape_is_fixed:
        return -depth(middle)
    return -float(optimize.minimize_scalar(depth, bounds=(middle - _SHAPE_REACH, middle + _SHAPE_REACH)).fun)
