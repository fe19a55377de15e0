"""How many failures each row of components has, and how many they have together."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from windram.methods.system import compiled
from windram.methods.system.compiled import DEEPEST, IntArray
from windram.methods.system.compiled_counts import block_counts, count_masses, count_ranges
from windram.model import FloatArray

# Dropping probabilities below SHALLOW saves most of the work, and leaves every answer above RESOLVED its digits.
SHALLOW = 1e-28
RESOLVED = 1e-12

MAX_TERMS = 8_000_000
MAX_COUNT_WORK = 1.5e10
_BLOCK = 39


@dataclass(frozen=True)
class Scenarios:
    """States of the world, in each of which the parts fail independently."""

    weights: FloatArray
    # −ln P(one part does not fail), by scenario and row.
    hazards: FloatArray
    parts: FloatArray
    repeats: bool
    # The failures of one part, where they are neither Bernoulli nor Poisson.
    one_part: "Counts | None" = None


@dataclass(frozen=True)
class Counts:
    """The distribution of each row's failures in each scenario, laid end to end as `compiled` describes."""

    weights: FloatArray
    starts: IntArray
    least: IntArray
    masses: FloatArray
    floor: float

    @classmethod
    def of(cls, scenarios: Scenarios, floor: float) -> "Counts | None":
        """Binomial counts, or Poisson ones with repeats. None if they would take too much memory or time."""
        if scenarios.one_part:
            return scenarios.one_part.times(scenarios.parts) if floor >= scenarios.one_part.floor else None
        likely = scenarios.weights > floor * 1e3
        weights, hazards = scenarios.weights[likely], scenarios.hazards[likely]
        with np.errstate(over="ignore"):
            odds = (hazards if scenarios.repeats else np.expm1(hazards)).ravel()
        parts = np.tile(scenarios.parts, weights.size)
        floors = np.repeat(floor / weights, scenarios.parts.size)
        least, most = count_ranges(parts, odds, scenarios.repeats, floors)
        sizes = most - least + 1
        if not _affordable(sizes.reshape(hazards.shape).astype(np.float64)):
            return None
        starts = np.concatenate(([0], np.cumsum(sizes)))
        return cls(weights, starts, least, count_masses(parts, odds, scenarios.repeats, least, starts), floor)

    @property
    def rows(self) -> int:
        return self.least.size // self.weights.size

    @cached_property
    def sizes(self) -> IntArray:
        """How many values each count can take, by scenario and row."""
        return np.diff(self.starts).reshape(self.weights.size, -1)

    @cached_property
    def moments(self) -> tuple[FloatArray, FloatArray]:
        """Means and variances, by scenario and row."""
        firsts, sizes = self.starts[:-1], self.sizes.ravel()
        offsets = np.arange(self.masses.size, dtype=np.float64) - np.repeat(firsts, sizes)
        means: FloatArray = np.add.reduceat(offsets * self.masses, firsts)
        offsets -= np.repeat(means, sizes)
        variances: FloatArray = np.add.reduceat(offsets * offsets * self.masses, firsts)
        return (means + self.least).reshape(self.sizes.shape), variances.reshape(self.sizes.shape)

    def mean_and_deviation(self, amounts: FloatArray) -> tuple[float, float]:
        """Of Σ amount × count."""
        means, variances = self.moments
        totals = means @ amounts
        mean = float(self.weights @ totals)
        return mean, float(np.sqrt(self.weights @ (variances @ amounts**2 + (totals - mean) ** 2)))

    def row(self, scenario: int, row: int) -> tuple[int, FloatArray]:
        """The least count, and the probabilities from there on."""
        index = scenario * self.rows + row
        return int(self.least[index]), self.masses[self.starts[index] : self.starts[index + 1]]

    def grouped(self, rows: IntArray, group_sizes: IntArray) -> Self:
        """One row for each run of `rows`: the sum of their counts."""
        scenarios = self.weights.size
        starts, least, masses = compiled.add_counts(
            self.starts,
            self.least,
            self.masses,
            np.add.outer(np.arange(scenarios) * self.rows, rows).ravel(),
            np.concatenate(([0], np.cumsum(np.tile(group_sizes, scenarios)))),
            np.repeat(self.floor / self.weights, group_sizes.size),
        )
        return replace(self, starts=starts, least=least, masses=masses)

    def times(self, parts: FloatArray) -> Self | None:
        """Each row as the sum of that many copies of itself, by repeated doubling. None if that is too much."""
        sizes = math.sqrt(-8 * math.log(self.floor)) * np.sqrt(self.moments[1] * parts) + self.sizes / 2
        if not _affordable(sizes) or 2 * (sizes**2).sum() > MAX_COUNT_WORK:
            return None
        rows, copies = np.arange(self.rows), parts.astype(np.int64)
        total = self.grouped(rows[:0], np.zeros_like(rows))
        for bit in reversed(range(int(copies.max()).bit_length())):
            # Twice the sum so far, and one more copy for the rows that have this bit set.
            terms = np.column_stack((rows, rows, rows + self.rows))
            used = np.ones(terms.shape, np.bool_)
            used[:, 2] = copies >> bit & 1
            total = total._beside(self).grouped(terms[used], used.sum(axis=1))
        return total

    def _beside(self, other: Self) -> Self:
        """In each scenario, these rows and then those of the other."""
        sizes = np.hstack((self.sizes, other.sizes))
        least = np.hstack([counts.least.reshape(counts.sizes.shape) for counts in (self, other)])
        by_scenario = [
            np.split(counts.masses, counts.starts[counts.rows : -1 : counts.rows]) for counts in (self, other)
        ]
        masses = np.concatenate([piece for pair in zip(*by_scenario, strict=True) for piece in pair])
        return replace(self, starts=np.concatenate(([0], np.cumsum(sizes))), least=least.ravel(), masses=masses)

    def pmf(self, size: int = 0) -> FloatArray:
        """P(k failures in all), for at least `size` values of k from 0."""
        total = self.grouped(np.arange(self.rows), np.array([self.rows]))
        pmf = np.zeros(max(size, (total.least + total.sizes[:, 0]).max()))
        for scenario, weight in enumerate(self.weights):
            least, masses = total.row(scenario, 0)
            pmf[least : least + masses.size] += weight * masses
        return pmf


def _affordable(sizes: FloatArray) -> bool:
    """Whether counts of these sizes, by scenario and row, can be held and added up."""
    work = sizes.sum(axis=1) @ np.sqrt((sizes**2).sum(axis=1)) / 2
    return bool(sizes.sum() <= MAX_TERMS and (len(sizes) == 1 or work <= MAX_COUNT_WORK))


def poisson_binomial(probabilities: ArrayLike) -> FloatArray:
    """P(exactly k of these independent events happen), for k from 0 to their number. Tails keep their digits."""
    happens = np.asarray(probabilities, dtype=np.float64).ravel()
    if not np.all((happens >= 0) & (happens <= 1)):
        raise ValueError("probabilities must lie between 0 and 1")
    if happens.size == 0:
        return np.ones(1)
    masses = block_counts(happens, _BLOCK)
    starts = np.append(np.arange(0, masses.size, _BLOCK + 1), masses.size)
    return Counts(np.ones(1), starts, np.zeros(starts.size - 1, np.int64), masses, DEEPEST).pmf(happens.size + 1)
