"""How our loops are compiled: cached on disk, and run without the GIL."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile with IEEE arithmetic: a division by zero gives an infinity, not an exception."""
    return cast(Function, njit(cache=True, nogil=True, error_model="numpy")(function))
