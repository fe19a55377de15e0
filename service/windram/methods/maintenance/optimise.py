"""The best policy of each strategy, and the best of those."""

from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import AfterValidator, Field, WithJsonSchema

from windram.methods.chunks import Runner, SerialRunner
from windram.methods.maintenance.farm import Farm, check_lives_end
from windram.methods.maintenance.long_run import caveats
from windram.methods.maintenance.long_run.comparison import Priced, compare
from windram.methods.maintenance.long_run.limits import check_run_length, check_work
from windram.methods.maintenance.long_run.pricing import price
from windram.methods.maintenance.long_run.study import Study
from windram.methods.maintenance.long_run.trials import Steps, run_steps, together
from windram.methods.maintenance.options import SimulationOptions
from windram.methods.maintenance.results import Optimisation
from windram.methods.maintenance.strategies import STRATEGIES
from windram.methods.maintenance.strategies.base import PreventiveParameters, Strategy, strategy_name


def _known(name: str) -> str:
    if name not in STRATEGIES:
        raise ValueError(f"there is no such strategy; choose from {', '.join(STRATEGIES)}")
    return name


StrategyName = Annotated[str, AfterValidator(_known), WithJsonSchema({"type": "string", "enum": list(STRATEGIES)})]


class SearchOptions(SimulationOptions):
    """Which strategies to search."""

    strategies: Annotated[list[StrategyName], Field(min_length=1, max_length=100)] | None = None
    """The strategies to compare; by default all that the input allows, but for `opportunistic_with_deadline`."""
    near_optimal_fraction: Annotated[float, Field(strict=True, ge=0.001, le=0.25)] = 0.01
    """A curve's `near_optimal` range costs at most this share more than the optimum."""


def check_optimisation(farm: Farm, options: SearchOptions) -> None:
    """Raises what `optimise` would refuse, without simulating."""
    _expected_seconds(Study(farm, options), _strategies(farm, options))


def optimise(farm: Farm, options: SearchOptions | None = None, runner: Runner | None = None) -> Optimisation:
    """By formula where there is one; else a search on common random numbers, whose winner is priced on fresh ones."""
    options = options or SearchOptions()
    study, strategies = Study(farm, options), _strategies(farm, options)
    study.workload.seconds_left = _expected_seconds(study, strategies)
    steps = together([_best_of(strategy, study, options.near_optimal_fraction) for strategy in strategies])
    entries = run_steps(steps, farm, options.seed, runner or SerialRunner(), study.workload)
    warnings = []
    if any(isinstance(entry.policy.parameters, PreventiveParameters) for entry in entries):
        warnings = caveats.about_missing_costs(farm) + caveats.about_excluded_parts(study)
    return compare(Optimisation, study, entries, warnings)


def _strategies(farm: Farm, options: SearchOptions) -> list[type[Strategy]]:
    if options.strategies is None:
        return [
            strategy for strategy in STRATEGIES.values() if strategy.by_default and not strategy.missing_input(farm)
        ]
    strategies = [STRATEGIES[name] for name in dict.fromkeys(options.strategies)]
    for strategy in strategies:
        strategy.check_inputs(farm)
    return strategies


def _expected_seconds(study: Study, strategies: Sequence[type[Strategy]]) -> float:
    check_lives_end(study.farm)
    total = 0.0
    for strategy in strategies:
        typical, seconds = strategy.forecast_work(study)
        rule = typical.rule(study.farm, study.options)
        check_run_length(study.farm, rule, strategy_name(strategy), "/strategies")
        total += seconds
    check_work(total)
    return total


def _best_of(strategy: type[Strategy], study: Study, near_optimal_fraction: float) -> Steps[Priced]:
    farm, options = study.farm, study.options
    optimum = yield from strategy.search(study)
    policy, idle = optimum.policy, strategy.idle(farm)
    # With no preventive work there is nothing to plot, but a batch of one is still a point on a curve.
    is_preventive = isinstance(policy.parameters, PreventiveParameters)
    rule = policy.rule(farm, options)
    if not is_preventive or rule.maintained(farm).any():
        work: list[Steps[Any]] = [price(farm, rule, options), policy.plots(study.lengthened(optimum.effort))]
        found, plots = yield from together(work)
        entry = Priced(policy, found, plots.through(found.cost_rate, near_optimal_fraction), optimum.on_edge)
        if policy == idle or found.cost_rate < study.run_to_failure_cost_rate:
            return entry
    return Priced(idle, (yield from price(farm, idle.rule(farm, options), options)))
