"""Turnbull's estimate: the Kaplan-Meier curve for failures known only to lie between two inspections."""

import numpy as np

from windram.methods.lifedata.data import LifeData
from windram.model import FloatArray

# No shift of probability to one place may raise the log-likelihood faster than this, per unit.
_TOLERANCE = 1e-5
_MAX_ITERATIONS = 20_000
_MAX_ROW_VISITS = 100_000_000


def turnbull(data: LifeData) -> tuple[FloatArray, FloatArray] | None:
    """Ages and the fraction failed by each, for data without late entry; None if the iteration does not settle."""
    exact = data.last_working == data.failed_by
    starts = np.where(exact, np.nextafter(data.last_working, 0), data.last_working)
    # Probability can lie only where the end of one unit's interval directly follows the start of another's.
    ends = np.unique(data.failed_by)
    ends = ends[np.unique(np.searchsorted(ends, starts, side="right"))]
    places = ends.size + 1
    keys = np.searchsorted(ends, starts, side="right") * places + np.searchsorted(ends, data.failed_by, side="right")
    keys, group = np.unique(keys, return_inverse=True)
    first, beyond = np.divmod(keys, places)
    shares = np.bincount(group, data.count) / data.count.sum()

    failed = np.linspace(0, 1, places)
    for _ in range(min(_MAX_ITERATIONS, _MAX_ROW_VISITS // keys.size)):
        pulls = shares / np.maximum(failed[beyond] - failed[first], 1e-300)
        growth = (np.bincount(first, pulls, places) - np.bincount(beyond, pulls, places)).cumsum()[:-1]
        failed[1:] = ((failed[1:] - failed[:-1]) * growth).cumsum()
        if growth.max() < 1 + _TOLERANCE:
            finite = np.isfinite(ends)
            return ends[finite], (failed[1:] / failed[-1])[finite]
    return None
