"""An idle service.

`windram serve` with two workers on Postgres, watched for 30 s. Then jobs are sent to it, and through a second API
process.

Both versions run side by side. CPU and resident memory are those of the server and its workers; transactions are
Postgres's own count. The second API has no workers of its own. A job's start is from its `created_at` to its
`started_at`.
"""

import statistics
import tempfile
import time
from datetime import datetime
from pathlib import Path

import psutil

from benchmarks.deployments import service_of
from benchmarks.harness import Row, duration
from benchmarks.releases import copy_of_release
from tests.support.databases import empty_database
from tests.support.farms import SHORT_JOB
from tests.support.postgres import ThrowawayPostgres
from tests.support.service import Service, finished
from tests.support.workers import rows_of
from windram.jobs.worker import BUSY_AFTER_A_JOB_SECONDS

SETTLING_SECONDS, WATCHED_SECONDS = 12, 30
TRANSACTIONS = "SELECT xact_commit + xact_rollback FROM pg_stat_database WHERE datname = current_database()"


def processes_of(service: Service) -> list[psutil.Process]:
    server = psutil.Process(service.process.pid)
    return [server, *server.children()]


def counters(service: Service) -> tuple[float, float]:
    """CPU seconds and transactions so far."""
    cpu_seconds = sum(sum(process.cpu_times()[:2]) for process in processes_of(service))
    return cpu_seconds, rows_of(service.environment["WINDRAM_DATABASE_URL"], TRANSACTIONS)[0][0]


def seconds_to_start(service: Service) -> float:
    job = finished(service.client, service.client.post("/maintenance/optimize", json=SHORT_JOB))
    return (datetime.fromisoformat(job["started_at"]) - datetime.fromisoformat(job["created_at"])).total_seconds()


def starts(services: list[Service]) -> list[list[float]]:
    """Four for each service, each after the workers have gone idle again."""
    turns = []
    for _ in range(4):
        time.sleep(BUSY_AFTER_A_JOB_SECONDS + 0.5)
        turns.append([seconds_to_start(service) for service in services])
    return [list(seconds) for seconds in zip(*turns, strict=True)]


def run() -> list[Row]:
    with tempfile.TemporaryDirectory() as name, ThrowawayPostgres() as postgres:
        folder = Path(name)
        with (
            empty_database("postgres", folder, postgres.url) as url,
            empty_database("postgres", folder, postgres.url) as release_url,
            service_of(None, url, folder, workers=2) as today,
            service_of(copy_of_release(folder), release_url, folder, workers=2) as release,
        ):
            both = [today, release]
            time.sleep(SETTLING_SECONDS)
            before = [counters(service) for service in both]
            time.sleep(WATCHED_SECONDS)
            (cpu, rate), (release_cpu, release_rate) = (
                [(end - start) / WATCHED_SECONDS for start, end in zip(first, counters(service), strict=True)]
                for first, service in zip(before, both, strict=True)
            )
            memory, release_memory = (sum(one.memory_info().rss for one in processes_of(each)) / 1e6 for each in both)
            local, then = map(statistics.median, starts(both))
            with service_of(None, url, folder, workers=0) as second:
                remote = max(starts([second])[0])
    target = "at most 0.5 s slower"
    return [
        Row("share of a core", f"{cpu:.1%}; before {release_cpu:.1%}", "3%", cpu <= 0.03),
        Row("transactions a second", f"{rate:.0f}; before {release_rate:.0f}", "30", rate <= 30),
        Row("memory", f"{memory:.0f} MB; before {release_memory:.0f} MB"),
        Row("a job's start, median", f"{duration(local)}; before {duration(then)}", target, local <= then + 0.5),
        Row("the same through the second API, slowest", duration(remote), target, remote <= then + 0.5),
    ]
