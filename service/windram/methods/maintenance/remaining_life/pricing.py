"""Prices the chosen rule on fresh random numbers, under each draw of the lives, beside running to failure."""

import math
from collections import Counter
from dataclasses import dataclass, fields, replace
from typing import Annotated

import numpy as np
from pydantic import BaseModel, GetPydanticSchema
from pydantic_core import core_schema

from windram.methods.chunks import Runner, chunk_function
from windram.methods.maintenance.remaining_life.grid import Grid, grid_of, risks_of
from windram.methods.maintenance.remaining_life.ledger import Ledger
from windram.methods.maintenance.remaining_life.lower_bound import BoundPrices, lower_bound, tightest_prices
from windram.methods.maintenance.remaining_life.recursion import run_to_failure_cost
from windram.methods.maintenance.remaining_life.results import HorizonRuns, Limit
from windram.methods.maintenance.remaining_life.rule import Prices, make_rule
from windram.methods.maintenance.remaining_life.search import Tuned
from windram.methods.maintenance.remaining_life.simulation import Futures, run_rule
from windram.model import FloatArray, Input

_SECONDS_FOR_RUNS, _SECONDS_A_CHUNK = 0.7, 0.4
# A large farm varies less from run to run, so it can do with fewer once they would take this long.
_MOST_SECONDS_FOR_RUNS = 3.0
_FEWEST_RUNS, _USUAL_RUNS, _MOST_RUNS = 100, 400, 8000

# Travels as nested lists.
_Array = Annotated[
    FloatArray,
    GetPydanticSchema(
        lambda *_: core_schema.no_info_plain_validator_function(
            lambda values: np.asarray(values, dtype=np.float64),
            serialization=core_schema.plain_serializer_function_ser_schema(np.ndarray.tolist),
        )
    ),
]


class PricingTask(Input):
    problem: str
    prices: Prices | None
    unlimited: Prices | None
    bound_prices: BoundPrices
    draws: list[int]
    runs_a_draw: int
    seed: list[int]


class Totals(BaseModel):
    """What the runs under one rule cost."""

    # By run and year.
    costs: _Array
    # One row for each batch of runs: its mean by year.
    failures: _Array
    preventive_actions: _Array
    preventive_costs: _Array
    present_costs: _Array
    # One row for each batch of runs: its preventive replacements of each component.
    work_by_component: _Array
    # The fields of `HorizonRuns`.
    horizon: dict[str, _Array]

    @classmethod
    def of(cls, ledger: Ledger) -> "Totals":
        horizon = ledger.over_horizon()
        return cls(
            costs=ledger.by_year(ledger.cost),
            failures=ledger.by_year(ledger.failed).mean(axis=0, keepdims=True),
            preventive_actions=ledger.by_year(~ledger.failed).mean(axis=0, keepdims=True),
            preventive_costs=ledger.by_year(ledger.preventive_cost).mean(axis=0, keepdims=True),
            present_costs=ledger.by_year(ledger.present_cost).mean(axis=0, keepdims=True),
            work_by_component=ledger.work_by_component()[None],
            horizon={field.name: getattr(horizon, field.name) for field in fields(horizon)},
        )

    @classmethod
    def joined(cls, parts: "list[Totals]") -> "Totals":
        names = [name for name in cls.model_fields if name != "horizon"]
        return cls(
            **{name: np.concatenate([getattr(part, name) for part in parts]) for name in names},
            horizon={name: np.concatenate([part.horizon[name] for part in parts]) for name in parts[0].horizon},
        )

    @property
    def horizon_runs(self) -> HorizonRuns:
        return HorizonRuns(**self.horizon)


class Batch(BaseModel):
    """The present costs under one draw: from its runs, or by recursion."""

    draw: int
    mean: float
    variance_of_mean: float
    unlimited: float
    run_to_failure: float
    lower_bound: float


class PricingOutcome(BaseModel):
    batches: list[Batch]
    planned: Totals
    run_to_failure: Totals
    runs_beyond_limits: dict[Limit, int]


