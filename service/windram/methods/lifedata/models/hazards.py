"""The hazards of every model and their derivatives, for many parameter vectors at once, compiled.

Ages are in units of the oldest age in the data. Every model uses some of the same five parameters: ln(shape) and
ln(scale) of a first life, the same of a second life, and an extra one. That is the logit of the first population's
share, or for a delay ln(1 − delay / first failure). A lognormal life has 1 / sigma for a shape, and its median for a
scale.
"""

import math

import numpy as np

from windram.methods.kernel import kernel, subroutine
from windram.methods.lifedata.lognormal import LOG_ROOT_TWO_PI, log_normal_tail
from windram.model import FloatArray

SHAPE, SCALE, SECOND_SHAPE, SECOND_SCALE, EXTRA = range(5)
PARAMETERS = 5
WEIBULL, LOGNORMAL, DEFECTIVE, MIXTURE, COMPETING, DELAYED = range(6)

# Stands for the logarithm of a hazard of zero, so that a weight of zero cancels it.
_LOG_ZERO = -1e30
_GREATEST_LOG_HAZARD = 300.0


@subroutine
def _log_sum(first: float, second: float) -> tuple[float, float, float]:
    """ln(exp(first) + exp(second)), and the share of each term."""
    ratio = math.exp(-abs(first - second))
    larger = 1 / (1 + ratio)
    total = max(first, second) + math.log(1 + ratio)
    return (total, larger, ratio * larger) if first > second else (total, ratio * larger, larger)


@kernel
def hazards(
    form: int, parameters: FloatArray, log_ages: FloatArray, first_failure: float, with_slopes: bool
) -> FloatArray:
    """Indexed by vector, figure, quantity and age.

    The quantities are the cumulative hazard and ln(hazard). Figure 0 is the value, and 1 to 5 are its derivatives.
    """
    table = np.empty((len(parameters), 1 + PARAMETERS if with_slopes else 1, 2, log_ages.size))
    log_first_failure = math.log(first_failure)
    for row in range(len(parameters)):
        log_shape, log_shape_2, extra = parameters[row, SHAPE], parameters[row, SECOND_SHAPE], parameters[row, EXTRA]
        shape, shape_2 = math.exp(log_shape), math.exp(log_shape_2)
        log_share, log_rest = -math.log1p(math.exp(-extra)), -math.log1p(math.exp(extra))
        share, gap = math.exp(log_share), first_failure * math.exp(extra)
        for column in range(log_ages.size):
            log_age, stretch = log_ages[column], 0.0
            if form == DELAYED:
                since = first_failure * math.expm1(log_age - log_first_failure) + gap
                log_age, stretch = (math.log(since), gap / since) if since > 0 else (_LOG_ZERO, 0.0)
            # Each life depends on age through z alone. A rate is the derivative by z.
            z = min(shape * (log_age - parameters[row, SCALE]), _GREATEST_LOG_HAZARD)
            if form == LOGNORMAL:
                spent = -log_normal_tail(z)
                log_rate = spent - z * z / 2 - LOG_ROOT_TWO_PI
                spent_rate = math.exp(log_rate)
                hazard_rate = spent_rate - z
            else:
                spent = spent_rate = math.exp(z)
                log_rate, hazard_rate = z, 1.0
            log_hazard = log_rate + log_shape - log_age
            spent_by_extra, hazard_by_extra = spent_rate * shape * stretch, (shape - 1) * stretch
            part, part_2, z_2, spent_2, log_hazard_2 = 1.0, 0.0, 0.0, 0.0, _LOG_ZERO
            spent_rate_2 = hazard_rate_2 = 0.0
            if form in (MIXTURE, COMPETING):
                z_2 = min(shape_2 * (log_age - parameters[row, SECOND_SCALE]), _GREATEST_LOG_HAZARD)
                spent_2, log_hazard_2 = math.exp(z_2), z_2 + log_shape_2 - log_age
            if form == COMPETING:
                log_hazard, part, part_2 = _log_sum(log_hazard, log_hazard_2)
                spent, spent_rate_2, hazard_rate, hazard_rate_2 = spent + spent_2, spent_2, part, part_2
            elif form in (MIXTURE, DEFECTIVE):
                first, second = log_share - spent, log_rest - spent_2
                log_reliability, alive, alive_2 = _log_sum(first, second)
                if log_reliability > -1e-4:
                    log_reliability = math.log1p(share * math.expm1(-spent) + (1 - share) * math.expm1(-spent_2))
                if form == MIXTURE:
                    log_density, part, part_2 = _log_sum(first + log_hazard, second + log_hazard_2)
                else:
                    log_density = first + log_hazard
                spent_rate, spent_rate_2, spent_by_extra = alive * spent, alive_2 * spent_2, share - alive
                hazard_rate = part * (1 - spent) + spent_rate
                hazard_rate_2 = part_2 * (1 - spent_2) + spent_rate_2
                spent, log_hazard, hazard_by_extra = -log_reliability, log_density - log_reliability, part - alive
            table[row, 0, 0, column], table[row, 0, 1, column] = spent, log_hazard
            if with_slopes:
                table[row, 1, 0, column], table[row, 1, 1, column] = spent_rate * z, hazard_rate * z + part
                table[row, 2, 0, column], table[row, 2, 1, column] = -spent_rate * shape, -hazard_rate * shape
                table[row, 3, 0, column], table[row, 3, 1, column] = spent_rate_2 * z_2, hazard_rate_2 * z_2 + part_2
                table[row, 4, 0, column], table[row, 4, 1, column] = -spent_rate_2 * shape_2, -hazard_rate_2 * shape_2
                table[row, 5, 0, column], table[row, 5, 1, column] = spent_by_extra, hazard_by_extra
    return table
