"""How often the 95% bounds of a simulated cost rate hold.

Each policy at the default precision with 40 seeds, against runs 120 times as long.

The long-run rate is the mean of 8 such runs, whose start-up is negligible. The bias is the mean of the 40 rates less
that rate, given with its standard error.
"""

from typing import Any

import numpy as np

from benchmarks.harness import Row
from tests.support.maintenance import MIXED_FARM, MIXED_POLICIES, farm_of, part, priced, weibull
from windram.methods.maintenance.long_run.pricing import REPLICATION
from windram.methods.maintenance.long_run.trials import plan_trial, run_trial
from windram.methods.maintenance.strategies import policy_of
from windram.schemas.maintenance import THESIS_FARM, OptimizeRequest

SEEDS = 40
LONG_RUNS = 8
TIMES_LONGER = 120

BLADES = farm_of(part("blade", weibull(4, 1000), 1000, 50, count=3), turbines=200, access_cost=40)
TWO_LEVEL = "opportunistic_two_level"
CASES: list[tuple[str, dict[str, Any], str, dict[str, Any]]] = [
    ("50 turbines", THESIS_FARM, "opportunistic", {"threshold": 0.6}),
    ("50 turbines", THESIS_FARM, "batched_corrective", {"failures": 3}),
    ("50 turbines", THESIS_FARM, "block_imperfect", {"interval": 300, "age_reduction": 0.35}),
    ("50 turbines", THESIS_FARM, "opportunistic_imperfect", {"threshold": 0.07, "age_reduction": 0.2}),
    ("4 turbines, mixed lives", MIXED_FARM, TWO_LEVEL, MIXED_POLICIES[TWO_LEVEL]),
    ("200 turbines of three blades that seldom fail", BLADES, "opportunistic", {"threshold": 0.4}),
]


def long_run_rates(body: dict[str, Any], name: str, parameters: dict[str, Any]) -> list[float]:
    farm = OptimizeRequest.model_validate(body)
    trial = plan_trial(farm, policy_of(name, parameters).rule(farm, farm), REPLICATION)
    longer = trial.model_copy(update={"renewals": TIMES_LONGER * trial.renewals})
    return [run_trial(farm, longer, seed).cost_rate for seed in range(LONG_RUNS)]


def run() -> list[Row]:
    rows = []
    for title, body, name, parameters in CASES:
        long_runs = long_run_rates(body, name, parameters)
        truth = np.mean(long_runs)
        found = [priced(body, name, parameters, seed=seed) for seed in range(SEEDS)]
        held = sum(row.bounds.lower <= truth <= row.bounds.upper for row in found)
        rates = [row.cost_rate for row in found]
        error = np.sqrt(np.var(rates, ddof=1) / SEEDS + np.var(long_runs, ddof=1) / LONG_RUNS) / truth
        half_width = np.mean([row.bounds.upper / row.cost_rate - 1 for row in found])
        measured = (
            f"{held} of {SEEDS}; half-width {half_width:.3%}, bias {np.mean(rates) / truth - 1:+.3%} ± {error:.3%}"
        )
        rows.append(Row(f"`{name}`, {title}", measured))
    return rows
