"""Compiled kernels register a tiny call here, and each process runs them once it has started.

A request that comes sooner compiles just the kernels that it needs.
"""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

HEAD_START_SECONDS = 1.0

_CALLS: list[Callable[[], None]] = []


def at_start(call: Callable[[], None]) -> Callable[[], None]:
    _CALLS.append(call)
    return call


def warm_up(*, after_others: bool = False) -> None:
    """Compile, or load from the cache, every kernel imported so far.

    Processes that start together share the work: each compiles what no other is compiling, then loads the rest.
    With `after_others`, this one gives them a head start at each kernel, and so mostly only loads.
    """
    if after_others:
        for call in _CALLS:
            time.sleep(HEAD_START_SECONDS)
            with _turn_at(call, wait=True):
                call()
        return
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
