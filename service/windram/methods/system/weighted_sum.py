"""A total of downtime or cost: Σ amount × number of failures."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from windram.methods.system.compiled import IntArray
from windram.methods.system.counts import Counts
from windram.model import FloatArray


@dataclass(frozen=True)
class WeightedSum:
    """Its rows have positive amounts, in rising order, which keeps the partial sums short for longest."""

    counts: Counts
    amounts: FloatArray

    @classmethod
    def by_amount(cls, counts: Counts, amounts: FloatArray) -> Self:
        """Rows of one amount become one row, which saves work and rounding."""
        rows = rising_rows(amounts)
        distinct, group_sizes = np.unique(amounts[rows], return_counts=True)
        return cls(counts.grouped(rows, group_sizes), distinct)

    @classmethod
    def by_row(cls, counts: Counts, amounts: FloatArray) -> Self:
        rows = rising_rows(amounts)
        return cls(counts.grouped(rows, np.ones_like(rows)), amounts[rows])

    def terms_below(self, cap: float) -> FloatArray:
        """How many of each row's outcomes stay below the cap, by scenario and row."""
        sizes = self.counts.sizes
        return np.clip(np.ceil(cap / self.amounts) - self.counts.least.reshape(sizes.shape), 0, sizes)


def rising_rows(amounts: FloatArray) -> IntArray:
    """The rows that add to the total, by rising amount."""
    return np.argsort(amounts, kind="stable")[np.count_nonzero(amounts == 0) :]
