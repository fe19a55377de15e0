"""Compiled kernels register a tiny call here, and each process runs them at start, so that no request compiles."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

_CALLS: list[Callable[[], None]] = []


def at_start(call: Callable[[], None]) -> Callable[[], None]:
    _CALLS.append(call)
    return call


def warm_up() -> None:
    """Compile, or load from the cache, every kernel imported so far.

    Processes that start together share the work: each compiles what no other is compiling, then loads the rest.
    """
    taken_by_others = []
    for call in _CALLS:
        with _turn_at(call, wait=False) as free:
            if free:
                call()
            else:
                taken_by_others.append(call)
    for call in taken_by_others:
        with _turn_at(call, wait=True):
            call()


@contextmanager
def _turn_at(call: Callable[[], None], *, wait: bool) -> Iterator[bool]:
    """Locks the call's source file, which needs no right to write. Where that cannot be done, each compiles its own."""
    free = True
    with ExitStack() as held:
        if sys.platform != "win32":
            import fcntl

            try:
                source = held.enter_context(open(call.__code__.co_filename, "rb"))  # noqa: PTH123
                fcntl.flock(source, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
            except OSError as error:
                free = not isinstance(error, BlockingIOError)
        yield free
