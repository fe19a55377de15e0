"""Whether to maintain (Sinha and Steel): the gates say if work is called for, and its value if it pays."""

from collections.abc import Iterator

from windram.methods.decision.gates import reliability_gate, safety_gate, threshold_gate, upgrade_gate
from windram.methods.decision.inputs import ROUND_OFF, CurrentHours, DecisionQuestion, lost_hours
from windram.methods.decision.recommendation import all_reasons, recommend
from windram.methods.decision.results import Decision, WorkValue
from windram.methods.decision.value import (
    accident_cost,
    avoided_failure_cost,
    part_survival,
    ratio,
    upgrade_value,
    work_value,
)
from windram.methods.decision.wording import percent
from windram.model import Caveat

_HOURS_IN_LEAP_YEAR = 8784
# No site has wind for rated power in more hours of a year than this.
_MOST_HOURS_AT_RATING = 7000


def evaluate_decision(current: CurrentHours, question: DecisionQuestion) -> Decision:
    """Pass the present state through the five gates, price the work on offer, and recommend."""
    loss_per_hour, derated = question.farm.loss_per_hour, lost_hours(current.derates)
    availability = current.available_hours / current.total_hours
    productivity = max(0.0, current.available_hours - derated) / current.total_hours
    accident = accident_cost(question.safety.accident, loss_per_hour) if question.safety.accident else None
    survival = part_survival(question.reliability) if question.reliability else None
    upgrade = upgrade_value(question.upgrade, current, question) if question.upgrade else None
    action = None
    if question.action:
        action = work_value(question.action, current, question, field="action", avoided=avoided_failure_cost(question))
    gates = [
        threshold_gate("availability", "Availability", availability, question.thresholds.availability),
        threshold_gate("productivity", "Productivity", productivity, question.thresholds.productivity),
        reliability_gate(question, survival),
        safety_gate(question.safety.hazard, accident),
        upgrade_gate(question, upgrade),
    ]
    recommendation, deciding_reason = recommend(gates, question, action, upgrade)
    return Decision(
        recommendation=recommendation,
        deciding_reason=deciding_reason,
        reasons=list(all_reasons(gates, current, question, action, upgrade)),
        gates=gates,
        availability=availability,
        productivity=productivity,
        downtime_ratio=ratio(current.stopped_hours, current.available_hours),
        loss_per_hour=loss_per_hour,
        annual_loss=(current.stopped_hours + derated) * loss_per_hour,
        accident_cost=accident,
        reliability=survival,
        action=action,
        upgrade=upgrade,
        warnings=[*_input_caveats(current, question), *_action_caveats(question, action)],
    )


def _input_caveats(current: CurrentHours, question: DecisionQuestion) -> Iterator[Caveat]:
    if current.total_hours > _HOURS_IN_LEAP_YEAR * (1 + ROUND_OFF):
        yield Caveat(
            code="more_hours_than_a_year",
            message=f"The current hours add up to {current.total_hours:g}, more than a year has, so the yearly sums "
            "are too high. Give them per turbine and year.",
        )
    if sum(derate.hours for derate in current.derates) > current.available_hours * (1 + ROUND_OFF):
        yield Caveat(
            code="derates_overlap",
            message="The derates last longer than the available hours, so they overlap and their losses are added. "
            "Check that no loss is counted twice.",
        )
    if question.farm.capacity_factor == 1 and current.total_hours > _MOST_HOURS_AT_RATING:
        yield Caveat(
            code="rated_output_assumed",
            message="Every hour of the year is priced at rated power, which overstates losses and gains, often "
            "threefold. Set `farm.capacity_factor`.",
        )
    if question.thresholds.reliability is not None and question.reliability is None:
        yield Caveat(
            code="threshold_unused",
            message="`thresholds.reliability` is set, but no part is described. Give `reliability`.",
        )
    upgrade = question.upgrade
    if upgrade and upgrade.acceptable_cost is not None:
        value = upgrade_value(upgrade, current, question)
        if value.net_present_value < 0 and upgrade.cost <= upgrade.acceptable_cost:
            yield Caveat(
                code="upgrade_does_not_pay",
                message="The upgrade is within the `acceptable_cost` that you set, but costs more than it gains.",
            )


def _action_caveats(question: DecisionQuestion, action: WorkValue | None) -> Iterator[Caveat]:
    if action is None:
        return
    part, least = question.reliability, question.thresholds
    if part and part.failure_cost and part.age and action.avoided_failure_cost <= 0:
        yield Caveat(
            code="renewal_avoids_nothing",
            message="By its life, a new part is at least as likely to fail within the horizon as this one, so "
            "renewing it avoids no failure cost. Look for the cause of the failures instead.",
        )
    renewed = part_survival(part).survival_probability_if_new if part else 1.0
    for name, after, threshold in (
        ("availability", action.availability, least.availability),
        ("productivity", action.productivity, least.productivity),
        ("reliability", renewed, least.reliability),
    ):
        if threshold is not None and after < threshold * (1 - ROUND_OFF):
            yield Caveat(
                code="threshold_still_missed",
                message=f"After the action, {name} is {percent(after, unlike=threshold)}, still below its "
                "threshold. Meeting that takes more than this action.",
            )
