"""Rank regression: the straight line through the Weibull probability plot."""

import math
from typing import NamedTuple

import numpy as np

from windram.errors import InvalidInputError, LimitError
from windram.methods.lifedata.data import LifeData
from windram.methods.lifedata.product_limit import adjusted_ranks, median_ranks, risk_table
from windram.methods.lifedata.weibull import no_finite_fit

MAX_RANKED_FAILURES = 2_000_000


class RankLine(NamedTuple):
    """The level is ln(−ln R) at the oldest age. `r_squared` is None where all failures share one age."""

    shape: float
    level: float
    r_squared: float | None


def regress_ranks(data: LifeData, *, on_ages: bool = False, fixed_shape: float | None = None) -> RankLine:
    """Least squares in y = ln(−ln(1 − F)), or with `on_ages` in x = ln(age). Tied failures take successive ranks."""
    if data.has_intervals or data.log_ages.truncated:
        raise InvalidInputError(
            "ranks_undefined",
            "Rank regression needs exact ages at failure, and units observed from age zero. Use the method `mle`.",
            pointer="/method",
        )
    if data.failure_count > MAX_RANKED_FAILURES:
        raise LimitError(
            f"Rank regression takes at most {MAX_RANKED_FAILURES:,} failures. Use the method `mle`.", pointer="/method"
        )
    table = risk_table(data)
    if len(table) < (1 if fixed_shape else 2):
        raise no_finite_fit("A line needs failures at two different ages. Give a `fixed_shape` known from like parts.")
    units = data.ranked_count
    ages, ranks = adjusted_ranks(table, np.arange(1.0, data.failure_count + 1), units)
    oldest = data.log_ages.oldest
    near = np.log1p(np.maximum((ages - oldest) / oldest, -0.5))
    x = np.where(ages > oldest / 2, near, np.log(ages) - math.log(oldest))
    y = np.log(-np.log1p(-median_ranks(ranks, units)))
    (x_variance, covariance), (_, y_variance) = np.cov(x, y, ddof=0).tolist()
    shape = fixed_shape or (y_variance / covariance if on_ages else covariance / x_variance)
    r_squared = min(covariance**2 / (x_variance * y_variance), 1.0) if len(table) > 1 else None
    return RankLine(shape, float(y.mean() - shape * x.mean()), r_squared)
