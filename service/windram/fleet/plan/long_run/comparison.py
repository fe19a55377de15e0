"""The long-run figures that every plan reports: the best policy, its cost and its saving."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from windram.fleet.plan.fleet_state import FleetState
from windram.fleet.plan.lives.component_lives import ComponentLives
from windram.fleet.plan.long_run.policy import (
    RUN_TO_FAILURE,
    PricedRule,
    choose_policy,
    long_run_farm,
    price_current_policy,
)
from windram.fleet.plan.long_run.saving import bounds_around, drawn_cost_rates, saving_of
from windram.fleet.plan.results import PlanPolicy, Saving
from windram.methods.chunks import Runner, Stage
from windram.methods.maintenance.activity import run_to_failure
from windram.methods.maintenance.farm import Farm
from windram.methods.maintenance.results import StrategyResult
from windram.methods.maintenance.rules.age import never
from windram.model import Bounds, Caveat

# The share of the work that is done once the policy is chosen, and once the current one is priced.
_CHOSEN, _COMPARED = 0.7, 0.75


@dataclass(frozen=True)
class LongRun:
    """Where only the prior speaks, the policy is to run to failure, and no figure is reported."""

    # None if every life is one in which some parts never fail.
    farm: Farm | None
    chosen: PricedRule | None
    policy: PlanPolicy = RUN_TO_FAILURE
    cost_rate: float | None = None
    cost_rate_bounds: Bounds = field(default_factory=lambda: Bounds(lower=None, upper=None))
    saving: Saving | None = None
    saving_over_current: Saving | None = None
    strategies: list[StrategyResult] = field(default_factory=list)
    replacement_lower_bound: float | None = None
    warnings: list[Caveat] = field(default_factory=list)


def compare_policies(state: FleetState, lives: Sequence[ComponentLives], runner: Runner) -> LongRun:
    farm = long_run_farm(state, [own.long_run_life for own in lives])
    if farm is None:
        return LongRun(None, None)
    if all(own.basis == "prior" for own in lives if own.long_run_life):
        return LongRun(farm, PricedRule(never(farm), run_to_failure(farm).cost(farm)))
    found, policy, chosen = choose_policy(state, lives, farm, Stage(runner, 0.0, _CHOSEN))
    current = price_current_policy(state, farm, chosen, Stage(runner, _CHOSEN, _COMPARED))
    rules = [chosen.rule, never(farm), *([current.rule] if current else [])]
    rates = drawn_cost_rates(state, lives, farm, rules, Stage(runner, _COMPARED, 1.0))
    order = [component.name for component in state.options.components]
    return LongRun(
        farm,
        chosen,
        policy,
        chosen.cost_rate,
        bounds_around(chosen.cost_rate, rates[:, 0], state.options.confidence),
        saving_of(state, (chosen.cost_rate, found.run_to_failure_cost_rate), rates[:, (0, 1)]),
        saving_of(state, (chosen.cost_rate, current.cost_rate), rates[:, (0, 2)]) if current else None,
        [
            row.model_copy(update={"components": sorted(row.components, key=lambda own: order.index(own.name))})
            for row in found.strategies
        ],
        found.replacement_lower_bound,
        # The search took the preventive cost from parts that show no wear-out; the plan tells which had none.
        [warning for warning in found.warnings if warning.code != "no_preventive_cost"],
    )
