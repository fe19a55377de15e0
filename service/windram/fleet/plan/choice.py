"""Chooses the policy under the fitted lives, and prices the one that the planner follows today."""

from dataclasses import dataclass

from windram.errors import WindramError
from windram.fleet.plan.results import PlanPolicy
from windram.fleet.plan.survey import Survey
from windram.methods.chunks import Runner
from windram.methods.maintenance.evaluate import check_evaluation, evaluate
from windram.methods.maintenance.farm import Farm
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


def check_choice(survey: Survey, farm: Farm) -> None:
    """Raises what the two functions below would refuse, without simulating."""
    check_optimisation(_searched_farm(survey, farm), _search_options(survey, farm))
    if current := _current_policy(survey):
        try:
            check_evaluation(farm, [current], survey.options)
        except WindramError as error:
            error.pointer = error.pointer and error.pointer.replace("/policies/0", "/current_policy")
            raise


def choose_policy(survey: Survey, farm: Farm, runner: Runner) -> tuple[Optimisation, PlanPolicy, PricedRule]:
    found = optimise(_searched_farm(survey, farm), _search_options(survey, farm), runner)
    best = next(row for row in found.strategies if row.is_best)
    rule = policy_of(best.name, best.parameters).rule(farm, survey.options)
    policy = PlanPolicy(name=best.name, parameters=best.parameters)
    if _EXCLUDED in best.parameters:
        maintained = {name for name, gets_work in zip(farm.names, rule.maintained(farm), strict=True) if gets_work}
        excluded = [component.name for component in survey.components if component.name not in maintained]
        policy = PlanPolicy(name=best.name, parameters=best.parameters | {_EXCLUDED: excluded})
        policy = policy if maintained else RUN_TO_FAILURE
    return found, policy, PricedRule(rule, best.cost_rate)


def price_current_policy(survey: Survey, farm: Farm, chosen: PricedRule, runner: Runner) -> PricedRule | None:
    current = _current_policy(survey)
    if current is None:
        return None
    rule = current.rule(farm, survey.options)
    if rule == chosen.rule:
        return chosen
    return PricedRule(rule, evaluate(farm, [current], survey.options, runner).strategies[0].cost_rate)


def _searched_farm(survey: Survey, farm: Farm) -> Farm:
    """With no preventive cost, a part runs to failure under every strategy."""
    components = [
        priced if surveyed.chosen.wears_out else priced.model_copy(update={"preventive_cost": None})
        for surveyed, priced in zip(survey.with_lives, farm.components, strict=True)
    ]
    return farm.model_copy(update={"components": components})


def _search_options(survey: Survey, farm: Farm) -> SearchOptions:
    """Records do not show what an imperfect action does, so those strategies are searched only on request."""
    options = survey.options
    if options.strategies or options.imperfect_model:
        return options
    usual = {name: strategy for name, strategy in STRATEGIES.items() if strategy.by_default}
    names = [name for name, strategy in usual.items() if not (strategy.imperfect or strategy.missing_input(farm))]
    return options.model_copy(update={"strategies": names})


def _current_policy(survey: Survey) -> Strategy | None:
    """Without what it says of components that have no life, since the farm lacks those."""
    policy = survey.options.current_policy
    if policy is None:
        return None
    lifeless = {component.name for component in survey.components} - survey.farm_index.keys()
    kept: dict[str, object] = {}
    for field, value in policy.parameters:
        if isinstance(value, dict):
            kept[field] = {name: age for name, age in value.items() if name not in lifeless}
        elif isinstance(value, list):
            kept[field] = [name for name in value if name not in lifeless]
    return policy.changed(**kept)
