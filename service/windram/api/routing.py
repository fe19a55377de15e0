"""The router that every route family uses."""

from collections.abc import Callable, Coroutine
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.exceptions import RequestValidationError
from fastapi.routing import APIRoute

from windram.api.json_body import JsonRequest, parse_json
from windram.errors import LimitError
from windram.model import LONG_LIST
from windram.schemas.records import MAX_RECORDS_IN_A_BATCH

LARGE_BODY_BYTES = 2**18
LARGE_BODIES_AT_ONCE = 2


class _Route(APIRoute):
    """Holds a JSON body to the limits, and its `from_fleet` to the fleets of the caller's key."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()
        if self.body_field is None:
            return handle
        limit_factor = getattr(self.body_field.field_info.annotation, "body_limit_factor", 1)

        async def handle_json(request: Request) -> Response:
            request = JsonRequest(request.scope, request.receive)
            body = await request.read_within_limit(limit_factor)
            if len(body) < LARGE_BODY_BYTES:
                request.document = _permitted(request, parse_json(body))
                return await handle(request)
            # In turn, to bound memory; and in a thread, since FastAPI would validate in the loop that serves everyone.
            async with request.app.state.large_bodies:
                request.document = await run_in_threadpool(self._validated, request, body)
                return await handle(request)

        return handle_json

    def _validated(self, request: Request, body: bytes) -> Any:
        document = _permitted(request, parse_json(body))
        if not isinstance(document, list) or not document:
            return self._validated_part(document, document)
        if len(document) > MAX_RECORDS_IN_A_BATCH:
            raise LimitError(
                f"A batch may hold {MAX_RECORDS_IN_A_BATCH:,} records. Send it in parts, or import a file."
            )
        # A batch goes a slice at a time, so that its errors stay few.
        return [
            record
            for first in range(0, len(document), LONG_LIST)
            for record in self._validated_part(document, document[first : first + LONG_LIST], first).root
        ]

    def _validated_part(self, document: Any, part: Any, first: int = 0) -> Any:
        assert self.body_field is not None
        value, errors = self.body_field.validate(part, loc=("body",))
        if errors:
            for error in errors if first else ():
                source, index, *rest = error["loc"]
                error["loc"] = (source, first + index, *rest)
            raise RequestValidationError(errors, body=document)
        return value


def _permitted(request: Request, document: Any) -> Any:
    match document:
        case {"from_fleet": {"fleet": str(fleet)}}:
            request.state.rights.require_fleet(fleet)
    return document


def family_router(tag: str, prefix: str = "") -> APIRouter:
    """A route's function name is its operation id, and its docstring's first sentence its summary."""
    return APIRouter(
        prefix=prefix, tags=[tag], route_class=_Route, generate_unique_id_function=lambda route: route.name
    )
