"""Reads a generator matrix as people have it: rounded, and sometimes transposed."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from windram.errors import InvalidInputError
from windram.methods.markov.chain import MAX_RATE, MIN_RATE, Chain, MarkovState, positions_of, rate_out_of_range
from windram.model import Caveat, FloatArray

GeneratorLayout = Literal["rows", "columns"]

ROUND_OFF = 1e-9
MAX_IMBALANCE = 0.02


def chain_from_generator(
    states: Sequence[MarkovState], generator: Sequence[Sequence[float]] | FloatArray, layout: GeneratorLayout = "rows"
) -> Chain:
    """The diagonal is rebuilt from the rates; the one given serves only to catch a wrong matrix."""
    matrix = _square(generator, len(positions_of(states)))
    diagonal = matrix.diagonal().copy()
    np.fill_diagonal(matrix, 0)
    _check_rates(matrix)
    rates = matrix if layout == "rows" else np.ascontiguousarray(matrix.T)

    exits = rates.sum(axis=1)
    imbalance = _imbalance(diagonal, exits)
    worst = int(imbalance.argmax())
    if imbalance[worst] <= ROUND_OFF:
        return Chain(states, rates)

    other = "columns" if layout == "rows" else "rows"
    imbalance_if_transposed = _imbalance(diagonal, rates.sum(axis=0)).max()
    finding = (
        f"The rates out of {states[worst].name!r} add up to {exits[worst]:.10g}, "
        f"but its diagonal entry is {diagonal[worst]:.10g}."
    )
    if imbalance[worst] > MAX_IMBALANCE + ROUND_OFF:
        if imbalance_if_transposed <= MAX_IMBALANCE + ROUND_OFF:
            raise InvalidInputError(
                "generator_transposed",
                f"The generator's {other} add up to 0 and its {layout} do not. Set `generator_layout` to `{other}`.",
                pointer="/generator",
            )
        advice = (
            "These look like probabilities per step: subtract 1 from the diagonal and divide by the step's length."
            if diagonal.min() >= 0 and np.allclose(diagonal + exits, 1, atol=MAX_IMBALANCE)
            else f"It must be minus that sum, within {MAX_IMBALANCE:.0%}. Correct it, or give `transitions` instead."
        )
        raise InvalidInputError("generator_unbalanced", f"{finding} {advice}", pointer=f"/generator/{worst}/{worst}")

    message = f"{finding} The diagonal was rebuilt from the rates. Check them if this is more than rounding."
    warnings = [Caveat(code="diagonal_adjusted", message=message)]
    if imbalance_if_transposed < imbalance[worst] / 10:
        message = f"The generator's {other} add up to zero far better than its {layout}. Check `generator_layout`."
        warnings.append(Caveat(code="generator_may_be_transposed", message=message))
    return Chain(states, rates, warnings)


def _square(generator: Sequence[Sequence[float]] | FloatArray, size: int) -> FloatArray:
    wrong = [f"/generator/{index}" for index, row in enumerate(generator) if len(row) != size]
    if len(generator) != size or wrong:
        raise InvalidInputError(
            "generator_wrong_size",
            f"With {size:,} states, the generator needs {size:,} rows of {size:,} numbers.",
            pointer=wrong[0] if len(generator) == size else "/generator",
        )
    return np.array(generator, dtype=float)


def _check_rates(matrix: FloatArray) -> None:
    faulty = (matrix != 0) & ~((matrix >= MIN_RATE) & (matrix <= MAX_RATE))
    if not faulty.any():
        return
    row, column = divmod(int(faulty.argmax()), len(matrix))
    rate, pointer = matrix[row, column], f"/generator/{row}/{column}"
    if rate < 0:
        raise InvalidInputError(
            "negative_rate", f"Only the diagonal may be negative, and this rate is {rate:g}.", pointer=pointer
        )
    raise rate_out_of_range(rate, pointer)


def _imbalance(diagonal: FloatArray, sums: FloatArray) -> FloatArray:
    size = np.maximum(np.abs(diagonal), sums)
    imbalance: FloatArray = np.abs(diagonal + sums) / np.where(size > 0, size, 1)
    return imbalance
