"""Adds to FastAPI's description what the middleware does: keys and problem documents."""

from typing import Any

from fastapi import FastAPI

from windram.api.access import OPEN_PATHS
from windram.api.problems import PROBLEM_JSON
from windram.schemas.problems import Problem

DESCRIPTION = """\
Turns a wind fleet's logs into reliability figures and a maintenance plan.

A quantity has its unit in its name, or is in the request's `time_unit`. Money is in any one currency.
A route that starts a job answers 202: poll its `Location`, or send `Prefer: wait=30`.
Errors are RFC 9457 problem documents with a stable `code`."""

_REFUSALS = {
    "400": "The request cannot be read.",
    "401": "The key is missing, unknown or revoked.",
    "403": "The key, host or origin may not do this.",
    "404": "Something that the request names does not exist.",
    "409": "The request conflicts with what is stored.",
    "413": "The body is too large.",
    "415": "The body is not of a type that this route reads.",
    "422": "The input is invalid, past a limit, or has no trustworthy answer.",
    "429": "The job queue is full; see `Retry-After`.",
    "503": "The service is starting or cannot reach its database; see `Retry-After`.",
}


def complete_openapi(app: FastAPI) -> None:
    generate = app.openapi

    def completed() -> dict[str, Any]:
        document = generate()
        if "security" not in document:
            _add_problems(document)
            _add_keys(document)
        return document

    app.openapi = completed  # type: ignore[method-assign]


def _add_problems(document: dict[str, Any]) -> None:
    schemas = document["components"]["schemas"]
    del schemas["HTTPValidationError"], schemas["ValidationError"]
    problem = {PROBLEM_JSON: {"schema": {"$ref": f"#/components/schemas/{Problem.__name__}"}}}
    document["components"]["responses"] = {
        f"Problem{status}": {"description": text, "content": problem} for status, text in _REFUSALS.items()
    }
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            for status in _refusals_of(path, method, operation):
                operation["responses"][status] = {"$ref": f"#/components/responses/Problem{status}"}


def _refusals_of(path: str, method: str, operation: dict[str, Any]) -> list[str]:
    statuses = {"400", "403", "503"}
    if path not in OPEN_PATHS:
        statuses |= {"401", "404", "409", "422"}
    if "requestBody" in operation:
        statuses |= {"413", "415"}
    if method == "post" and "202" in operation["responses"]:
        statuses.add("429")
    return sorted(statuses)


def _add_keys(document: dict[str, Any]) -> None:
    description = "Needed once the service has a key. `windram keys create` makes one."
    document["components"]["securitySchemes"] = {
        "key": {"type": "http", "scheme": "bearer", "description": description}
    }
    document["security"] = [{"key": []}, {}]
    for path in OPEN_PATHS & document["paths"].keys():
        document["paths"][path]["get"]["security"] = []
