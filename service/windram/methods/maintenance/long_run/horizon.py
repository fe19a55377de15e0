"""Quick estimates for a rule, with which the plan compares many drawn lives and sizes its work."""

from windram.methods.maintenance.farm import Farm
from windram.methods.maintenance.long_run.trials import Length, plan_trial, run_trial
from windram.methods.maintenance.rules import AnyRule

QUICK = Length(renewals=60_000, cycles=18)


def quick_cost_rate(farm: Farm, rule: AnyRule, *, seed: int) -> float:
    """By formula, or by one short run. One seed gives common random numbers across rules, and across lives."""
    return run_trial(farm, plan_trial(farm, rule, QUICK), seed).cost_rate


def expected_horizon_events(farm: Farm, rule: AnyRule, horizon: float) -> float:
    """A high guess at the failures and actions in one replication, by which to size a chunk."""
    return farm.turbines * float(farm.counts @ (1 + horizon / rule.shortest_cycles(farm)))
