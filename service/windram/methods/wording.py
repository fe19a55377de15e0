"""Names and figures as the methods' sentences give them."""

import math
from collections.abc import Sequence

_NAMED = 5


def name_some(names: Sequence[str]) -> str:
    more = len(names) - _NAMED
    return ", ".join(map(repr, names[:_NAMED])) + (f" and {more:,} more" if more > 0 else "")


def rounded(value: float, digits: int = 2) -> str:
    """To so many significant digits, without an exponent where it can be read without."""
    if not 1e-4 <= abs(value) < 1e12:
        return f"{value:.{digits}g}"
    decimals = digits - 1 - math.floor(math.log10(abs(value)))
    return f"{round(value, decimals):,.12g}"
