"""The long-run simulation and the best age.

On one core, beside the tests' plain-Python simulation of Ding's farm, and beside repyability.

The policy is `opportunistic` with threshold 0.6. The baseline finds the next failure with `min` and the parts that are
due with one comprehension; the two must agree on failures a turbine-year within 5%. The compiled figures include
setting up the parts. Memory is the peak that `tracemalloc` sees, with numba's allocations. The best age is the cabinet
fans', and must agree within 0.1%.
"""

import itertools
import random
import tracemalloc
from functools import partial

import numpy as np
import surpyval
from repyability.non_repairable import NonRepairable

from benchmarks.harness import Row, best_seconds, duration
from tests.support import plain_maintenance as plain
from windram.methods.lives import Weibull
from windram.methods.maintenance.analytic.replacement_age import best_replacement_age
from windram.methods.maintenance.rules.opportunity import OpportunityRule
from windram.methods.maintenance.strategies import policy_of
from windram.schemas.maintenance import THESIS_FARM, OptimizeRequest

POLICY = "opportunistic", {"threshold": 0.6}
RENEWALS = 1_000_000
PLAIN_DAYS = 300_000


def compiled(turbines: int, renewals: int = RENEWALS) -> tuple[float, float]:
    """The failures and the turbine-days of one run."""
    farm = OptimizeRequest.model_validate(THESIS_FARM | {"turbines": turbines})
    rule = policy_of(*POLICY).rule(farm, farm)
    assert isinstance(rule, OpportunityRule)
    (tally,) = rule.simulate(farm, [float(renewals)], np.random.default_rng(1))
    return tally.sums["failures"].sum(), tally.turbine_time


def interpreted() -> tuple[float, float]:
    parts = plain.Parts(THESIS_FARM, itertools.repeat(random.Random(1).random))
    return plain.simulate(parts, *POLICY, until=PLAIN_DAYS).failures, PLAIN_DAYS * THESIS_FARM["turbines"]


def peak_bytes(renewals: int) -> int:
    tracemalloc.start()
    compiled(500, renewals)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def kernel_rows() -> list[Row]:
    calls = interpreted, partial(compiled, 50), partial(compiled, 500)
    failures, days = np.transpose([call() for call in calls])
    np.testing.assert_allclose(failures[0] / days[0], failures[1] / days[1], rtol=0.05)
    seconds = np.array(best_seconds(*calls, budget_seconds=5))
    (slow, fast, _), (_, small, large) = failures / seconds, seconds / days * 365
    short, long = peak_bytes(RENEWALS // 10), peak_bytes(RENEWALS * 10)
    return [
        Row(
            "failures a second, 50 turbines",
            f"{fast:,.0f}; plain Python {slow:,.0f}: {fast / slow:.0f} times",
            "30 times plain Python",
            bool(fast / slow >= 30),
        ),
        Row(
            "a turbine-year at 500 turbines",
            f"{small * 1e9:.0f} ns at 50 and {large * 1e9:.0f} ns at 500: {large / small:.2f} times",
            "at most 1.5 times that at 50",
            bool(large / small <= 1.5),
        ),
        Row(
            "memory of a run 100 times as long",
            f"{short / 1e3:.0f} kB, then {long / 1e3:.0f} kB",
            "no growth",
            long <= 1.05 * short,
        ),
    ]


def best_age_row() -> Row:
    shape, scale, preventive_cost, failure_cost = 3.6879548, 7830.450138, 1100, 2330

    def ours() -> float:
        life = Weibull(shape=shape, scale=scale)
        return best_replacement_age(life, preventive_cost=preventive_cost, failure_cost=failure_cost)

    def theirs() -> float:
        part = NonRepairable(surpyval.Weibull.from_params([scale, shape]))
        part.set_costs_planned_and_unplanned(preventive_cost, failure_cost)
        return part.find_optimal_replacement()

    np.testing.assert_allclose(theirs(), ours(), rtol=1e-3)
    fast, slow = best_seconds(ours, theirs)
    measured = f"{duration(fast)}; repyability {duration(slow)}: {slow / fast:.0f} times"
    return Row("best replacement age", measured, "10 times repyability", slow / fast >= 10)


def run() -> list[Row]:
    return [*kernel_rows(), best_age_row()]
