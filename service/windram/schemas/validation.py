"""Words pydantic's errors as one refusal that points at the fields at fault."""

from collections.abc import Mapping, Sequence
from typing import Any

from windram.schemas.problems import FieldError, Problem

MAX_FIELD_ERRORS = 20


def validation_problem(faults: Sequence[Mapping[str, Any]], body: object) -> Problem:
    """Each fault's `loc` begins with where its value came from: `body`, or else `query`, `path` or `header`."""
    errors = [
        FieldError(pointer=_pointer(fault, body), detail=fault["msg"].removeprefix("Value error, "))
        for fault in faults[:MAX_FIELD_ERRORS]
    ]
    detail = f"{errors[0].pointer or 'The request'}: {errors[0].detail}"
    if len(faults) > 1:
        detail += f" (and {len(faults) - 1} more)"
    return Problem.of(422, "invalid_request", detail, errors)


def _pointer(fault: Mapping[str, Any], body: object) -> str:
    source, *path = fault["loc"]
    if source == "body":
        path = _steps_in(body, path, missing=fault["type"] == "missing")
    return "".join("/" + str(step).replace("~", "~0").replace("/", "~1") for step in path)


def _steps_in(value: Any, path: Sequence[str | int], *, missing: bool) -> list[str | int]:
    """pydantic's path also names the branches of unions, which are not in the document."""
    steps = []
    for index, step in enumerate(path):
        in_list = isinstance(value, list) and isinstance(step, int) and step < len(value)
        if in_list or (isinstance(value, dict) and step in value):
            steps.append(step)
            value = value[step]
        elif missing and index == len(path) - 1:
            steps.append(step)
    return steps
