"""Corrections for the upward bias of a shape fitted to few failures.

Two cases are known exactly. If observation ends at a failure, as when every unit fails, the likelihood divided by the
shape, integrated over ln(shape), gives exact bounds. If it ends at a set age with few units failed, the likelihood
itself does. Between them, the power of the shape is taken as the failed units' share of the accumulated hazard.
"""

import math

from windram.errors import InvalidInputError
from windram.methods.kernel import kernel
from windram.methods.lifedata.data import LifeData
from windram.methods.lifedata.weibull import WeibullFit
from windram.methods.lifedata.weibull_likelihood import GREATEST_LOG_SHAPE, LEAST_LOG_SHAPE, Penalty, Profile, climb
from windram.model import FloatArray

# Further powers. With few failures, shape × constant is gamma distributed. Taking 1/3 from its order gives the
# median, which balances the two tails of likelihood-ratio bounds; taking 1 makes the estimate unbiased.
FOR_BOUNDS = 1 / 3
FOR_ESTIMATE = 1.0
LEAST_FAILURES_FOR_ESTIMATE = 3


def small_sample_penalty(data: LifeData, fit: WeibullFit, further_power: float) -> Penalty:
    failures, shape = fit.ages.failure_count, fit.life.shape
    share = _failed_share(data.entry_age, data.last_working, data.failed_by, data.count, fit.ages.oldest, shape)
    # Late entry and wide intervals tell less per failure, and leave the profile flat as the shape goes to zero.
    # The offset fades the penalty out with the information, so that it cannot make a peak there.
    offset = shape * max(failures * fit.log_shape_error**2 - 1, 0.0)
    return Penalty(min(share + further_power, 2 / 3 * failures), offset)


def penalised_peak(fit: WeibullFit, penalty: Penalty) -> Profile:
    return climb(fit.ages, fit.peak.log_shape, LEAST_LOG_SHAPE, GREATEST_LOG_SHAPE, penalty)


def corrected_peak(data: LifeData, fit: WeibullFit) -> Profile:
    """The nearly unbiased shape, and the level of greatest likelihood that goes with it."""
    peak = penalised_peak(fit, small_sample_penalty(data, fit, FOR_ESTIMATE))
    if data.failure_count < LEAST_FAILURES_FOR_ESTIMATE or peak.log_shape < LEAST_LOG_SHAPE + 0.01:
        raise InvalidInputError(
            "too_few_failures",
            f"These data say too little of the shape to correct it; that takes {LEAST_FAILURES_FOR_ESTIMATE} failures "
            "at the least. Leave `small_sample_correction` out, or give a `fixed_shape`.",
            pointer="/small_sample_correction",
        )
    return peak


@kernel
def _failed_share(
    entry_age: FloatArray,
    last_working: FloatArray,
    failed_by: FloatArray,
    count: FloatArray,
    oldest: float,
    shape: float,
) -> float:
    failed = survived = 0.0
    ends_at_failure, survivors_end_together = False, True
    for row in range(count.size):
        entry, last, running = entry_age[row], last_working[row], failed_by[row] == math.inf
        ends_at_failure = ends_at_failure or last == failed_by[row] == oldest
        if last == entry:
            continue
        hazard = count[row] * ((last / oldest) ** shape - ((entry / oldest) ** shape if entry > 0 else 0.0))
        if running:
            survived += hazard
            survivors_end_together = survivors_end_together and last == oldest
        else:
            failed += hazard
    if survived <= 0 or (ends_at_failure and survivors_end_together):
        return 1.0
    return failed / (failed + survived)
