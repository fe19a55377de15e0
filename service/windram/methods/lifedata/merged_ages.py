"""Stands for very many ages by far fewer, so that a likelihood costs little and changes only in round-off.

Each run of close ages becomes the two weighted ages of Gauss's quadrature, which keep its count, mean, variance and
skewness. The error in any smooth sum is of the fourth order in the run's width.
"""

import numpy as np

from windram.model import FloatArray

_RUN = 64
# A run may be this share of its age wide. A steep life, whose failures lie close together, needs narrower runs.
_WIDEST_SHARE = 0.01


def merged_ages(ascending: FloatArray, failures: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Ages and their counts. The youngest and the oldest ages stay as they are, as do runs that are too wide.

    `failures` are in ascending order too.
    """
    spread = np.log(failures[3 * failures.size // 4] / failures[failures.size // 4]) if failures.size else 0.0
    end = _RUN * max(ascending.size // _RUN - 1, 1)
    runs = ascending[_RUN:end].reshape(-1, _RUN)
    first, width = runs[:, 0], runs[:, -1] - runs[:, 0]
    narrow = width <= _WIDEST_SHARE * min(spread / 2, 1.0) * first
    places = runs - first[:, None]
    places /= np.where(width > 0, width, 1.0)[:, None]
    mean = places.mean(axis=1)
    places -= mean[:, None]
    variance = np.einsum("ra,ra->r", places, places) / _RUN
    lean = np.einsum("ra,ra,ra->r", places, places, places) / _RUN / np.where(width > 0, 2 * variance, 1.0)
    reach = np.sqrt(variance + lean**2)
    ages = np.clip(first + width * np.array([mean + lean - reach, mean + lean + reach]), first, runs[:, -1])
    younger = np.clip(_RUN / 2 * (1 + lean / np.where(width > 0, reach, 1.0)), 1, _RUN - 1)
    single = np.concatenate((ascending[:_RUN], runs[~narrow].ravel(), ascending[end:]))
    return (
        np.concatenate((single, ages[:, narrow].ravel())),
        np.concatenate((np.ones(single.size), younger[narrow], _RUN - younger[narrow])),
    )
