"""State probabilities at given times, p(0) exp(Qt), also where rates and times lie many powers of ten apart.

A general matrix exponential loses probability in proportion to |Q|t, and with it the slow rates of a stiff chain. So
the exponential is taken for one short step only. That step is squared again and again, with its rows brought back to
a sum of one, and each time is put together from those powers. What remains of a time, and the whole of a short one,
is a Poisson mixture of jumps (uniformisation). Neither subtracts, so small probabilities keep their digits.

A tick is the mean stay in the state that is left fastest. Work is counted in the multiplications of a dense product.
"""

import math

import numpy as np
from scipy.linalg import expm
from scipy.sparse import csr_array
from scipy.special import gammaln, xlogy

from windram.model import FloatArray

_SHORT_TICKS = 64
# Round-off grows with each jump of the mixture.
_MOST_TICKS_IN_A_MIXTURE = 50_000
_JUMPS_AT_ONCE = 256
# More than so many fall within a tick with a probability under 1e-20.
_JUMPS_IN_A_TICK = 20
_SETTLED = 1e-12
# A product with fewer rows than this still takes the time to read the matrix.
_FEWEST_ROWS = 16


def evolve(rates: FloatArray, start: int, times: FloatArray) -> FloatArray:
    """A row of state probabilities for each time. `rates` has a zero diagonal."""
    fastest = float(rates.sum(axis=1).max()) or 1.0
    jump = (rates + np.diag(fastest - rates.sum(axis=1))) / fastest
    if _is_sparse(rates):
        jump = csr_array(jump)
    if _mixture_work(rates, times) <= _squaring_work(rates, times):
        return _mix_jumps(jump, start, times * fastest)
    # A power of two splits a time exactly. Under a quarter tick, the solve within `expm` swaps no rows.
    step = 2.0 ** math.floor(math.log2((1 if _is_sparse(rates) else 0.25) / fastest))
    steps = np.where(times * fastest > _SHORT_TICKS, np.floor(times / step), 0)
    rows = _mix_jumps(jump, start, (times - steps * step) * fastest)
    if not steps.any():
        return rows
    if _is_sparse(rates):
        return _take_steps(rows, _sparse_step(jump, step * fastest), steps)
    return _take_steps(rows, np.maximum(expm((rates - np.diag(rates.sum(axis=1))) * step), 0), steps)


def work_to_evolve(rates: FloatArray, times: FloatArray) -> float:
    """The most that `evolve` costs. It costs less where the chain settles before the last time."""
    return min(_mixture_work(rates, times), _squaring_work(rates, times))


def _is_sparse(rates: FloatArray) -> bool:
    return bool(np.count_nonzero(rates) < rates.size / 50)


def _ticks(rates: FloatArray, times: FloatArray) -> float:
    return float(rates.sum(axis=1).max() * times.max(initial=0))


def _jumps_needed(ticks: float) -> int:
    """Past this many, the Poisson tail is smaller than any float."""
    return math.ceil(ticks + 40 * math.sqrt(ticks)) + 170


def _mixture_work(rates: FloatArray, times: FloatArray) -> float:
    if (ticks := _ticks(rates, times)) > _MOST_TICKS_IN_A_MIXTURE:
        return math.inf
    product = 30 * int(np.count_nonzero(rates)) if _is_sparse(rates) else _FEWEST_ROWS * rates.size
    # The constants are the cost of a call and of a Poisson weight.
    return _jumps_needed(ticks) * (1e5 + product + times.size * (len(rates) + 500))


def _squaring_work(rates: FloatArray, times: FloatArray) -> float:
    first_step = 3 if _is_sparse(rates) else 10
    spared = math.log2(1 + len(rates) / (_FEWEST_ROWS + times.size))
    doublings = max(math.log2(1 + _ticks(rates, times)) - spared, 0) + 1
    return (first_step + doublings) * rates.size * (len(rates) + times.size / 2)


def _poisson(counts: FloatArray, mean: FloatArray | float) -> FloatArray:
    weights: FloatArray = np.exp(xlogy(counts, mean) - mean - gammaln(counts + 1))
    return weights


def _mix_jumps(jump: FloatArray | csr_array, start: int, ticks: FloatArray) -> FloatArray:
    size, backward = jump.shape[0], jump.T
    rows, present = np.zeros((ticks.size, size)), np.eye(1, size, start)[0]
    needed = _jumps_needed(ticks.max(initial=0))
    for first in range(0, needed, _JUMPS_AT_ONCE):
        counts = np.arange(first, min(first + _JUMPS_AT_ONCE, needed), dtype=float)
        after_count = np.empty((counts.size, size))
        for row in after_count:
            row[:], present = present, backward @ present
        rows += _poisson(counts, ticks[:, None]) @ after_count
    return _summing_to_one(rows)


def _sparse_step(jump: csr_array, ticks: float) -> FloatArray:
    """The same mixture from every state at once, by Horner's rule: several times faster here than `expm`."""
    step = np.zeros(jump.shape)
    for weight in _poisson(np.arange(_JUMPS_IN_A_TICK, -1, -1, dtype=float), ticks):
        step = jump @ step
        step[np.diag_indices_from(step)] += weight
    return step


def _take_steps(rows: FloatArray, step: FloatArray, steps: FloatArray) -> FloatArray:
    """Advance each row by its number of steps, which halves with each squaring."""
    power = _summing_to_one(step)
    # The last few steps cost less one by one than a squaring does.
    while steps.max() > 1 and _FEWEST_ROWS * steps.max() + steps.sum() > 2 * len(power):
        steps, odd = np.divmod(steps, 2)
        rows[odd > 0] = rows[odd > 0] @ power
        previous, power = power, _summing_to_one(power @ power)
        # Judged entry by entry: a slow leak shows only as a tiny entry that still doubles.
        if (np.abs(power - previous) <= _SETTLED * power).all():
            steps = np.minimum(steps, 1)
    for taken in range(int(steps.max())):
        rows[steps > taken] = rows[steps > taken] @ power
    return _summing_to_one(rows)


def _summing_to_one(rows: FloatArray) -> FloatArray:
    rows /= rows.sum(axis=1, keepdims=True)
    return rows
