"""A million events, on Postgres.

A seeded CSV of one year on 100 turbines goes to one worker, and is timed from its first byte to the job's end.

The log is in the order of time, with 200 status codes; a fifth of its rows are stops, and some of them overlap. The
smaller import is the median of three. Memory is the worker's peak resident size, its libraries included. Availability
is the best of five requests, and is checked against a plain merge of the stops.
"""

import os
import re
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from datetime import UTC, datetime
from pathlib import Path
from statistics import median
from typing import Any

import httpx
import numpy as np
import polars as pl
import psutil

from benchmarks.harness import Row, duration
from benchmarks.releases import copy_of_release
from tests.support.databases import empty_database
from tests.support.postgres import URL_VARIABLE, ThrowawayPostgres
from tests.support.service import Service, result_of

TURBINES = 100
EVENTS = 1_000_000
START, END = datetime(2023, 1, 1, tzinfo=UTC), datetime(2024, 1, 1, tzinfo=UTC)
YEAR_SECONDS = int((END - START).total_seconds())


def status_log(events: int) -> pl.DataFrame:
    rng = np.random.default_rng(1)
    # No two events start together, so none is a duplicate.
    start = np.sort(rng.choice(YEAR_SECONDS, events, replace=False))
    end = np.minimum(start + 1 + rng.exponential(900, events).astype(int), YEAR_SECONDS)
    drawn = {"unit": rng.integers(TURBINES, size=events), "code": rng.integers(200, size=events)}
    is_stop = pl.col("code") < 40
    return pl.DataFrame({"start": start, "end": end, **drawn}).select(
        turbine=pl.format("WTG {}", "unit"),
        start=pl.lit(START) + pl.duration(seconds="start"),
        end=pl.lit(START) + pl.duration(seconds="end"),
        status=pl.when(is_stop).then(pl.lit("Stop")).otherwise(pl.lit("Warning")),
        code="code",
        message=pl.format("Limit exceeded at sensor {}", "code"),
        category=pl.when(is_stop).then(pl.lit("Forced outage")).otherwise(pl.lit("Full Performance")),
    )


def stopped_hours(log: pl.DataFrame) -> dict[str, float]:
    hours: dict[str, float] = {}
    reached: dict[str, datetime] = {}
    for turbine, start, end in log.filter(status="Stop").select("turbine", "start", "end").iter_rows():
        start = max(start, reached.get(turbine, START))
        if end > start:
            hours[turbine] = hours.get(turbine, 0) + (end - start).total_seconds() / 3600
            reached[turbine] = end
    return hours


def timed(call: Callable[[], Any]) -> tuple[float, Any]:
    started = time.perf_counter()
    outcome = call()
    return time.perf_counter() - started, outcome


def import_seconds(client: httpx.Client, fleet: str, log: pl.DataFrame, *, added: int) -> float:
    client.put(fleet, json={"observed_from": START.isoformat(), "observed_until": END.isoformat()}).raise_for_status()
    content = log.write_csv(datetime_format="%Y-%m-%d %H:%M:%S").encode()
    url, wait = f"{fleet}/imports?kind=events", {"Prefer": "wait=300"}
    seconds, result = timed(lambda: result_of(client, client.post(url, content=content, headers=wait)))
    if (result["rows_read"], result["rows_added"]) != (log.height, added):
        raise RuntimeError(f"the import added {result['rows_added']} of {result['rows_read']} rows")
    return seconds


def availability_seconds(client: httpx.Client, fleet: str, log: pl.DataFrame) -> float:
    turns = [timed(lambda: client.get(f"{fleet}/availability").raise_for_status()) for _ in range(5)]
    found = {item["turbine"]: item["stopped_hours"] for item in turns[0][1].json()["items"]}
    expected = stopped_hours(log)
    np.testing.assert_allclose([found[name] for name in expected], list(expected.values()), rtol=1e-9)
    return min(seconds for seconds, _ in turns)


def peak_worker_gb(service: Service) -> float:
    statuses = [
        Path(f"/proc/{child.pid}/status").read_text() for child in psutil.Process(service.process.pid).children()
    ]
    return max(int(re.findall(r"VmHWM:\s*(\d+) kB", status)[0]) for status in statuses) * 1024 / 1e9


@contextmanager
def service_on_postgres(*, released: bool = False) -> Iterator[Service]:
    named = os.environ.get(URL_VARIABLE)
    with (
        tempfile.TemporaryDirectory() as folder,
        nullcontext() if named else ThrowawayPostgres() as server,
        empty_database("postgres", Path(folder), named or server.url) as url,
    ):
        service = Service(url, Path(folder), workers=1)
        if released:
            service.environment["PYTHONPATH"] = str(copy_of_release(Path(folder)))
        with service:
            yield service


def growth(work: str, small_seconds: float, large_seconds: float) -> Row:
    ratio = large_seconds / small_seconds
    measured = f"{duration(large_seconds)} against {duration(small_seconds)}: {ratio:.1f} times"
    return Row(f"{work}, 1,000,000 events against 100,000", measured, "at most 10 times", ratio <= 10)


def run() -> list[Row]:
    tiny, small, large = status_log(1000), status_log(EVENTS // 10), status_log(EVENTS)
    with service_on_postgres(released=True) as release:
        import_seconds(release.client, "/fleets/warm", tiny, added=tiny.height)
        released_import = import_seconds(release.client, "/fleets/large", large, added=EVENTS)
    with service_on_postgres() as service:
        client = service.client
        # The worker may still be starting.
        import_seconds(client, "/fleets/warm", tiny, added=tiny.height)
        small_import = median(import_seconds(client, f"/fleets/small{n}", small, added=small.height) for n in range(3))
        large_import = import_seconds(client, "/fleets/large", large, added=EVENTS)
        peak_gb = peak_worker_gb(service)
        small_answer = availability_seconds(client, "/fleets/small0", small)
        large_answer = availability_seconds(client, "/fleets/large", large)
        resend = import_seconds(client, "/fleets/large", large, added=0)
        export, _ = timed(lambda: client.get("/fleets/large/export?kind=events").raise_for_status())
        client.delete("/fleets/large/imports/2").raise_for_status()
        undo, undone = timed(lambda: client.delete("/fleets/large/imports/1").raise_for_status().json())
    if undone["records_removed"] != EVENTS:
        raise RuntimeError(f"undoing removed {undone['records_removed']} events")
    return [
        Row("import of 1,000,000 events", duration(large_import), "within 10 s", large_import <= 10),
        Row(
            "against the first release",
            f"{duration(released_import)} there: {large_import / released_import:.2f} times",
            "no slower",
            large_import <= released_import,
        ),
        Row("the worker's peak memory for it", f"{peak_gb:.2f} GB", "within 1 GB", peak_gb <= 1),
        Row(
            "a year's availability for 100 turbines from them", duration(large_answer), "within 1 s", large_answer <= 1
        ),
        growth("import", small_import, large_import),
        growth("availability", small_answer, large_answer),
        Row("the same file sent again", duration(resend)),
        Row("export of those events", duration(export)),
        Row("undoing their import", duration(undo)),
    ]
