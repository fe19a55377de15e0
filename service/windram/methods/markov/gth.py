"""Elimination without subtraction (Grassmann, Taksar and Heyman), so that rare states keep their digits.

Each pivot is the sum of what leaves its state, never a difference. The factors of I − P have a positive diagonal and
no positive entry off it, so the products and triangular solves on them only ever add terms of one sign. That lets
BLAS do nearly all the work. States go in an order in which each has a direct jump to a later one, or out, so that no
pivot can underflow.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve_triangular
from scipy.linalg.blas import dtrsm

from windram.methods.kernel import kernel
from windram.methods.markov.graph import farthest_first
from windram.model import FloatArray
from windram.warm_up import at_start

_BLOCK = 64


def stationary(rates: FloatArray) -> FloatArray:
    """Solve πQ = 0 for a chain whose states all lead to each other. `rates` has a zero diagonal."""
    size = len(rates)
    if size == 1:
        return np.ones(1)
    order = np.arange(size)
    if not np.triu(rates > 0, 1)[:-1].any(axis=1).all():
        order = farthest_first(rates, order == size - 1)
        rates = rates[np.ix_(order, order)]
    exits = rates.sum(axis=1)
    factors = rates / -exits[:, None]
    _factorise(factors, np.zeros(size))
    visits, visit_exponents = _visits(factors)
    mantissas, exponents = np.frexp(visits / exits)
    exponents = exponents + visit_exponents
    weights = np.ldexp(mantissas, exponents - exponents[mantissas > 0].max())
    probabilities = np.empty(size)
    probabilities[order] = weights / weights.sum()
    return probabilities


def accrued_until_exit(rates: FloatArray, leaks: FloatArray, gains: FloatArray) -> FloatArray:
    """What accrues, from each starting state, until a set of states is left. Every state must lead out.

    `rates` lie within the set and `leaks` lead out of it. Each column of `gains` accrues per unit of time in a state:
    ones give the mean time to leave, and the rates toward a target give the probability of leaving for it.
    """
    order = farthest_first(rates, leaks > 0)
    exits = (rates.sum(axis=1) + leaks)[order, None]
    factors = rates[np.ix_(order, order)] / -exits
    _factorise(factors, leaks[order] / exits[:, 0])
    forward = solve_triangular(factors, gains[order] / exits, lower=True, check_finite=False)
    accrued = np.empty_like(gains)
    accrued[order] = solve_triangular(factors, forward, unit_diagonal=True, check_finite=False)
    return accrued


def _factorise(matrix: FloatArray, leaks: FloatArray) -> None:
    """Overwrite −P with L and U, where LU = I − P and U has a unit diagonal. Every entry lies within ±1."""
    if len(matrix) <= _BLOCK:
        block = matrix.copy()
        _factorise_block(block, leaks.copy())
        matrix[:] = block
        return
    half = len(matrix) // 2
    head, right, below, tail = matrix[:half, :half], matrix[:half, half:], matrix[half:, :half], matrix[half:, half:]
    _factorise(head, leaks[:half] - right.sum(axis=1))
    # BLAS reads by columns, so it is given the transposed problems.
    transposed = np.asfortranarray(head.T)
    right[:] = dtrsm(1.0, transposed, right.T, side=1).T
    below[:] = dtrsm(1.0, transposed, below.T, lower=1, diag=1).T
    leaked = dtrsm(1.0, transposed, leaks[None, :half], side=1)[0]
    tail -= below @ right
    _factorise(tail, leaks[half:] - below @ leaked)


@kernel
def _factorise_block(matrix: FloatArray, leaks: FloatArray) -> None:
    size = len(matrix)
    for state in range(size):
        pivot = leaks[state]
        for target in range(state + 1, size):
            pivot -= matrix[state, target]
        matrix[state, state] = pivot
        if state == size - 1:
            break
        for target in range(state + 1, size):
            matrix[state, target] /= pivot
        leaked = leaks[state] / pivot
        onward = matrix[state, state + 1 :]
        for source in range(state + 1, size):
            entering, row = matrix[source, state], matrix[source, state + 1 :]
            leaks[source] -= entering * leaked
            for target in range(row.size):
                row[target] -= entering * onward[target]


@kernel
def _visits(factors: FloatArray) -> tuple[FloatArray, NDArray[np.int64]]:
    """Visits to each state for one to the last, as mantissas and powers of two: long chains outrun a float's range."""
    size = len(factors)
    mantissas, exponents = np.zeros(size), np.zeros(size, np.int64)
    mantissas[-1] = 1.0
    for source in range(size - 1, -1, -1):
        mantissa, shift = math.frexp(mantissas[source])
        mantissa, further_shift = math.frexp(mantissa / factors[source, source] if source < size - 1 else mantissa)
        exact = exponents[source] + shift + further_shift
        # States of like size share an exponent, which spares nearly all rescaling.
        exponent = (exact + 16) // 32 * 32
        mantissa = math.ldexp(mantissa, exact - exponent)
        mantissas[source], exponents[source] = mantissa, exponent
        for target in range(source):
            inflow, gap = -mantissa * factors[source, target], exponent - exponents[target]
            if gap == 0 or inflow == 0:
                mantissas[target] += inflow
            elif gap > 0 or mantissas[target] == 0:
                mantissas[target] = math.ldexp(mantissas[target], -gap) + inflow
                exponents[target] = exponent
            else:
                mantissas[target] += math.ldexp(inflow, gap)
    return mantissas, exponents


@at_start
def _warm() -> None:
    stationary(1 - np.eye(2))
