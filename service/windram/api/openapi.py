"""Adds to FastAPI's description summaries for a reader, and what the middleware does: keys and problem documents."""

import re
from typing import Any

from fastapi import FastAPI

from windram.api.access import OPEN_PATHS
from windram.api.problems import PROBLEM_JSON
from windram.schemas.problems import FieldError, Problem

DESCRIPTION = """\
Turns a wind fleet's logs into reliability figures and a maintenance plan.

A quantity has its unit in its name, or is in the request's `time_unit`. Money is in any one currency.
A route that starts a job answers 202: poll its `Location`, or send `Prefer: wait=30`.
Errors are RFC 9457 problem documents with a stable `code`."""

# For each status: what it means, and one refusal of that kind.
_REFUSALS = {
    "400": ("The request cannot be read.", "bad_request", "This is not valid HTTP."),
    "401": ("The key is missing, unknown or revoked.", "invalid_key", "This key is unknown or revoked."),
    "403": (
        "The key, host or origin may not do this.",
        "fleet_forbidden",
        "This key does not cover the fleet 'north'.",
    ),
    "404": (
        "Something that the request names does not exist.",
        "fleet_not_found",
        "There is no fleet 'north'. Create it with `PUT /fleets/north`.",
    ),
    "409": (
        "The request conflicts with what is stored.",
        "work_item_done",
        "A replacement of this part is on record, so the job is done.",
    ),
    "413": ("The body is too large.", "body_too_large", "The body is larger than 32 MiB."),
    "415": ("The body is not of a type that this route reads.", "json_required", "Send it as application/json."),
    "422": (
        "The input is invalid, past a limit, or has no trustworthy answer.",
        "invalid_request",
        "/start: write the time as RFC 3339, such as 2024-03-01T00:00:00Z",
    ),
    "429": (
        "The job queue is full; see `Retry-After`.",
        "queue_full",
        "100 jobs are queued or running. Send this again later, or cancel one.",
    ),
    "503": (
        "The service is starting, or its database cannot serve just now; see `Retry-After`.",
        "database_unavailable",
        "The database is unreachable or busy. Send this again shortly.",
    ),
}


def complete_openapi(app: FastAPI) -> None:
    generate = app.openapi

    def completed() -> dict[str, Any]:
        document = generate()
        if "security" not in document:
            _add_summaries(document)
            _add_problems(document)
            _add_keys(document)
        return document

    app.openapi = completed  # type: ignore[method-assign]


def _add_summaries(document: dict[str, Any]) -> None:
    """The first sentence of a route's docstring, where FastAPI would show the name of its function."""
    for operations in document["paths"].values():
        for operation in operations.values():
            if description := operation.get("description"):
                first, *rest = re.split(r"\.\s+", description, maxsplit=1)
                operation["summary"] = " ".join(first.removesuffix(".").replace("`", "").split())
                operation["description"] = rest[0] if rest else description


def _add_problems(document: dict[str, Any]) -> None:
    schemas = document["components"]["schemas"]
    del schemas["HTTPValidationError"], schemas["ValidationError"]
    document["components"]["responses"] = {f"Problem{status}": _refusal(status) for status in _REFUSALS}
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            for status in _refusals_of(path, method, operation):
                operation["responses"][status] = {"$ref": f"#/components/responses/Problem{status}"}


def _refusal(status: str) -> dict[str, Any]:
    meaning, code, detail = _REFUSALS[status]
    pointer, _, fault = detail.partition(": ")
    errors = [FieldError(pointer=pointer, detail=fault)] if pointer.startswith("/") else []
    example = Problem.of(int(status), code, detail, errors).model_dump(mode="json", exclude_none=True)
    schema = {"$ref": f"#/components/schemas/{Problem.__name__}"}
    return {"description": meaning, "content": {PROBLEM_JSON: {"schema": schema, "example": example}}}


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
