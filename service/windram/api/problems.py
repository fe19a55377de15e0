"""Turns every refusal and fault into a problem document."""

import logging
from collections.abc import Mapping
from http import HTTPStatus

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from windram.api.metrics import Metrics
from windram.schemas.problems import Problem
from windram.schemas.validation import validation_problem
from windram.store.outages import driver_message, outage_of

PROBLEM_JSON = "application/problem+json"
RETRY_AFTER_SECONDS = 5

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

    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app = app
        self._metrics = metrics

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
            await problem_response(self._problem_of(error))(scope, receive, send)

    def _problem_of(self, error: Exception) -> Problem:
        if outage := outage_of(error):
            self._metrics.database_errors.labels(outage.code).inc()
            log.warning("the database cannot serve: %s", driver_message(error), extra={"code": outage.code})
            return Problem.of(503, "database_unavailable", f"{outage.cause} Send this again shortly.")
        problem = Problem.from_exception(error)
        if problem.code == "internal_error":
            log.error("request failed", exc_info=error)
        return problem


def answer_with_problems(app: FastAPI) -> None:
    """For the errors that FastAPI would otherwise answer in its own form."""

    @app.exception_handler(RequestValidationError)
    async def invalid_request(_request: Request, error: RequestValidationError) -> Response:
        return problem_response(validation_problem(error.errors(), error.body))

    @app.exception_handler(HTTPException)
    async def http_error(_request: Request, error: HTTPException) -> Response:
        code = HTTPStatus(error.status_code).name.lower()
        detail = "There is no such route; /docs lists them." if code == "not_found" else error.detail
        return problem_response(Problem.of(error.status_code, code, detail), error.headers)
