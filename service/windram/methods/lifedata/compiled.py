"""What the compiled likelihoods share.

Their iterations stay inside the kernels, where scipy's solvers cannot be called: a fit then leaves Python once,
not once per step.
"""

import math

from windram.methods.kernel import subroutine

MAX_ITERATIONS = 200
TOLERANCE = 1e-10


@subroutine
def newton_step(
    at: float, value: float, slope: float, low: float, high: float, longest: float
) -> tuple[float, float, float]:
    """The next guess at the zero of a falling function, and the narrowed bracket. It bisects where Newton leaves it."""
    if value == 0:
        return at, low, high
    length = abs(value / slope) if slope < 0 else longest
    if not length < longest:
        length = longest
    if value > 0:
        low, guess = at, at + length
    else:
        high, guess = at, at - length
    if length > TOLERANCE and not low < guess < high:
        guess = (low + high) / 2
    return guess, low, high


@subroutine
def log_ratio(numerator: float, denominator: float) -> float:
    """Keeps its digits for ages that nearly coincide, and for ages whose ratio overflows."""
    ratio = numerator / denominator
    if 0.99 < ratio < 1.01:
        return math.log1p((numerator - denominator) / denominator)
    if 1e-300 < ratio < 1e300:
        return math.log(ratio)
    return math.log(numerator) - math.log(denominator)
