"""Parts of one component that differ in risk, as they do by age, sorted into a few classes of like risk."""

import numpy as np

from windram.model import FloatArray

# The classes then hold all but about a hundredth of the spread in risk between the parts.
MOST_CLASSES = 12


def risk_classes(hazards: FloatArray, parts: int, *, repeats: bool) -> tuple[FloatArray, FloatArray]:
    """The hazard and the number of parts of each class. Together they expect as many failures as `parts` such parts."""
    expected = np.sort(hazards if repeats else -np.expm1(-hazards))
    # Counts of repeated failures add up to one Poisson count, whatever their spread.
    cuts = _cuts(expected, 1 if repeats else MOST_CLASSES)
    edges = np.unique(np.round(cuts * parts / expected.size))
    sums = np.interp(edges / parts * expected.size, np.arange(expected.size + 1), np.append(0, expected.cumsum()))
    means = np.diff(sums) / np.diff(edges) * parts / expected.size
    return (means if repeats else -np.log1p(-np.minimum(means, 1 - 1e-16))), np.diff(edges)


def _cuts(ascending: FloatArray, most: int) -> FloatArray:
    """Where each class begins, and the end. No class spans more than an equal share of the range."""
    levels = np.linspace(ascending[0], ascending[-1], most + 1)[1:-1]
    return np.concatenate(([0.0], np.searchsorted(ascending, levels), [ascending.size]))
