"""Turns a Python call's keyword arguments into a route's request, and its faults into the route's refusal."""

import inspect
import math
import sys
import textwrap
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np
import polars as pl
from pydantic import BaseModel, ValidationError

from windram.errors import InvalidInputError, WindramError
from windram.schemas.problems import Problem
from windram.schemas.validation import validation_problem

Request = TypeVar("Request", bound=BaseModel)
Function = TypeVar("Function", bound=Callable[..., Any])

_PLAIN = (float, int, str, bool, type(None))


def request_from(request_type: type[Request], fields: Mapping[str, Any]) -> Request:
    """Check the arguments as the route checks its JSON."""
    body = plain(fields)
    try:
        return request_type.model_validate(body)
    except ValidationError as error:
        problem = validation_problem([fault | {"loc": ("body", *fault["loc"])} for fault in error.errors()], body)
        raise InvalidInputError(problem.code, problem.detail, pointer=problem.errors[0].pointer) from None


@contextmanager
def refusals(file_name: str | None = None) -> Iterator[None]:
    """Gives an overflow the code and message that a route gives it, and notes on any refusal its code and its file."""
    try:
        yield
    except WindramError as error:
        error.add_note(f"[{error.code}]" + (f" in {file_name!r}" if file_name else ""))
        raise
    except (OverflowError, ValidationError) as error:
        problem = Problem.from_exception(error)
        if problem.status != InvalidInputError.status:
            raise
        raise InvalidInputError(problem.code, problem.detail) from None


def plain(value: Any) -> Any:
    """Arrays and columns as lists, and a data frame as a list of rows without their empty cells."""
    if type(value) in _PLAIN:
        return value
    if isinstance(value, Mapping):
        return {plain(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [item if type(item) in _PLAIN else plain(item) for item in value]
    if isinstance(value, pl.Series):
        return value.to_list()
    if isinstance(value, pl.DataFrame):
        return [_filled_cells(row) for row in value.to_dicts()]
    if is_pandas(value, "DataFrame"):
        return [_filled_cells(row) for row in value.astype(object).where(value.notna(), None).to_dict("records")]
    if is_pandas(value, "Series") or is_pandas(value, "Index"):
        return plain(value.tolist())
    if isinstance(value, np.ndarray | np.generic):
        return _numpy_values(value)
    return value


def is_pandas(value: object, class_name: str) -> bool:
    """windram does not need pandas: whoever holds one of its objects has imported it."""
    return "pandas" in sys.modules and isinstance(value, getattr(sys.modules["pandas"], class_name))


def takes_fields_of(request_type: type[BaseModel], *, without: tuple[str, ...] = ()) -> Callable[[Function], Function]:
    """Lists a request's fields in the signature and help of a function that takes them as `**fields`."""

    def describe(function: Function) -> Function:
        signature = inspect.signature(function)
        parameters = [one for one in signature.parameters.values() if one.kind is not one.VAR_KEYWORD]
        lines = []
        for name, field in request_type.model_fields.items():
            if name not in without and name not in signature.parameters:
                default = (
                    inspect.Parameter.empty if field.is_required() else field.get_default(call_default_factory=True)
                )
                parameters.append(inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default))
                lines.append(textwrap.fill(f"{name}: {field.description}", 100, subsequent_indent="    "))
        function.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
        function.__doc__ = "\n".join([inspect.cleandoc(function.__doc__ or ""), "", *lines])
        return function

    return describe


def _numpy_values(values: np.ndarray[Any, Any] | np.generic) -> Any:
    # numpy gives nanoseconds as bare integers, which would pass for ages in the caller's `time_unit`.
    if values.dtype.kind in "mM":
        return values.astype(f"{values.dtype.kind}8[us]").tolist()
    return plain(values.tolist()) if values.dtype.kind == "O" else values.tolist()


def _filled_cells(row: Mapping[Any, Any]) -> dict[str, Any]:
    cells = {str(name): plain(cell) for name, cell in row.items()}
    return {name: cell for name, cell in cells.items() if not (cell is None or _is_nan(cell))}


def _is_nan(cell: object) -> bool:
    return isinstance(cell, float) and math.isnan(cell)
