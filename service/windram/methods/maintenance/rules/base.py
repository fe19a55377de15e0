"""A rule is a policy in absolute ages, with all that is needed to price it on any farm with the same components."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike, NDArray

from windram.methods.maintenance.activity import Activity
from windram.methods.maintenance.farm import Farm
from windram.methods.maintenance.long_run.kernels import LIMITS, SUMS
from windram.methods.maintenance.long_run.parts import Installed, Mask
from windram.methods.maintenance.long_run.tally import Tally
from windram.model import FloatArray, Input

# By component; None is never.
Ages = list[float | None]


def ages_array(ages: Ages) -> FloatArray:
    return np.array([np.inf if age is None else age for age in ages])


def ages_list(ages: FloatArray) -> Ages:
    return [None if age == np.inf else age for age in ages.tolist()]


def new_sums(farm: Farm) -> np.ndarray:
    return np.zeros(len(farm.components), SUMS)


def age_limits(visit: FloatArray, companion: ArrayLike, replacement: ArrayLike) -> np.ndarray:
    limits = np.empty(visit.size, LIMITS)
    limits["visit_age"], limits["companion_age"], limits["replacement_age"] = visit, companion, replacement
    return limits


class Action(Input):
    """What preventive work does to a part that it does not replace. The default is a replacement."""

    depth: float = 1.0
    cost_share: float = 1.0
    scales_life: bool = False

    @property
    def for_kernel(self) -> tuple[float, bool]:
        return self.depth, self.scales_life

    def work_in(self, sums: np.ndarray) -> FloatArray:
        """The actions counted, in replacements' worth of cost."""
        return np.asarray(sums["replacements"] + self.cost_share * (sums["actions"] - sums["replacements"]))


class Work(IntEnum):
    NOTHING = 0
    IMPERFECT_ACTION = 1
    REPLACEMENT = 2


@dataclass(frozen=True)
class Due:
    """Arrays by turbine and part. Times run from now: zero if overdue, and infinite for never."""

    due_in: FloatArray
    # From when the part is worked on if the crew is in its turbine anyway.
    companion_in: FloatArray
    # The `Work` that a crew would do if it went out today.
    today: NDArray[np.int64]
    # A part that is due then waits for the trip that some failure brings.
    waits_for_failure: bool = False


@dataclass(frozen=True)
class Pace:
    """Sizes a simulation. A renewal is one part's age taken away whole, at once or in several imperfect actions."""

    # In the time that the slowest part that matters takes to be renewed once.
    renewals_per_cycle: float
    seconds_per_renewal: float
    # Those that each run must set up.
    parts: int
    # Whether `steadied` does anything.
    gains_from_stretches: bool = False


class Rule(Input):
    def pace(self, farm: Farm) -> Pace | None:
        """None where there is a formula."""
        return None

    @abstractmethod
    def maintained(self, farm: Farm) -> Mask:
        """The components that can get preventive work."""

    @abstractmethod
    def formula(self, farm: Farm) -> Activity | None:
        """The long-run rates; None if the rule is a `SimulatedRule` that has no formula on this farm."""

    @abstractmethod
    def run_horizon(self, farm: Farm, installed: Installed, horizon: float) -> Activity:
        """The counts of one run of the whole farm."""

    @abstractmethod
    def due(self, farm: Farm, ages: FloatArray) -> Due: ...

    @abstractmethod
    def shortest_cycles(self, farm: Farm) -> FloatArray:
        """By component, a low guess at the mean time between two events of one part."""


class SimulatedRule(Rule):
    @abstractmethod
    def simulate(self, farm: Farm, stretches: Sequence[float], rng: np.random.Generator) -> list[Tally]:
        """One run, in consecutive stretches of about that many renewals each."""

    @abstractmethod
    def estimate(self, farm: Farm, tally: Tally) -> Activity:
        """The long-run rates."""

    def steadied(self, stretches: FloatArray) -> FloatArray:
        """The values of tallies, one a row, with the same mean and, if the rule knows how, less noise."""
        return stretches

    def turnover(self, farm: Farm, tally: Tally) -> float:
        """The failures of each part in the tally, where only failures make the farm forget its start."""
        return np.inf
