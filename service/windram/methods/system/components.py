"""What can fail, how likely that is, and what a failure brings."""

import math
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from windram.methods.lives import Life
from windram.model import HOURS_PER_UNIT, HOURS_PER_YEAR, WHOLE, Fraction, Input, Name, NonNegative, TimeUnit

MAX_PARTS = 1_000_000
SMALLEST_AMOUNT = 1e-12
LARGEST_AMOUNT = 1e18


def _refuse_speck(amount: float) -> float:
    if 0 < amount < SMALLEST_AMOUNT:
        raise ValueError(f"give 0, or at least {SMALLEST_AMOUNT:g}")
    return amount


Amount = Annotated[float, Field(strict=True, ge=0, le=LARGEST_AMOUNT), AfterValidator(_refuse_speck)]
PartCount = Annotated[int, Field(strict=True, ge=1, le=MAX_PARTS), WHOLE]


class RiskComponent(Input):
    """One kind of part. Give one of `failures_per_year`, `probability` and `life`."""

    name: Name
    """Names the component; no two may share a name."""
    count: PartCount = 1
    """Number of such parts in each turbine."""
    failures_per_year: NonNegative | None = None
    """Constant failure rate of one part, per year."""
    probability: Fraction | None = None
    """Probability that one part fails within the horizon, however long that is."""
    life: Life | None = None
    """Life of one part, in `time_unit`."""
    age: NonNegative | None = None
    """Present age of a working part with a `life`, in `time_unit`; new if left out."""
    downtime_hours: Amount | None = None
    """Hours for which one failure stops its turbine."""
    cost: Amount | None = None
    """Cost of one failure, in any one currency."""

    @model_validator(mode="after")
    def _one_way_to_fail(self) -> Self:
        if sum(given is not None for given in (self.failures_per_year, self.probability, self.life)) > 1:
            raise ValueError("give only one of `failures_per_year`, `probability` and `life`")
        if self.age is not None and self.life is None:
            raise ValueError("`age` needs a `life`; a rate or a probability does not change with age")
        return self

    @property
    def says_how_it_fails(self) -> bool:
        return any(given is not None for given in (self.failures_per_year, self.probability, self.life))

    def cumulative_hazard(self, horizon_years: float, time_unit: TimeUnit) -> float | None:
        """−ln P(one part outlasts the horizon), or None if nothing says how it fails."""
        if self.failures_per_year is not None:
            return self.failures_per_year * horizon_years
        if self.probability is not None:
            return -math.log1p(-self.probability) if self.probability < 1 else math.inf
        if self.life is None:
            return None
        age = self.age or 0.0
        horizon = horizon_years * HOURS_PER_YEAR / HOURS_PER_UNIT[time_unit]
        spent, by_the_end = self.life.cumulative_hazard([age, age + horizon]).tolist()
        if math.isinf(by_the_end):
            return math.inf
        if horizon < 1e-6 * age:
            # The difference would lose its digits.
            return float(self.life.hazard(age + horizon / 2)) * horizon
        return float(by_the_end - spent)
