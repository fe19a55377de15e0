"""What the compiled loops of both simulations share.

numba's cache sees changes only in a kernel's own file, so touch the two `kernels.py` after editing this one.
"""

import math
from typing import Any

import numpy as np

from windram.methods.kernel import Function, subroutine

# A numpy record or an array of them, whose fields numba reads as attributes.
Record = Any


def inlined(function: Function) -> Function:
    return subroutine(function, inline=True)


@inlined
def next_exponential(state: np.uint64) -> tuple[float, np.uint64]:
    """A standard exponential draw and the stream's next state, by Steele, Lea and Flood's SplitMix64."""
    state += np.uint64(0x9E3779B97F4A7C15)
    mixed = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    mixed ^= mixed >> np.uint64(31)
    return -math.log((np.int64(mixed >> np.uint64(12)) + 0.5) * 2.0**-52), state
