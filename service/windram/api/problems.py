"""Turns every refusal and fault into a problem document."""

import logging
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from windram.errors import WindramError
from windram.schemas.problems import FieldError, Problem

PROBLEM_JSON = "application/problem+json"
RETRY_AFTER_SECONDS = 5
MAX_FIELD_ERRORS = 20

log = logging.getLogger(__name__)


def problem_response(problem: Problem, headers: Mapping[str, str] | None = None) -> Response:
    response = Response(problem.model_dump_json(), problem.status, headers, PROBLEM_JSON)
    if problem.status in (HTTPStatus.TOO_MANY_REQUESTS, HTTPStatus.SERVICE_UNAVAILABLE):
        response.headers["Retry-After"] = str(RETRY_AFTER_SECONDS)
    if problem.status == HTTPStatus.UNAUTHORIZED:
        response.headers["WWW-Authenticate"] = "Bearer"
    return response


def answer_with_problems(app: FastAPI) -> None:
    @app.exception_handler(WindramError)
    async def refusal(_request: Request, error: WindramError) -> Response:
        return problem_response(Problem.from_error(error))

    @app.exception_handler(RequestValidationError)
    async def invalid_request(_request: Request, error: RequestValidationError) -> Response:
        return problem_response(_validation_problem(error))

    @app.exception_handler(HTTPException)
    async def http_error(_request: Request, error: HTTPException) -> Response:
        code = HTTPStatus(error.status_code).name.lower()
        return problem_response(Problem.of(error.status_code, code, error.detail), error.headers)


def _validation_problem(error: RequestValidationError) -> Problem:
    found = error.errors()
    errors = [
        FieldError(pointer=_pointer(entry, error.body), detail=entry["msg"].removeprefix("Value error, "))
        for entry in found[:MAX_FIELD_ERRORS]
    ]
    detail = f"{errors[0].pointer or 'The request'}: {errors[0].detail}"
    if len(found) > 1:
        detail += f" (and {len(found) - 1} more)"
    return Problem.of(422, "invalid_request", detail, errors)


def _pointer(entry: Mapping[str, Any], body: object) -> str:
    source, *path = entry["loc"]
    if source == "body":
        path = _steps_in(body, path, missing=entry["type"] == "missing")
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
