"""The five gates, each with its reason."""

from windram.methods.decision.inputs import ROUND_OFF, DecisionQuestion
from windram.methods.decision.results import Gate, GateName, PartOutlook, UpgradeValue
from windram.methods.decision.wording import money, percent, quantity


def threshold_gate(name: GateName, subject: str, share: float, threshold: float | None) -> Gate:
    if threshold is None:
        reason = f"{subject} is {percent(share)}, but no threshold is set for it."
        return Gate(name=name, verdict="not_assessed", reason=reason)
    if share < threshold * (1 - ROUND_OFF):
        shown, least = percent(share, unlike=threshold), percent(threshold, unlike=share)
        return Gate(name=name, verdict="act", reason=f"{subject} is {shown}, below the threshold of {least}.")
    reason = f"{subject} is {percent(share)}, which meets the threshold of {percent(threshold)}."
    return Gate(name=name, verdict="ok", reason=reason)


def reliability_gate(question: DecisionQuestion, survival: PartOutlook | None) -> Gate:
    part, unit = question.reliability, question.time_unit
    if part is None or survival is None:
        return Gate(name="reliability", verdict="not_assessed", reason="No part's life and age are given.")
    subject = f"At an age of {quantity(part.age, unit)}, the chance of lasting another {quantity(part.horizon, unit)}"
    return threshold_gate("reliability", subject, survival.survival_probability, question.thresholds.reliability)


def safety_gate(hazard: bool | None, accident_cost: float | None) -> Gate:
    priced = "" if accident_cost is None else f" An accident would cost {money(accident_cost)}."
    if hazard is None:
        return Gate(name="safety", verdict="not_assessed", reason=f"It is not stated whether a hazard exists.{priced}")
    if hazard:
        return Gate(name="safety", verdict="act", reason=f"A hazard calls for work, whatever that costs.{priced}")
    return Gate(name="safety", verdict="ok", reason=f"No hazard is reported.{priced}")


def upgrade_gate(question: DecisionQuestion, value: UpgradeValue | None) -> Gate:
    if question.upgrade is None or value is None:
        return Gate(name="upgrade", verdict="not_assessed", reason="No upgrade is priced.")
    within = question.upgrade.cost <= value.acceptable_cost * (1 + ROUND_OFF)
    return Gate(
        name="upgrade",
        verdict="act" if within else "ok",
        reason=f"The upgrade costs {money(question.upgrade.cost)}, {'within' if within else 'more than'} the "
        f"acceptable {money(value.acceptable_cost)}. It gains {money(value.annual_gain)} a year for "
        f"{quantity(question.upgrade.years, 'years')}, worth {money(value.break_even_cost)} today.",
    )
