"""The plan, on fleets that one Weibull does not describe.

Next year's failures if all is left alone, and the work list, against a schedule that is given the true lives. Means of
8 fleets of 50 parts.

Each turbine has one part, 13 years left, and a history drawn from known lives. A failure costs four times a preventive
replacement. The plan sees only the records.
"""

from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from multiprocessing import get_context

import numpy as np
import polars as pl

from benchmarks.harness import Row
from tests.support.plans import day, failures_under, fleet_of, items_of, options, part
from windram.fleet.plan.planner import make_plan
from windram.methods.lives import Mixture, Population, Weibull
from windram.methods.maintenance.remaining_life.problem import Part, PartCosts, Problem
from windram.methods.maintenance.remaining_life.schedule import make_schedule

FLEETS, TURBINES, DAYS_LEFT = 8, 50, 13 * 365
COSTS = {"failure_cost": 160_000, "preventive_cost": 40_000}


@dataclass(frozen=True)
class Truth:
    """A life is a shape and a scale in days. There is one for each turbine model."""

    days: int
    lives: tuple[tuple[float, float], ...]
    defect_share: float = 0.0
    defect: tuple[float, float] = (4, 900)


TRUTHS = {
    "a young farm": Truth(1500, ((2.5, 4000),)),
    "two turbine models": Truth(4000, ((3, 2000), (3, 5500))),
    "a serial defect that is over": Truth(2000, ((3, 7000),), 0.35),
    "an early defect, then wear-out": Truth(4000, ((3, 3200),), 0.35, (1.5, 450)),
}


def try_plan(truth: Truth, seed: int) -> list[float]:
    models = {f"T{number}": number % len(truth.lives) for number in range(TURBINES)}
    defective = np.random.default_rng([seed, 1]).random(TURBINES) < truth.defect_share
    lives = {
        name: (truth.defect if has_it else truth.lives[model], truth.lives[model])
        for (name, model), has_it in zip(models.items(), defective, strict=True)
    }
    failures = failures_under(lives, truth.days, seed)
    records = fleet_of(dict.fromkeys(models, 0), failures, until=truth.days)
    records = replace(records, turbines=records.turbines.with_columns(model=pl.Series(map(str, models.values()))))
    plan = make_plan(records, options(part(**COSTS), retires_at=day(truth.days + DAYS_LEFT)))

    spares, defect = [Weibull(shape=shape, scale=scale) for shape, scale in truth.lives], truth.defect
    originals = spares
    if truth.defect_share:
        shares = ((truth.defect_share, Weibull(shape=defect[0], scale=defect[1])), (1 - truth.defect_share, spares[0]))
        originals = [Mixture(populations=tuple(Population(share=share, life=life) for share, life in shares))]
    items, renewed = items_of(plan), {record["turbine"] for record in failures}
    parts = [
        Part(
            turbine=name,
            component=0,
            age=items[name].age_days,
            life=model + len(spares) * (name not in renewed),
            spare_life=model,
            retires_in=DAYS_LEFT,
        )
        for name, model in models.items()
    ]
    costs = [PartCosts(name="gearbox", **COSTS)]
    known = make_schedule(
        Problem(components=costs, parts=parts, lives=[spares + originals], time_unit="days", horizon=365)
    )
    listed, right = {item.turbine for item in plan.work_list}, {job.turbine for job in known.schedule.work_list}
    risks = (sum(own.failure_probability for own in group) for group in (items.values(), known.parts))
    return [*risks, len(listed), len(right), len(listed & right)]


def run() -> list[Row]:
    rows = []
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        for name, truth in TRUTHS.items():
            forecast, true, listed, right, both = np.mean(
                list(pool.map(partial(try_plan, truth), range(FLEETS))), axis=0
            )
            measured = (
                f"{forecast:.1f} failures against {true:.1f}; {listed:.0f} jobs against {right:.0f}, {both:.0f} in both"
            )
            rows.append(Row(name, measured))
    return rows
