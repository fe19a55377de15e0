"""The cost of given policies."""

from collections.abc import Sequence

import numpy as np

from windram.methods.chunks import Runner, SerialRunner
from windram.methods.maintenance.farm import Farm, check_lives_end
from windram.methods.maintenance.long_run import caveats
from windram.methods.maintenance.long_run.comparison import Priced, compare
from windram.methods.maintenance.long_run.limits import check_run_length, check_work
from windram.methods.maintenance.long_run.pricing import expected_pricing_seconds, price
from windram.methods.maintenance.long_run.study import Study
from windram.methods.maintenance.long_run.trials import Workload, run_steps, together
from windram.methods.maintenance.options import SimulationOptions
from windram.methods.maintenance.results import Evaluation
from windram.methods.maintenance.strategies.base import PreventiveParameters, Strategy


def check_evaluation(farm: Farm, policies: Sequence[Strategy], options: SimulationOptions) -> float:
    """Raises what `evaluate` would refuse, without simulating. Returns the seconds of work expected."""
    check_lives_end(farm)
    seconds = 0.0
    for index, policy in enumerate(policies):
        policy.check(farm, f"/policies/{index}")
        rule = policy.rule(farm, options)
        check_run_length(farm, rule, policy.name, f"/policies/{index}")
        seconds += expected_pricing_seconds(farm, rule, options)
    check_work(seconds)
    return seconds


def evaluate(
    farm: Farm, policies: Sequence[Strategy], options: SimulationOptions | None = None, runner: Runner | None = None
) -> Evaluation:
    """Each policy as given, by formula where there is one, and else simulated until `precision` is met."""
    options = options or SimulationOptions()
    seconds = check_evaluation(farm, policies, options)
    study, rules = Study(farm, options), [policy.rule(farm, options) for policy in policies]
    steps = together([price(farm, rule, options) for rule in rules])
    prices = run_steps(steps, farm, options.seed, runner or SerialRunner(), Workload(seconds))
    warnings = caveats.about_wasted_work(study, np.any([rule.maintained(farm) for rule in rules], axis=0))
    warnings += caveats.about_unknown_parts(farm, (name for policy in policies for name in policy.named_components()))
    if any(isinstance(policy.parameters, PreventiveParameters) for policy in policies):
        warnings += caveats.about_missing_costs(farm)
    return compare(Evaluation, study, list(map(Priced, policies, prices)), warnings)
