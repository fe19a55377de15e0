"""Turns every refusal and fault into a problem document."""

import logging
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from windram.schemas.problems import FieldError, Problem
from windram.store.database import is_outage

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


class ProblemBoundary:
    """Answers whatever is raised inside it, by middleware too."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answering = False

        async def send_noted(message: Message) -> None:
            nonlocal answering
            answering = True
            await send(message)

        try:
            await self._app(scope, receive, send_noted)
        except ClientDisconnect:
            pass
        except Exception as error:
            # Breaking off is the only way left to show that a streamed answer is not whole.
            if answering or scope["type"] != "http":
                raise
            await problem_response(_problem_of(error))(scope, receive, send)


def _problem_of(error: Exception) -> Problem:
    if is_outage(error):
        return Problem.of(503, "database_unavailable", "The database is unreachable or busy. Send this again shortly.")
    problem = Problem.from_exception(error)
    if problem.code == "internal_error":
        log.error("request failed", exc_info=error)
    return problem


def answer_with_problems(app: FastAPI) -> None:
    """For the errors that FastAPI would otherwise answer in its own form."""

    @app.exception_handler(RequestValidationError)
    async def invalid_request(_request: Request, error: RequestValidationError) -> Response:
        return problem_response(_validation_problem(error))

    @app.exception_handler(HTTPException)
    async def http_error(_request: Request, error: HTTPException) -> Response:
        code = HTTPStatus(error.status_code).name.lower()
        detail = "There is no such route; /docs lists them." if code == "not_found" else error.detail
        return problem_response(Problem.of(error.status_code, code, detail), error.headers)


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
