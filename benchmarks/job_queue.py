"""The job queue.

Two workers on SQLite.

The versions take turns at the default optimisation of the thesis's farm; the times are medians of five seeds. The other
rows are today's, while a long job keeps both workers busy. A cancelled job has stopped once its chunks are gone.
"""

import statistics
import tempfile
import time
from pathlib import Path

from benchmarks.deployments import service_of
from benchmarks.harness import Row, duration
from benchmarks.maintenance_jobs import timed
from benchmarks.releases import copy_of_release
from tests.support.farms import LONG_JOB, SHORT_JOB
from tests.support.service import wait_until
from tests.support.workers import rows_in_dbos, under_way
from windram.schemas.maintenance import THESIS_FARM


def run() -> list[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        url = f"sqlite:///{folder}/today.db"
        with (
            service_of(None, url, folder, workers=2) as today,
            service_of(copy_of_release(folder), f"sqlite:///{folder}/release.db", folder, workers=2) as release,
        ):
            turns = [
                [timed(one.client, THESIS_FARM | {"seed": seed})[0] for one in (today, release)] for seed in range(6)
            ]
            now, then = map(statistics.median, zip(*turns[1:], strict=True))
            long = under_way(today.client, LONG_JOB, progress=0)
            short = statistics.median(timed(today.client, SHORT_JOB)[0] for _ in range(3))
            started = time.perf_counter()
            assert today.client.post(f"{long.headers['Location']}/cancel").json()["status"] == "cancelled"
            wait_until(lambda: rows_in_dbos(url) == 0)
            cancelling = time.perf_counter() - started
    return [
        Row(
            "the default optimisation",
            f"{duration(now)}; before {duration(then)}: {now / then:.2f} times",
            "at most 1.25 times",
            now <= 1.25 * then,
        ),
        Row("a short job beside the long one", duration(short)),
        Row("cancelling the long one", duration(cancelling), "2 s", cancelling <= 2),
    ]
