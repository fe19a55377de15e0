"""Five minutes of mixed traffic.

Four clients send every example request, imports, reports and bad requests without pause.

They call one `windram serve --demo` on SQLite. Memory is the resident size of the API and its two workers together,
sampled each second: the median of the last minute against that of the second, the first being warm-up.
"""

import itertools
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import httpx
import numpy as np
import psutil

from benchmarks.harness import Row
from tests.support.contract import OPERATIONS
from tests.support.databases import empty_database
from tests.support.service import Service

MINUTES = 5
CLIENTS = 4
# Allocators wander by about this much with no leak.
TOLERATED_GROWTH = 0.03
LOG = b"turbine,start,end,code\nT01,2024-03-04T06:10Z,2024-03-04T09:40Z,1510\n"

Call = tuple[str, str, dict[str, Any], int]


def mixed_calls() -> list[Call]:
    """Method, URL, httpx's arguments, and the status that is right."""
    calls: list[Call] = [
        ("POST", "/fleets/soak/imports?kind=events", {"content": LOG}, 200),
        ("POST", "/weibull/fit", {"json": {"failures": [-1]}}, 422),
    ]
    for operation in OPERATIONS:
        if "{" in operation.path.replace("{fleet}", ""):
            continue
        needs_query = any(
            one["in"] == "query" and one.get("required") for one in operation.described.get("parameters", [])
        )
        if operation.method == "POST" and operation.body:
            url = operation.url(fleet="demo" if "plan" in operation.path else "soak")
            # The service lists no origin, so it must refuse the example's subscription.
            status = 422 if operation.path == "/webhooks" else 200
            calls.append(("POST", url, {"json": operation.example}, status))
        elif operation.method == "GET" and not needs_query:
            query = {"component": "gearbox"} if operation.path.endswith("/weibull") else {}
            calls.append(("GET", operation.url(fleet="demo"), {"params": query}, 200))
    return calls


def keep_calling(url: str, calls: list[Call], deadline: float) -> list[bool]:
    outcomes = []
    with httpx.Client(base_url=url, headers={"Prefer": "wait=120"}, timeout=150, trust_env=False) as client:
        for method, path, arguments, status in itertools.cycle(calls):
            if time.monotonic() > deadline:
                break
            answer = client.request(method, path, **arguments)
            job_failed = "Location" in answer.headers and answer.json()["status"] != "succeeded"
            outcomes.append(answer.status_code == status and not job_failed)
            if not outcomes[-1]:
                print(method, path, answer.status_code, answer.text[:300])
    return outcomes


def resident_mib(server: psutil.Process) -> float:
    return sum(process.memory_info().rss for process in [server, *server.children()]) / 2**20


def run() -> list[Row]:
    calls = mixed_calls()
    with (
        tempfile.TemporaryDirectory() as folder,
        empty_database("sqlite", Path(folder)) as url,
        Service(url, Path(folder), "--demo") as service,
        ThreadPoolExecutor(CLIENTS) as clients,
    ):
        service.client.put("/fleets/soak", json={}).raise_for_status()
        (plan,) = (call for call in calls if call[:2] == ("POST", "/fleets/demo/plan"))
        service.client.post(plan[1], headers={"Prefer": "wait=120"}, **plan[2]).raise_for_status()
        deadline = time.monotonic() + 60 * MINUTES
        starts = range(0, len(calls), -(-len(calls) // CLIENTS))
        running = [clients.submit(keep_calling, service.url, calls[at:] + calls[:at], deadline) for at in starts]
        server, sizes_mib = psutil.Process(service.process.pid), []
        while time.monotonic() < deadline:
            sizes_mib.append(resident_mib(server))
            time.sleep(1)
        outcomes = [outcome for client in running for outcome in client.result()]
    early, late = np.median(sizes_mib[60:120]), np.median(sizes_mib[-60:])
    errors = f"{outcomes.count(False)} in {len(outcomes):,} requests of {len(calls)} kinds"
    memory = f"{early:,.0f} MiB, then {late:,.0f} MiB: {late / early - 1:+.1%}"
    return [
        Row("errors", errors, "none", all(outcomes)),
        Row(
            "memory", memory, f"no growth, within {TOLERATED_GROWTH:.0%}", bool(late <= early * (1 + TOLERATED_GROWTH))
        ),
    ]
