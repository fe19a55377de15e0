"""Compiled kernels register a tiny call here, and each process runs them at start, so that no request compiles."""

from collections.abc import Callable

_CALLS: list[Callable[[], None]] = []


def at_start(call: Callable[[], None]) -> Callable[[], None]:
    _CALLS.append(call)
    return call


def warm_up() -> None:
    """Compile, or load from the cache, every kernel imported so far."""
    for call in _CALLS:
        call()
