"""Load over HTTP.

The default fit of 100 lives, beside a FastAPI route that returns a constant, over 8 connections.

One `windram serve` runs on loopback with SQLite, request logs on. 30 of the lives are censored. The yardstick is
synchronous, under the same uvicorn with no logs. They take turns of 3 s; rates are the best of 4 turns. For the
latency, two workers run a long optimisation while 4 connections send fits for 15 s.
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import psutil

from benchmarks.harness import Row, duration
from benchmarks.http_client import latencies_seconds, raw_request
from tests.support.databases import empty_database
from tests.support.farms import LONG_JOB
from tests.support.service import Service, free_port, wait_until

TURN_SECONDS = 3


def hundred_lives() -> dict[str, list[float]]:
    lives = np.sort(10_000 * np.random.default_rng(1).weibull(2.5, 100)).round(1)
    return {"failures": lives[:70].tolist(), "suspensions": [float(lives[69])] * 30}


FIT = raw_request("POST", "/weibull/fit", json.dumps(hundred_lives()).encode())


@contextmanager
def trivial_server() -> Iterator[int]:
    port = free_port()
    flags = ["--port", str(port), "--no-access-log", "--log-level", "warning"]
    server = subprocess.Popen([sys.executable, "-m", "uvicorn", "benchmarks.trivial_app:app", *flags])
    try:
        wait_until(lambda: any(one.status == "LISTEN" for one in psutil.Process(server.pid).net_connections()))
        yield port
    finally:
        server.terminate()
        server.wait()


def request_rate(service: Service) -> Row:
    def rate(port: int, request: bytes) -> float:
        return len(latencies_seconds(port, request, connections=8, seconds=TURN_SECONDS)) / TURN_SECONDS

    with trivial_server() as port:
        turns = [(rate(service.port, FIT), rate(port, raw_request("GET", "/"))) for _ in range(4)]
    fit, trivial = np.max(turns, axis=0)
    measured = f"{fit:,.0f} a second against {trivial:,.0f}: {fit / trivial:.2f} of it"
    return Row("100-point fit against a trivial route", measured, "at least a third", bool(fit >= trivial / 3))


def latency_beside_jobs(service: Service) -> Row:
    jobs = [service.client.post("/maintenance/optimize", json=LONG_JOB).headers["Location"] for _ in range(8)]
    wait_until(lambda: service.client.get(jobs[0]).json()["progress"] > 0)
    median, p99 = np.quantile(latencies_seconds(service.port, FIT, connections=4, seconds=15), [0.5, 0.99])
    if all(service.client.get(job).json()["status"] != "running" for job in jobs):
        raise RuntimeError("the jobs ended before the measurement did")
    measured = f"p99 {duration(p99)}, median {duration(median)}"
    return Row("the same fit while jobs fill both cores", measured, "p99 under 100 ms", bool(p99 < 0.1))


def run() -> list[Row]:
    with (
        tempfile.TemporaryDirectory() as folder,
        empty_database("sqlite", Path(folder)) as url,
        Service(url, Path(folder)) as service,
    ):
        return [request_rate(service), latency_beside_jobs(service)]
