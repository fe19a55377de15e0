"""How our loops are compiled: cached on disk, and run without the GIL."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])

# No kernel is passed as a value, so the C wrapper that numba would also compile is never called.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function, *, fastmath: set[str] | None = None) -> Function:
    """Compile with IEEE arithmetic, so that a division by zero gives an infinity and not an exception.

    `fastmath` names the liberties that the compiler may take with rounding.
    """
    options: dict[str, Any] = _OPTIONS | {"fastmath": fastmath or False}
    try:
        return cast(Function, njit(cache=True, **options)(function))
    except RuntimeError:
        # numba found no folder to cache in, as on a read-only file system. Each process then compiles its own.
        return cast(Function, njit(**options)(function))


def subroutine(function: Function, *, fastmath: set[str] | None = None, inline: bool = False) -> Function:
    """A part of a kernel, which Python must never call. It needs no wrapper and no cache, so it compiles sooner."""
    options: dict[str, Any] = _OPTIONS | {
        "fastmath": fastmath or False,
        "no_cpython_wrapper": True,
        "forceinline": inline,
    }
    return cast(Function, njit(**options)(function))
