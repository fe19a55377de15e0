"""The first answer from a fresh install.

From starting `windram serve --demo` with nothing compiled and no database, through one request after another.

Each version runs from a fresh copy of its code, with two workers. The dependencies are installed already.
"""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from benchmarks.deployments import service_of
from benchmarks.harness import Row, duration
from benchmarks.releases import copy_of_checkout, copy_of_release
from tests.support.service import result_of
from windram.schemas.plan import DEMO_COSTS

GEARBOXES = {"from_fleet": {"fleet": "demo", "component": "gearbox"}, "time_unit": "days"}
STAGES = ["the first answer: the life of the demo's gearboxes", "then its availability", "then its plan"]


def seconds_to_stages(copy: Callable[[Path], Path]) -> list[float]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        service = service_of(copy(folder), f"sqlite:///{folder}/windram.db", folder, "--demo", workers=2)
        service.environment["NUMBA_CACHE_DIR"] = str(folder / "kernels")
        started, seconds = time.perf_counter(), []
        with service:
            client = service.client
            client.post("/weibull/fit", json=GEARBOXES).raise_for_status()
            seconds.append(time.perf_counter() - started)
            client.get("/fleets/demo/availability").raise_for_status()
            seconds.append(time.perf_counter() - started)
            result_of(client, client.post("/fleets/demo/plan", json=DEMO_COSTS, headers={"Prefer": "wait=300"}))
            seconds.append(time.perf_counter() - started)
    return seconds


def run() -> list[Row]:
    times = zip(STAGES, seconds_to_stages(copy_of_checkout), seconds_to_stages(copy_of_release), strict=True)
    return [
        Row(
            stage,
            f"{duration(now)}; before {duration(then)}: {now / then:.2f} times",
            *(("at most half", now <= then / 2) if stage == STAGES[0] else ()),
        )
        for stage, now, then in times
    ]
