"""The parts of a turbine or a farm, and the counts of their failures to the depth that an answer needs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windram.errors import LimitError
from windram.methods.system.compiled import DEEPEST
from windram.methods.system.counts import SHALLOW, Counts, Scenarios
from windram.methods.system.dependence import scenarios_of, too_much_with_correlation
from windram.model import FloatArray


@dataclass(frozen=True)
class System:
    """One row for each component."""

    # −ln P(one part outlasts the horizon).
    hazards: FloatArray
    # Number of parts in all turbines.
    parts: FloatArray
    repeats: bool
    correlation: float

    @cached_property
    def probabilities(self) -> FloatArray:
        return -np.expm1(-self.hazards)

    @cached_property
    def expected_failures(self) -> FloatArray:
        return self.parts * (self.hazards if self.repeats else self.probabilities)

    @cached_property
    def scenarios(self) -> Scenarios:
        return scenarios_of(self.hazards, self.parts, repeats=self.repeats, correlation=self.correlation)

    @cached_property
    def shallow(self) -> Counts:
        """Enough for all but the far tails."""
        if counts := Counts.of(self.scenarios, SHALLOW):
            return counts
        if self.correlation:
            raise too_much_with_correlation()
        raise LimitError("So many components with so many failures are too much work.", pointer="/components")

    @cached_property
    def deep(self) -> Counts:
        """Down to where floats end, or the shallow counts if that is too much work."""
        return Counts.of(self.scenarios, DEEPEST) or self.shallow

    def largest(self, amounts: FloatArray) -> FloatArray:
        """The most that each row can add to a total."""
        return np.where(amounts * (self.hazards > 0) > 0, np.inf if self.repeats else self.parts * amounts, 0.0)
