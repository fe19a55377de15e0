"""What a maintenance decision stands on. Hours are per turbine and year; money is for the whole farm."""

from collections.abc import Sequence
from typing import Annotated, Self

from pydantic import Field, model_validator

from windram.errors import InvalidInputError
from windram.methods.lives import Life
from windram.model import WHOLE, Fraction, Input, NonNegative, Positive, TimeUnit

MAX_DERATES = 1000
MAX_YEARS = 200
# Sums and products of decimal inputs are off by less than this share, so a figure this near a limit is at it.
ROUND_OFF = 1e-12

Hours = Annotated[float, Field(strict=True, ge=0, le=1e6)]
Count = Annotated[int, Field(strict=True, ge=1, le=1_000_000), WHOLE]


class DecisionFarm(Input):
    """What an hour of production is worth."""

    turbines: Count
    """Number of turbines that the hours apply to."""
    rating_mw: float = Field(strict=True, gt=0, le=1e6)
    """Rated power of one turbine, in MW."""
    price_per_mwh: Annotated[float, Field(strict=True, ge=0, le=1e15)] | None = None
    """Price of energy, in currency per MWh. With `from_fleet`, by default the fleet's own; otherwise it is needed."""
    markup: float = Field(default=0.0, strict=True, ge=0, le=100)
    """Share added to the price: 0.25 for 25%."""
    capacity_factor: float = Field(default=1.0, strict=True, gt=0, le=1)
    """Mean output in the hours at stake, as a share of the rating. With `from_fleet`, by default that of the fleet's
    production, if it has any."""

    @property
    def loss_per_hour(self) -> float:
        if self.price_per_mwh is None:
            raise InvalidInputError(
                "invalid_request",
                "/farm/price_per_mwh: Field required, unless `from_fleet` names a fleet that has a `price_per_mwh`.",
                pointer="/farm/price_per_mwh",
            )
        return self.turbines * self.rating_mw * self.capacity_factor * self.price_per_mwh * (1 + self.markup)


class Derate(Input):
    """Time in which a turbine runs at reduced power."""

    hours: Hours
    """Hours per turbine and year; they are part of the available hours."""
    lost_fraction: Fraction
    """Share of the output that is lost in them: 0.4 for a turbine held to 60%."""


def lost_hours(derates: Sequence[Derate]) -> float:
    """The hours at full power that the derates cost."""
    return sum(derate.hours * derate.lost_fraction for derate in derates)


class CurrentHours(Input):
    """How a turbine spends its year now."""

    available_hours: Hours
    """Hours per turbine and year in which it can produce, derated ones included."""
    fault_hours: Hours = 0.0
    """Hours per turbine and year in which a fault stops it."""
    repair_hours: Hours = 0.0
    """Hours per turbine and year in which work on it stops it."""
    derates: list[Derate] = Field(default_factory=list, max_length=MAX_DERATES)
    """Spells at reduced power."""

    @model_validator(mode="after")
    def _hours_add_up(self) -> Self:
        if self.total_hours == 0:
            raise ValueError("the available, fault and repair hours are all 0")
        if lost_hours(self.derates) > self.available_hours * (1 + ROUND_OFF):
            raise ValueError("the `derates` lose more than `available_hours`, of which they are a part")
        return self

    @property
    def stopped_hours(self) -> float:
        return self.fault_hours + self.repair_hours

    @property
    def total_hours(self) -> float:
        return self.available_hours + self.stopped_hours


class GateThresholds(Input):
    """The least that is acceptable. A gate with no threshold is not assessed."""

    availability: Fraction | None = None
    """Least availability, from 0 to 1."""
    productivity: Fraction | None = None
    """Least productivity, from 0 to 1."""
    reliability: Fraction | None = None
    """Least probability that the part outlasts its horizon."""


class AgingPart(Input):
    """A working part that the `action` would make as good as new."""

    life: Life
    """Its life, in `time_unit`."""
    age: NonNegative = 0.0
    """Its present age, in `time_unit`."""
    horizon: Positive
    """How much longer it should last, in `time_unit`."""
    failure_cost: NonNegative = 0.0
    """Cost of one failure, in currency. Leave out production that `hours_gained` already counts."""
    count: Count = 1
    """Number of such parts in the whole farm that the action renews; it multiplies the failure cost avoided."""


class Accident(Input):
    """What one accident would bring."""

    downtime_hours: Hours = 0.0
    """Hours for which it stops all the turbines."""
    premium: NonNegative = 0.0
    """Insurance premium, in currency."""
    premium_increase: float = Field(default=0.0, strict=True, ge=0, le=100)
    """Share by which the premium rises: 0.1 for 10%."""
    compensation: NonNegative = 0.0
    """Compensation paid, in currency."""
    administration: NonNegative = 0.0
    """Administrative cost, in currency."""


class Safety(Input):
    """Danger to people or plant."""

    hazard: bool | None = Field(default=None, strict=True)
    """Whether a hazard exists; left out, the gate is not assessed."""
    accident: Accident | None = None
    """An accident to price. Its cost is reported, and decides nothing."""


class ProposedWork(Input):
    """Work that is paid for now, and gains hours in each of the years after."""

    cost: NonNegative
    """Cost for the whole farm, in currency."""
    hours_gained: float = Field(default=0.0, strict=True, ge=-1e6, le=1e6)
    """Stopped hours that become available, per turbine and year; negative if it adds stops."""
    derates_after: Annotated[list[Derate], Field(max_length=MAX_DERATES)] | None = None
    """The derates that remain: `[]` for none. Left out, they stay as they are."""
    years: float = Field(default=1.0, strict=True, gt=0, le=MAX_YEARS)
    """Years for which the gain lasts."""


class ProposedUpgrade(ProposedWork):
    """New technology, which has to pay with a margin."""

    acceptable_cost: NonNegative | None = None
    """The most that it may cost, in currency; by default half its discounted gain."""


class DecisionQuestion(Input):
    """The farm, what is acceptable, and the work on offer."""

    farm: DecisionFarm
    """What an hour is worth."""
    thresholds: GateThresholds = GateThresholds()
    """Below these, a gate says to act."""
    reliability: AgingPart | None = None
    """A part whose survival is in doubt."""
    safety: Safety = Safety()
    """Any hazard, and what an accident would cost."""
    action: ProposedWork | None = None
    """Maintenance to price."""
    upgrade: ProposedUpgrade | None = None
    """An upgrade to price. It is set against the present state, apart from the action."""
    discount_rate: Fraction = 0.0
    """Per year: 0.08 for 8%."""
    time_unit: TimeUnit = "hours"
    """Unit of the life, age and horizon in `reliability`."""