@dataclass(frozen=True)
class Pricing:
    """Every batch has equally many runs, and every draw equally many batches."""

    batches: list[Batch]
    planned: Totals
    run_to_failure: Totals
    # Of the runs without limits.
    shares_beyond_limits: dict[Limit, float]

    def by_draw(self, costs: list[float]) -> FloatArray:
        draws = [batch.draw for batch in self.batches]
        return np.asarray(np.bincount(draws, costs) / np.bincount(draws))


def price_schedule(grid: Grid, tuned: Tuned, runner: Runner) -> Pricing:
    rules = 3 if grid.problem.has_limits else 2
    fewest = np.clip(_MOST_SECONDS_FOR_RUNS / grid.run_seconds, _FEWEST_RUNS, _USUAL_RUNS)
    runs = int(np.clip(_SECONDS_FOR_RUNS / grid.run_seconds, fewest, _MOST_RUNS))
    seconds = rules * runs * grid.run_seconds + 3 * len(grid.draws) * grid.recursion_seconds
    chunks = 2 * math.ceil(seconds / _SECONDS_A_CHUNK / 2)
    draws = list(range(len(grid.draws))) * math.ceil(chunks / len(grid.draws))
    size, bound_prices = math.ceil(len(draws) / chunks), tightest_prices(grid)
    tasks = [
        PricingTask(
            problem=grid.packed,
            prices=tuned.prices,
            unlimited=tuned.unlimited,
            bound_prices=bound_prices,
            draws=draws[first : first + size],
            runs_a_draw=max(math.ceil(runs / len(draws)), 2),
            seed=[grid.problem.seed, 2, first],
        )
        for first in range(0, len(draws), size)
    ]
    outcomes = runner.map(price_runs, tasks, progress=1.0)
    planned = Totals.joined([outcome.planned for outcome in outcomes])
    beyond = sum((Counter(outcome.runs_beyond_limits) for outcome in outcomes), Counter[Limit]())
    return Pricing(
        batches=[batch for outcome in outcomes for batch in outcome.batches],
        planned=planned,
        run_to_failure=Totals.joined([outcome.run_to_failure for outcome in outcomes]),
        shares_beyond_limits={limit: count / len(planned.costs) for limit, count in sorted(beyond.items())},
    )


@chunk_function
def price_runs(task: PricingTask) -> PricingOutcome:
    grid, runs = grid_of(task.problem), task.runs_a_draw
    rule = make_rule(grid, task.prices)
    idle = replace(make_rule(grid, None), orders=grid.orders[-1:])
    unlimited_rule = make_rule(grid, task.unlimited, limited=False) if grid.problem.has_limits else None
    all_futures = Futures.draw(runs * len(task.draws), grid.size, np.random.default_rng(task.seed))
    batches, planned, left_alone, beyond = [], [], [], Counter[Limit]()
    for index, draw in enumerate(task.draws):
        hazards, futures = grid.hazards(grid.draws[draw]), all_futures[index * runs : (index + 1) * runs]
        own = unlimited = run_rule(grid, rule, hazards, futures)
        planned.append(Totals.of(Ledger(grid, own)))
        left_alone.append(Totals.of(Ledger(grid, run_rule(grid, idle, hazards, futures))))
        if unlimited_rule:
            unlimited = run_rule(grid, unlimited_rule, hazards, futures)
            beyond.update(Ledger(grid, unlimited).runs_beyond_limits())
        risks = risks_of(hazards)
        batches.append(
            Batch(
                draw=draw,
                mean=own.present_costs.mean(),
                variance_of_mean=own.present_costs.var(ddof=1) / runs,
                unlimited=unlimited.present_costs.mean(),
                run_to_failure=run_to_failure_cost(grid, risks),
                lower_bound=lower_bound(grid, risks, task.bound_prices),
            )
        )
    return PricingOutcome(
        batches=batches,
        planned=Totals.joined(planned),
        run_to_failure=Totals.joined(left_alone),
        runs_beyond_limits=dict(beyond),
    )
