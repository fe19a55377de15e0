"""What every benchmark shares.

A benchmark is a module with `run() -> list[Row]`, listed in `__main__.py`. Its docstring is a title, the method in
short for docs/benchmarks.md, and then the method's details.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    """One line of the report. `met` is None for a figure that has no target."""

    work: str
    measured: str
    target: str = ""
    met: bool | None = None


def best_seconds(*calls: Callable[[], object], budget_seconds: float = 2.0) -> list[float]:
    """The best warm time of each call. They take turns, so that a busy spell hits them alike."""
    for call in calls:
        call()
    best = [float("inf")] * len(calls)
    deadline = time.perf_counter() + budget_seconds
    rounds = 0
    while rounds < 2 or time.perf_counter() < deadline:
        for index, call in enumerate(calls):
            started = time.perf_counter()
            call()
            best[index] = min(best[index], time.perf_counter() - started)
        rounds += 1
    return best


def duration(seconds: float) -> str:
    if seconds < 1e-3:
        return f"{seconds * 1e6:.3g} µs"
    return f"{seconds * 1e3:.3g} ms" if seconds < 1 else f"{seconds:.3g} s"
