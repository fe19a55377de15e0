"""The long-run plan, on fleets whose true lives are known.

From about 50 failures a component, the plan's rule is priced under the true lives, beside the best policy for them. The
coming year is simulated 1,000 times.

Each fleet has run to failure, and gets a plan with the default options. Its rule is taken in absolute ages. The first
farm is Ding's example. The second has few turbines, cheaper trips, three blades and a converter that does not wear out.
The time is from submitting a plan for the demo fleet to its result, on a warm service with two workers.
"""

import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from benchmarks.harness import Row, duration
from tests.support.databases import empty_database
from tests.support.horizon import simulate_horizon
from tests.support.service import Service, result_of
from windram.fleet.plan.fleet_state import fleet_state
from windram.fleet.plan.long_run.saving import with_lives
from windram.fleet.plan.options import PlanOptions
from windram.fleet.plan.planner import make_plan
from windram.fleet.synthetic import EXAMPLE_COMPONENTS, SyntheticComponent, synthetic_fleet
from windram.methods.lives import Exponential, Weibull
from windram.methods.maintenance.farm import Component, Farm
from windram.methods.maintenance.long_run.horizon import quick_cost_rate
from windram.methods.maintenance.optimise import SearchOptions, optimise
from windram.methods.maintenance.strategies import policy_of
from windram.schemas.plan import DEMO_COSTS

FLEETS = 16
YEARS_SIMULATED = 1_000
FULL_REPLACEMENT = ["run_to_failure", "age_replacement", "block_replacement", "opportunistic", "opportunistic_grouped"]


@dataclass(frozen=True)
class Design:
    turbines: int
    years: float
    components: tuple[SyntheticComponent, ...]
    mobilisation_cost: float
    access_cost: float

    @property
    def truth(self) -> Farm:
        components = [
            Component(
                name=part.name,
                life=part.life,
                count=part.count,
                failure_cost=part.failure_cost,
                preventive_cost=part.failure_cost / 4,
            )
            for part in self.components
        ]
        costs = {"mobilisation_cost": self.mobilisation_cost, "access_cost": self.access_cost}
        return Farm(time_unit="days", turbines=self.turbines, components=components, **costs)


DESIGNS = {
    "50 turbines": Design(50, 11, EXAMPLE_COMPONENTS, 50_000, 7000),
    "15 turbines": Design(
        15,
        15,
        (
            SyntheticComponent("blade", Weibull(shape=2.5, scale=4200), 90_000, count=3),
            SyntheticComponent("pitch_drive", Weibull(shape=1.8, scale=1700), 30_000),
            SyntheticComponent("converter", Exponential(mean=1650), 40_000),
        ),
        10_000,
        3000,
    ),
}


def try_plan(design: Design, best_rate: float, seed: int) -> dict[str, float]:
    truth = design.truth
    records = synthetic_fleet(turbines=design.turbines, years=design.years, components=design.components, seed=seed)
    request = truth.model_dump(exclude={"components": {"__all__": {"life"}}})
    options = PlanOptions(**request, seed=seed)
    plan, state = make_plan(records, options), fleet_state(records, options)
    fitted = with_lives(truth, [component.long_run_life for component in plan.components])
    ages = np.hstack(state.as_requested([state.ages(own).reshape(design.turbines, -1) for own in state.components]))
    rule = policy_of(plan.policy.name, plan.policy.parameters).rule(fitted, options)
    true_rate = np.mean([quick_cost_rate(truth, rule, seed=run) for run in range(10)])
    true_saving = 1 - true_rate / (truth.unmaintained_failure_rates @ (truth.failure_costs + truth.mobilisation_cost))
    years = simulate_horizon(truth, rule, ages, options.year, replications=YEARS_SIMULATED, seed=seed + 1000)
    spares = [component.spares for component in plan.forecast.components]
    return {
        "failures": np.mean([component.failure_count for component in plan.components]),
        "excess": true_rate / best_rate - 1,
        "p90": np.mean(years.cost <= plan.forecast.budget.p90),
        "spares": np.mean(years.failures + years.preventive_actions <= spares),
        "saving": plan.saving.fraction_bounds.lower <= true_saving <= plan.saving.fraction_bounds.upper,
    }


def quality(name: str, design: Design, pool: ProcessPoolExecutor) -> list[Row]:
    found = optimise(design.truth, SearchOptions(strategies=FULL_REPLACEMENT, precision=0.002))
    tried = list(pool.map(partial(try_plan, design, min(row.cost_rate for row in found.strategies)), range(FLEETS)))
    failures, excess, p90, spares, saving = (np.array([one[key] for one in tried]) for key in tried[0])
    return [
        Row(
            f"{name}: cost above the best policy; {FLEETS} fleets, {failures.mean():.0f} failures a component",
            f"mean {excess.mean():.1%}, worst {excess.max():.1%}; within 3% in {np.sum(excess <= 0.03)} fleets",
            "3%",
            bool(excess.mean() <= 0.03),
        ),
        Row(
            f"{name}: years in which the P90 budget holds",
            f"{p90.mean():.1%} ± {p90.std(ddof=1) / FLEETS**0.5:.1%}; by fleet {p90.min():.0%} to {p90.max():.0%}",
            "87 to 93%",
            bool(0.87 <= p90.mean() <= 0.93),
        ),
        Row(f"{name}: years in which a component's spares last", f"{spares.mean():.1%}"),
        Row(f"{name}: fleets whose 95% bounds hold the true saving", f"{saving.sum()} of {FLEETS}"),
    ]


def speed() -> Row:
    with (
        tempfile.TemporaryDirectory() as folder,
        empty_database("sqlite", Path(folder)) as url,
        Service(url, Path(folder), "--demo") as service,
    ):
        seconds = []
        for seed in range(3):
            started = time.perf_counter()
            result_of(service.client, service.client.post("/fleets/demo/plan", json=DEMO_COSTS | {"seed": seed}))
            seconds.append(time.perf_counter() - started)
    median = float(np.median(seconds))
    return Row("a plan for 50 turbines of four components", duration(median), "8 s", median <= 8)


def run() -> list[Row]:
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        rows = [row for name, design in DESIGNS.items() for row in quality(name, design, pool)]
    return [*rows, speed()]
