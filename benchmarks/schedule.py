"""The schedule.

Ding's farm after twelve years of running to failure, discounted at 7%. Brute force is an exact recursion on farms of
one to three parts.

Times are from submit to result on a warm `windram serve`, and memory is the peak of one process that does the whole
job. The recursion runs backward over every part's age, the crew's presence and the money left.
"""

import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from benchmarks.harness import Row, duration
from tests.support.schedules import SMALL_FARMS, YEAR, aged_farm, exact_optimum, farm_of
from tests.support.service import Service, result_of
from windram.methods.maintenance.remaining_life.schedule import schedule_farm

VARIANTS = {
    "2 years left": {"retires_in": 2 * YEAR},
    "8 years left": {"retires_in": 8 * YEAR},
    "8 years left, four parts a trip": {"retires_in": 8 * YEAR, "max_parts_per_trip": 4},
    "8 years left, a million a year": {"retires_in": 8 * YEAR, "annual_preventive_budget": 1e6},
}


def timed(workers: int, *sizes: int) -> list[tuple[float, dict]]:
    results = []
    with (
        tempfile.TemporaryDirectory() as folder,
        Service(f"sqlite:///{folder}/bench.db", Path(folder), workers=workers) as service,
    ):
        for turbines in (2, *sizes):
            body, started = aged_farm(turbines, retires_in=13 * YEAR).model_dump(), time.perf_counter()
            answer = service.client.post("/maintenance/schedule", json=body, headers={"Prefer": "wait=300"})
            result = result_of(service.client, answer)
            results.append((time.perf_counter() - started, result))
    return results[1:]


def peak_megabytes() -> float:
    schedule_farm(aged_farm(500, retires_in=13 * YEAR))
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def excess_over_brute_force(number: int) -> float:
    parts, fields, steps_a_year = SMALL_FARMS[number]
    farm = farm_of(parts, **fields)
    return schedule_farm(farm).present_cost.mean / exact_optimum(farm, steps_a_year) - 1


def quality(name: str) -> Row:
    schedule = schedule_farm(aged_farm(50, **VARIANTS[name]))
    saving = 1 - schedule.present_cost.mean / schedule.run_to_failure_cost
    measured = f"{saving:.0%} below running to failure, {schedule.gap_fraction:.1%} above the lower bound"
    return Row(f"50 turbines, {name}", measured)


def run() -> list[Row]:
    (small, result), (large, _) = timed(2, 50, 500)
    ((alone, same),) = timed(1, 50)
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        peak = pool.submit(peak_megabytes)
        excess, rows = (
            list(pool.map(excess_over_brute_force, range(len(SMALL_FARMS)))),
            list(pool.map(quality, VARIANTS)),
        )
    return [
        Row("50 turbines of four parts, 13 years left, two workers", duration(small), "10 s; toward 5 s", small <= 10),
        Row("the same on one worker", duration(alone), "the same result", same == result),
        Row(
            "500 turbines",
            f"{large / small:.1f} times as long, in {peak.result():.0f} MB",
            "12 times, 1 GB",
            large <= 12 * small and peak.result() <= 1000,
        ),
        Row(
            f"cost above brute force, {len(excess)} small farms",
            f"mean {sum(excess) / len(excess):.2%}, worst {max(excess):.2%}",
        ),
        *rows,
    ]
