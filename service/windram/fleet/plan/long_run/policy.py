"""Chooses the long-run policy, and prices the one that the planner follows today."""

from collections.abc import Sequence
from dataclasses import dataclass

from windram.errors import WindramError
from windram.fleet.plan.fleet_state import FleetState
from windram.fleet.plan.lives.component_lives import ComponentLives
from windram.fleet.plan.results import PlanPolicy
from windram.methods.chunks import Runner
from windram.methods.lives import Life
from windram.methods.maintenance.evaluate import check_evaluation, evaluate
from windram.methods.maintenance.farm import Component, Farm, FarmCosts
from windram.methods.maintenance.optimise import SearchOptions, check_optimisation, optimise
from windram.methods.maintenance.results import Optimisation
from windram.methods.maintenance.rules import AnyRule
from windram.methods.maintenance.strategies import STRATEGIES, policy_of
from windram.methods.maintenance.strategies.base import Strategy

RUN_TO_FAILURE = PlanPolicy(name="run_to_failure", parameters={})
_EXCLUDED = "excluded_components"


@dataclass(frozen=True)
class PricedRule:
    rule: AnyRule
    cost_rate: float


def long_run_farm(state: FleetState, lives: Sequence[Life | None]) -> Farm | None:
    """The components that have a life which ends, with their downtime in their costs; None if there is none."""
    components = []
    for component, life in zip(state.components, lives, strict=True):
        given, (in_failure, in_preventive_work) = component.given, state.downtime_costs(component)
        if life and life.ends:
            priced = Component.model_construct(
                name=given.name,
                failure_cost=given.failure_cost + in_failure,
                preventive_cost=None if given.preventive_cost is None else given.preventive_cost + in_preventive_work,
                life=life,
                count=component.count,
            )
            components.append(priced)
    costs = state.options.model_dump(include=set(FarmCosts.model_fields))
    return Farm(**costs, turbines=state.turbines.height, components=components) if components else None


def check_policies(state: FleetState, farm: Farm) -> None:
    """Raises what the two functions below would refuse, without simulating."""
    ageing = {component.name for component in state.components if component.single.wears_out}
    check_optimisation(_searched_farm(farm, ageing), _search_options(state, farm))
    if current := _current_policy(state, farm):
        try:
            check_evaluation(farm, [current], state.options)
        except WindramError as error:
            error.pointer = error.pointer and error.pointer.replace("/policies/0", "/current_policy")
            raise


def choose_policy(
    state: FleetState, lives: Sequence[ComponentLives], farm: Farm, runner: Runner
) -> tuple[Optimisation, PlanPolicy, PricedRule]:
    ageing = {component.name for component, own in zip(state.components, lives, strict=True) if own.in_policy}
    found = optimise(_searched_farm(farm, ageing), _search_options(state, farm), runner)
    best = next(row for row in found.strategies if row.is_best)
    rule = policy_of(best.name, best.parameters).rule(farm, state.options)
    policy = PlanPolicy(name=best.name, parameters=best.parameters)
    if _EXCLUDED in best.parameters:
        maintained = maintained_by(rule, farm)
        excluded = [component.name for component in state.options.components if component.name not in maintained]
        policy = PlanPolicy(name=best.name, parameters=best.parameters | {_EXCLUDED: excluded})
        policy = policy if maintained else RUN_TO_FAILURE
    return found, policy, PricedRule(rule, best.cost_rate)


def maintained_by(rule: AnyRule, farm: Farm) -> set[str]:
    return {name for name, gets_work in zip(farm.names, rule.maintained(farm), strict=True) if gets_work}


def price_current_policy(state: FleetState, farm: Farm, chosen: PricedRule, runner: Runner) -> PricedRule | None:
    current = _current_policy(state, farm)
    if current is None:
        return None
    rule = current.rule(farm, state.options)
    if rule == chosen.rule:
        return chosen
    return PricedRule(rule, evaluate(farm, [current], state.options, runner).strategies[0].cost_rate)


def _searched_farm(farm: Farm, ageing: set[str]) -> Farm:
    """With no preventive cost, a part runs to failure under every strategy."""
    components = [
        component if component.name in ageing else component.model_copy(update={"preventive_cost": None})
        for component in farm.components
    ]
    return farm.model_copy(update={"components": components})


def _search_options(state: FleetState, farm: Farm) -> SearchOptions:
    """Records do not show what an imperfect action does, so those strategies are searched only on request."""
    options = state.options
    if options.strategies or options.imperfect_model:
        return options
    usual = {name: strategy for name, strategy in STRATEGIES.items() if strategy.by_default}
    names = [name for name, strategy in usual.items() if not (strategy.imperfect or strategy.missing_input(farm))]
    return options.model_copy(update={"strategies": names})


def _current_policy(state: FleetState, farm: Farm) -> Strategy | None:
    """Without what it says of components that the farm lacks."""
    policy = state.options.current_policy
    if policy is None:
        return None
    lacking = {component.name for component in state.components} - set(farm.names)
    kept: dict[str, object] = {}
    for field, value in policy.parameters:
        if isinstance(value, dict):
            kept[field] = {name: age for name, age in value.items() if name not in lacking}
        elif isinstance(value, list):
            kept[field] = [name for name in value if name not in lacking]
    return policy.changed(**kept)
