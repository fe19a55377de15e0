"""Maintenance optimisation as a job.

Ding's example farm, from submit to result on a warm service.

The service is on a new SQLite file, over loopback, with `Prefer: wait`. The default job's time is the median of five
seeds. The long job has `precision` 0.001; it runs on two workers and on one, which must give the same result.
"""

import statistics
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import httpx

from benchmarks.harness import Row, duration
from tests.support.service import Service, result_of
from windram.schemas.maintenance import THESIS_FARM

LONG_JOB = THESIS_FARM | {"precision": 0.001}
GROUPED_TARGET = 142.5


@contextmanager
def warm_service(workers: int) -> Iterator[httpx.Client]:
    with (
        tempfile.TemporaryDirectory() as folder,
        Service(f"sqlite:///{folder}/bench.db", Path(folder), workers=workers) as service,
    ):
        timed(service.client, THESIS_FARM)
        yield service.client


def timed(client: httpx.Client, body: dict[str, Any]) -> tuple[float, dict[str, Any]]:
    started = time.perf_counter()
    answer = client.post("/maintenance/optimize", json=body, headers={"Prefer": "wait=300"})
    return time.perf_counter() - started, result_of(client, answer)


def run() -> list[Row]:
    with warm_service(workers=2) as client:
        defaults = [timed(client, THESIS_FARM | {"seed": seed}) for seed in range(5)]
        large, _ = timed(client, THESIS_FARM | {"turbines": 500})
        two, two_result = timed(client, LONG_JOB)
    with warm_service(workers=1) as client:
        one, one_result = timed(client, LONG_JOB)
    assert one_result == two_result
    seconds = statistics.median(seconds for seconds, _ in defaults)
    grouped = [
        row["cost_rate"]
        for _, result in defaults
        for row in result["strategies"]
        if row["name"] == "opportunistic_grouped"
    ]
    return [
        Row("nine strategies, 50 turbines, two workers", duration(seconds), "10 s; toward 3 s", seconds <= 10),
        Row("the same for 500 turbines", duration(large)),
        Row(
            "a long job on two workers",
            f"{duration(two)}; on one {duration(one)}: {one / two:.2f} times",
            "1.7 times as fast as on one",
            one / two >= 1.7,
        ),
        Row(
            "`opportunistic_grouped`, $ per turbine-day, five seeds",
            f"{min(grouped):.2f} to {max(grouped):.2f}",
            f"at most {GROUPED_TARGET}",
            max(grouped) <= GROUPED_TARGET,
        ),
    ]
