"""What work is worth (Sinha and Steel, Eq. 4 to 16, without their factor of 24). Gains fall at each year's end."""

import math

import numpy as np

from windram.errors import InvalidInputError
from windram.methods.decision.inputs import (
    MAX_YEARS,
    ROUND_OFF,
    Accident,
    AgingPart,
    CurrentHours,
    DecisionQuestion,
    ProposedUpgrade,
    ProposedWork,
    lost_hours,
)
from windram.methods.decision.results import PartOutlook, UpgradeValue, WorkValue
from windram.model import HOURS_PER_UNIT, HOURS_PER_YEAR

ACCEPTABLE_SHARE_OF_GAIN = 0.5


def annuity(years: float, discount_rate: float) -> float:
    """The present value of 1 a year. A last part of a year brings its share, at that year's end."""
    return sum(min(1.0, years - year) / (1 + discount_rate) ** (year + 1) for year in range(math.ceil(years)))


def accident_cost(accident: Accident, loss_per_hour: float) -> float:
    insurance = accident.premium * accident.premium_increase
    return accident.downtime_hours * loss_per_hour + insurance + accident.compensation + accident.administration


def part_survival(part: AgingPart) -> PartOutlook:
    failing = float(part.life.failure_probability(part.horizon, age=part.age))
    return PartOutlook(
        survival_probability=1 - failing,
        survival_probability_if_new=float(part.life.reliability(part.horizon)),
        expected_failure_cost=failing * part.failure_cost * part.count,
    )


def avoided_failure_cost(question: DecisionQuestion) -> float:
    """What renewing the part saves. The new one can fail too, so a part that does not wear out saves nothing."""
    part = question.reliability
    if part is None:
        return 0.0
    year = HOURS_PER_YEAR / HOURS_PER_UNIT[question.time_unit]
    year_ends = np.append(np.minimum(np.arange(MAX_YEARS + 1) * year, part.horizon), part.horizon)
    worn, new = (part.life.failure_probability(year_ends, age=age) for age in (part.age, 0.0))
    avoided_by_year = np.diff(np.where(np.isclose(worn, new, rtol=1e-9, atol=0), 0.0, worn - new))
    discounts = (1 + question.discount_rate) ** -np.arange(1.0, year_ends.size)
    return float(avoided_by_year @ discounts) * part.failure_cost * part.count


def work_value(
    work: ProposedWork, current: CurrentHours, question: DecisionQuestion, *, field: str, avoided: float = 0.0
) -> WorkValue:
    """`field` names the work in refusals."""
    if not -current.available_hours <= work.hours_gained <= current.stopped_hours * (1 + ROUND_OFF):
        raise InvalidInputError(
            "hours_out_of_range",
            f"A turbine is stopped for {current.stopped_hours:g} h a year and available for "
            f"{current.available_hours:g} h, so it cannot gain {work.hours_gained:g} h. Give the hours per turbine "
            "and year, not for the farm.",
            pointer=f"/{field}/hours_gained",
        )
    available = current.available_hours + work.hours_gained
    derated = lost_hours(current.derates if work.derates_after is None else work.derates_after)
    if derated > available * (1 + ROUND_OFF):
        raise InvalidInputError(
            "hours_out_of_range",
            f"After the {field}, derates would lose {derated:g} h of only {available:g} h that are available.",
            pointer=f"/{field}/derates_after",
        )
    recovered = lost_hours(current.derates) - derated
    annual_gain = (work.hours_gained + recovered) * question.farm.loss_per_hour
    factor = annuity(work.years, question.discount_rate)
    worth = annual_gain * factor + avoided
    worth_of_an_hour = question.farm.loss_per_hour * factor
    return WorkValue(
        availability=min(1.0, available / current.total_hours),
        availability_gain=work.hours_gained / current.total_hours,
        productivity=min(1.0, max(0.0, available - derated) / current.total_hours),
        productivity_gain=(work.hours_gained + recovered) / current.total_hours,
        annual_gain=annual_gain,
        avoided_failure_cost=avoided,
        net_present_value=0.0 if math.isclose(worth, work.cost, rel_tol=ROUND_OFF) else worth - work.cost,
        break_even_cost=worth,
        break_even_hours=None if (hours := ratio(work.cost - avoided, worth_of_an_hour)) is None else hours - recovered,
    )


def upgrade_value(upgrade: ProposedUpgrade, current: CurrentHours, question: DecisionQuestion) -> UpgradeValue:
    value = work_value(upgrade, current, question, field="upgrade")
    acceptable = upgrade.acceptable_cost
    if acceptable is None:
        acceptable = ACCEPTABLE_SHARE_OF_GAIN * value.break_even_cost
    return UpgradeValue(**vars(value), acceptable_cost=acceptable)


def ratio(numerator: float, denominator: float) -> float | None:
    """None where there is no finite one."""
    return numerator / denominator if denominator and math.isfinite(numerator / denominator) else None
