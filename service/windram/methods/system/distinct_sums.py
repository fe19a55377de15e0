"""Exact totals of amounts with no common step, as long as they add up to few different sums."""

from dataclasses import dataclass

import numpy as np

from windram.methods.system.tables import NEARLY, Table
from windram.methods.system.weighted_sum import WeightedSum
from windram.model import FloatArray

# With more outcomes than this, only a trial can tell whether their sums are few. It gets a share of the allowance.
_FEW_OUTCOMES = 2**21
_TRIAL_SHARE = 1 / 16
# The fixed cost of adding a row, in sums.
_ROW_COST = 2000
_ROUND_OFF = 1e-14

# The rising sums below the cap, their probabilities, and the probability of reaching the cap.
Partial = tuple[FloatArray, FloatArray, float]


class TooManySumsError(Exception):
    """The allowance of work is used up."""


@dataclass
class DistinctSums:
    """Sums below `cap`, formed within an allowance of work that is counted in sums."""

    total: WeightedSum
    cap: float
    allowance: float

    def __post_init__(self) -> None:
        steps = self.total.counts.sizes.size
        if steps * _ROW_COST > self.allowance:
            raise TooManySumsError
        few = outcomes(self.total, self.cap) * self.total.counts.weights.size <= min(_FEW_OUTCOMES, self.allowance)
        self._most = np.inf if few else _TRIAL_SHARE * self.allowance / steps

    def table(self, *, cap_only: bool = False) -> Table:
        """With `cap_only`, sums that cannot reach the cap are forgotten, and only its probability can be read."""
        counts, amounts = self.total.counts, self.total.amounts
        mixed_values, mixed_masses, mixed_beyond = np.zeros(1), np.zeros(1), 0.0
        for scenario, weight in enumerate(counts.weights):
            largest = (counts.least.reshape(counts.sizes.shape)[scenario] + counts.sizes[scenario] - 1) * amounts
            still_to_come = np.cumsum(largest) - largest
            values, masses, beyond = self.nothing()
            # Large amounts first keep the sums few for longest. Small ones first end a hopeless trial soonest.
            for row in range(amounts.size)[:: -1 if cap_only or self._most == np.inf else 1]:
                values, masses, beyond = self.add((values, masses, beyond), scenario, row)
                if cap_only:
                    hopeless = np.searchsorted(values, self.cap * NEARLY**2 - still_to_come[row])
                    mixed_masses[0] += weight * masses[:hopeless].sum()
                    values, masses = values[hopeless:], masses[hopeless:]
            mixed_values, mixed_masses = _merged(
                np.concatenate((mixed_values, values)), np.concatenate((mixed_masses, weight * masses))
            )
            mixed_beyond += weight * beyond
        mean, _ = counts.mean_and_deviation(amounts)
        return Table.of(mixed_values, mixed_masses, beyond=mixed_beyond, cap=self.cap, mean=mean)

    def nothing(self) -> Partial:
        return np.zeros(1), np.ones(1), 0.0

    def add(self, partial: Partial, scenario: int, row: int) -> Partial:
        values, masses, beyond = partial
        least, weights = self.total.counts.row(scenario, row)
        shifts = (least + np.arange(weights.size)) * self.total.amounts[row]
        kept = np.searchsorted(values, self.cap * NEARLY - shifts)
        formed = int(kept.sum())
        self.allowance -= formed + _ROW_COST
        if formed > self._most or self.allowance < 0:
            raise TooManySumsError
        beyond += float(weights @ _tails(masses)[kept])
        index = np.arange(formed) - np.repeat(np.cumsum(kept) - kept, kept)
        return *_merged(values[index] + np.repeat(shifts, kept), masses[index] * np.repeat(weights, kept)), beyond

    def reach(self, one: Partial, other: Partial) -> float:
        """The probability that two independent partial sums together reach the cap."""
        jointly = one[1] @ _tails(other[1])[np.searchsorted(other[0], self.cap * NEARLY - one[0])]
        return one[2] + (1 - one[2]) * other[2] + float(jointly)


def outcomes(total: WeightedSum, cap: float) -> float:
    """An upper bound on the number of sums below the cap in one scenario."""
    return float(2 ** min(100, np.log2(np.maximum(total.terms_below(cap), 1)).sum(axis=1).max()))


def _tails(masses: FloatArray) -> FloatArray:
    return np.append(np.cumsum(masses[::-1])[::-1], 0.0)


def _merged(values: FloatArray, masses: FloatArray) -> tuple[FloatArray, FloatArray]:
    """In rising order, with sums that differ only by round-off as one."""
    order = np.argsort(values, kind="stable")
    values = values[order]
    firsts = np.flatnonzero(np.diff(values, prepend=-np.inf) > _ROUND_OFF * values)
    return values[firsts], np.add.reduceat(masses[order], firsts)
