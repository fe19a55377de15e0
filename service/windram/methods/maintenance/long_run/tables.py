"""Any life as look-up tables, so that one compiled loop serves every family and calls no special function.

A table's nodes are evenly spaced in the bits of a float, which is nearly evenly in its logarithm. A look-up is then
a shift and one linear interpolation, with the same relative error at any scale: about 1e-5, more in a heavy tail.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from windram.methods.lives import Life
from windram.model import FloatArray

NODES = 16384
# Less than one life in 10¹² ends below this cumulative hazard, and none that a float can draw above it.
HAZARD_RANGE = (2.0**-42, 2.0**6)
# Below this cumulative hazard a straight line will do for early failures: the error is of the order of its square.
_FEW_FAILED = 2.0**-8

TABLE = np.dtype(
    [
        ("first_bits", np.int64),
        ("shift", np.int64),
        ("cell_per_bit", np.float64),
        ("slope_below", np.float64),
        ("values", np.float64, NODES),
    ]
)
# `hazard_at_age` counts age from the end of the failure-free time, where the hazard may rise without limit.
LIFE_TABLES = np.dtype([("delay", np.float64), ("hazard_at_age", TABLE), ("age_at_hazard", TABLE)])


@dataclass(frozen=True)
class TabulatedLives:
    tables: np.ndarray
    ages: list[FloatArray]
    # The integral of reliability up to each of `ages`: in the long run, a working part's age is spread like it.
    service_times: list[FloatArray]


@lru_cache(maxsize=4)
def tabulate(lives: tuple[Life, ...]) -> TabulatedLives:
    tables = np.zeros(len(lives), LIFE_TABLES)
    for row, life in zip(tables, lives, strict=True):
        _fill(row["age_at_hazard"], life.age_at_cumulative_hazard, np.array(HAZARD_RANGE))
        _fill_hazards(row, life)
    hazards = np.geomspace(1e-6, HAZARD_RANGE[1] / 2, 255)
    ages = [np.append(0, life.landmark_ages(hazards)) for life in lives]
    return TabulatedLives(tables, ages, [life.restricted_mean(at) for life, at in zip(lives, ages, strict=True)])


def _fill_hazards(row: np.void, life: Life) -> None:
    delay, *ages = life.age_at_cumulative_hazard([0.0, HAZARD_RANGE[0], _FEW_FAILED, 1.0, HAZARD_RANGE[1]])
    first, early, typical, last = np.array(ages) - delay
    # Early failures reach down to ages so small that they would leave too few nodes for a steep mode later on.
    if len(life.constituents) > 1:
        first = max(first, min(early, typical * 2.0**-24))
    youngest = max(first, delay * 2.0**-44)
    row["delay"] = delay
    span = np.array([youngest, max(last, 2 * youngest) if delay else last])
    _fill(row["hazard_at_age"], lambda since: life.cumulative_hazard(delay + since), span)


def _fill(table: np.void, function: Callable[[FloatArray], FloatArray], span: FloatArray) -> None:
    low_bits, high_bits = (int(bits) for bits in span.view(np.int64))
    shift = ((high_bits - low_bits) // (NODES - 2)).bit_length()
    first_bits = low_bits >> shift << shift
    nodes = (first_bits + (np.arange(NODES) << shift)).view(np.float64)
    values = function(nodes)
    table["first_bits"], table["shift"], table["cell_per_bit"] = first_bits, shift, 2.0**-shift
    table["slope_below"], table["values"] = values[0] / nodes[0], values
