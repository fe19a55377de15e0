"""A total's distribution up to a cap, and what can be read from it."""

import operator
from bisect import bisect_left
from dataclasses import dataclass
from decimal import Decimal
from typing import Self

import numpy as np

from windram.methods.system.results import Exceedance, RiskQuantile
from windram.model import Bounds, FloatArray

# A total reaches a threshold from this share of it on, so that 0.1 + 0.7 reaches 0.8 whatever the round-off.
NEARLY = 1 - 1e-12


@dataclass(frozen=True)
class Table:
    """Every value that a total takes below `cap`. What lies beyond is known by its probability and through the mean."""

    values: FloatArray
    # P(total ≥ value) for each value, and then P(total ≥ cap).
    at_least: FloatArray
    cap: float
    mean: float

    @classmethod
    def of(cls, values: FloatArray, masses: FloatArray, *, beyond: float, cap: float, mean: float) -> Self:
        at_least = np.append(masses, beyond)
        # Summed from the small end.
        np.cumsum(at_least[::-1], out=at_least[::-1])
        at_least /= at_least[0]
        return cls(values, at_least, cap, mean)

    def probability(self, thresholds: FloatArray) -> FloatArray:
        return self.at_least[np.searchsorted(self.values, thresholds * NEARLY)]

    def quantile(self, level: float) -> float:
        """Infinite if it is not below the cap."""
        # A level that the distribution meets exactly, such as 0.9 with p = 0.1, must not hang on round-off.
        tail = float(1 - Decimal(str(float(level))))
        index = bisect_left(self.at_least, -tail / NEARLY, lo=1, key=operator.neg) - 1
        return float(self.values[index]) if index < self.values.size else np.inf

    def shortfall(self, level: float) -> float:
        """q + E[(total − q)⁺] / (1 − level) at the quantile q; an upper bound if that is not below the cap."""
        edge = min(self.quantile(level), self.cap)
        below = int(np.searchsorted(self.values, edge))
        edges = np.concatenate(([0.0], self.values[:below], [edge]))
        limited_mean = (edges[1:] - edges[:-1]) @ self.at_least[: below + 1]
        exceeded = edge == self.cap or self.at_least[below + 1] > 0
        return edge + max(0.0, self.mean - float(limited_mean)) / (1 - level) * bool(exceeded)


@dataclass(frozen=True)
class Bracket:
    """Tables of a total that is never larger, of the best estimate, and of one that is never smaller."""

    lower: Table
    estimate: Table
    upper: Table
    # The largest threshold that can be read.
    cap: float
    # The width of the grid's cells, and the most by which rounding to them moves the total.
    cell: float = 0.0
    slack: float = 0.0
    # The true total is a multiple of this, where it is not zero.
    step: float = 0.0

    @classmethod
    def exactly(cls, table: Table) -> Self:
        return cls(table, table, table, table.cap)

    @property
    def exact(self) -> bool:
        return self.cell == 0

    def exceedance(self, thresholds: FloatArray) -> list[Exceedance]:
        lower, upper = self.lower.probability(thresholds), self.upper.probability(thresholds)
        estimate = lower
        if not self.exact:
            # A cell's mass lies half a cell to each side of it.
            edges = np.append(self.estimate.values, self.estimate.cap) - self.cell / 2
            estimate = np.clip(np.interp(midway(thresholds, self.step), edges, self.estimate.at_least), lower, upper)
        return [
            Exceedance(threshold=threshold, probability=probability, bounds=Bounds(lower=min(low, high), upper=high))
            for threshold, probability, low, high in np.column_stack((thresholds, estimate, lower, upper)).tolist()
        ]

    def quantile(self, level: float) -> RiskQuantile | None:
        """None if it is not below the cap."""
        value = low = high = self.estimate.quantile(level)
        if value == np.inf:
            return None
        shortfall = least = most = self.estimate.shortfall(level)
        if not self.exact:
            low, least = self.lower.quantile(level), self.lower.shortfall(level)
            high = min(self.upper.quantile(level), low + self.slack)
            most = max(least, min(self.upper.shortfall(level), least + self.slack))
        return RiskQuantile(
            level=level,
            value=tidy(value),
            bounds=Bounds(lower=tidy(low), upper=tidy(high)),
            expected_shortfall=tidy(min(max(shortfall, least), most)),
            expected_shortfall_bounds=Bounds(lower=tidy(least), upper=tidy(most)),
        )


def midway(thresholds: FloatArray, step: float) -> FloatArray:
    """Halfway between the last multiple of `step` that misses each threshold and the first that reaches it."""
    return (np.ceil(thresholds * NEARLY / step) - 0.5) * step if step else thresholds


def tidy(amount: float) -> float:
    """Without the round-off of a sum: 0.3, not 0.30000000000000004."""
    return float(f"{amount:.13g}")
