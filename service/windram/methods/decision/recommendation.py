"""The recommendation that follows from the gates and the value of the work, and the reasons for it."""

from collections.abc import Iterator

from windram.methods.decision.inputs import CurrentHours, DecisionQuestion, ProposedUpgrade, ProposedWork
from windram.methods.decision.results import Gate, Recommendation, UpgradeValue, WorkValue
from windram.methods.decision.value import ACCEPTABLE_SHARE_OF_GAIN
from windram.methods.decision.wording import money, percent, quantity

_NOT_PRICED = "No action is priced, so it is not known whether the work would pay."


def recommend(
    gates: list[Gate], question: DecisionQuestion, action: WorkValue | None, upgrade: UpgradeValue | None
) -> tuple[Recommendation, str]:
    """The first rule that fits, with the reason that made it fit."""
    calling = {gate.name: gate.reason for gate in gates if gate.verdict == "act"}
    on_action = [_whether_it_pays(question.action, action)] if question.action and action else []
    if "safety" in calling:
        return "maintain", calling["safety"]
    if action and action.net_present_value > 0:
        return "maintain", on_action[0]
    if "upgrade" in calling:
        return "maintain", calling["upgrade"]
    on_upgrade = [_why_not_upgrade(question.upgrade, upgrade)] if question.upgrade and upgrade else []
    if not calling:
        return "no_action", " ".join([*on_upgrade, *on_action, _none_calls(gates)])
    first = next(iter(calling.values()))
    if action:
        return "defer", " ".join([*on_action, *on_upgrade, f"The need remains: {first[0].lower()}{first[1:]}"])
    return "maintain", f"{first} {_NOT_PRICED}"


def all_reasons(
    gates: list[Gate],
    current: CurrentHours,
    question: DecisionQuestion,
    action: WorkValue | None,
    upgrade: UpgradeValue | None,
) -> Iterator[str]:
    """The gates that call for work, a hazard first, and then what the work is worth."""
    calling = sorted((gate for gate in gates if gate.verdict == "act"), key=lambda gate: gate.name != "safety")
    yield from (gate.reason for gate in calling)
    refused = [gate.reason for gate in gates if gate.name == "upgrade" and gate.verdict == "ok"]
    if refused and question.upgrade and upgrade and upgrade.net_present_value > 0:
        yield _why_not_upgrade(question.upgrade, upgrade)
    if not calling:
        yield _none_calls(gates)
    yield from refused
    if question.action is None or action is None:
        if any(gate.name not in ("safety", "upgrade") for gate in calling):
            yield _NOT_PRICED
        return
    yield _whether_it_pays(question.action, action)
    hours = action.break_even_hours
    if hours is not None and hours > current.stopped_hours:
        yield f"It would not pay even if it won back all {quantity(current.stopped_hours, 'hours')} of stops a year."
    elif hours is not None and hours > 0:
        yield f"It breaks even if it gains {quantity(hours, 'hours')} per turbine and year."


def _none_calls(gates: list[Gate]) -> str:
    assessed = any(gate.verdict == "ok" for gate in gates)
    return "No gate calls for work." if assessed else "No gate is assessed, so none calls for work."


def _whether_it_pays(work: ProposedWork, value: WorkValue) -> str:
    avoided = value.avoided_failure_cost
    share = f", of which {money(avoided)} is failure cost avoided" if avoided > 0 else ""
    return (
        f"The action {'pays' if value.net_present_value > 0 else 'does not pay'}: it costs {money(work.cost)} and is "
        f"worth {money(value.break_even_cost)} today{share}."
    )


def _why_not_upgrade(work: ProposedUpgrade, value: UpgradeValue) -> str:
    if value.net_present_value <= 0:
        return (
            f"The upgrade does not pay: it costs {money(work.cost)} and is worth {money(value.break_even_cost)} today."
        )
    pays = (
        f"The upgrade pays, with a net present value of {money(value.net_present_value)}, but its cost of "
        f"{money(work.cost)} is above the acceptable {money(value.acceptable_cost)}"
    )
    if work.acceptable_cost is not None:
        return f"{pays} that you set."
    return (
        f"{pays}. By default new technology may cost at most {percent(ACCEPTABLE_SHARE_OF_GAIN)} of what it gains, "
        "since that gain is unproven. Set `upgrade.acceptable_cost` to accept a thinner margin."
    )
