"""What a maintenance decision answers."""

from typing import Literal

from windram.model import Output, Result

GateName = Literal["availability", "productivity", "reliability", "safety", "upgrade"]
Recommendation = Literal["maintain", "defer", "no_action"]


class Gate(Output):
    """One of the five questions."""

    name: GateName
    """The question."""
    verdict: Literal["act", "ok", "not_assessed"]
    """`act` if it calls for work, `ok` if it does not, `not_assessed` if the request does not say enough."""
    reason: str
    """Why, in plain words."""


class WorkValue(Output):
    """What a piece of work changes, and whether it pays."""

    availability: float
    """Availability after it, from 0 to 1."""
    availability_gain: float
    """That less the present availability."""
    productivity: float
    """Productivity after it, from 0 to 1."""
    productivity_gain: float
    """That less the present productivity."""
    annual_gain: float
    """Worth of the hours gained and the derated hours recovered, in currency per year."""
    avoided_failure_cost: float
    """Discounted expected failure cost of the present part less that of a new one, in currency; 0 for an upgrade."""
    net_present_value: float
    """Discounted gains and avoided failure cost, less the cost, in currency."""
    break_even_cost: float
    """The cost at which the net present value is 0, in currency."""
    break_even_hours: float | None
    """The `hours_gained` at which it is 0, per turbine and year; negative if it pays with none, null if hours are
    worth nothing."""


class UpgradeValue(WorkValue):
    """What an upgrade changes, and what it may cost."""

    acceptable_cost: float
    """The most that it may cost, in currency."""


class PartOutlook(Output):
    """How the part is likely to fare over its horizon."""

    survival_probability: float
    """Probability that it outlasts the horizon, given its age."""
    survival_probability_if_new: float
    """The same for a new part."""
    expected_failure_cost: float
    """Probability of failure × `failure_cost` × `count`, in currency, not discounted."""


class Decision(Result):
    """Whether to maintain, and why."""

    recommendation: Recommendation
    """`maintain`; `defer` where a gate says to act but the action does not pay; or `no_action`."""
    deciding_reason: str
    """The one thing that settled the recommendation, in plain words."""
    reasons: list[str]
    """Why, in plain sentences, the weightiest first."""
    gates: list[Gate]
    """The five gates."""
    availability: float
    """Available hours over available, fault and repair hours."""
    productivity: float
    """The same, less the output that derates lose."""
    downtime_ratio: float | None
    """Fault and repair hours over available hours; null with none available. It decides nothing."""
    loss_per_hour: float
    """Worth of one hour of all the turbines, in currency."""
    annual_loss: float
    """Worth of the fault, repair and derated hours, in currency per year."""
    accident_cost: float | None
    """Cost of the accident described, in currency; null if none is."""
    reliability: PartOutlook | None
    """The chances of the part described; null if none is."""
    action: WorkValue | None
    """The value of the action; null if none is priced."""
    upgrade: UpgradeValue | None
    """The value of the upgrade; null if none is priced."""
