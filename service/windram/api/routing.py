"""The router that every route family uses."""

from collections.abc import Callable, Coroutine
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.routing import APIRoute

from windram.api.json_body import JsonRequest


class _Route(APIRoute):
    """Holds a JSON body to the limits, and its `from_fleet` to the fleets of the caller's key."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()
        if self.body_field is None:
            return handle

        async def handle_json(request: Request) -> Response:
            request = JsonRequest(request.scope, request.receive)
            match await request.load():
                case {"from_fleet": {"fleet": str(fleet)}}:
                    request.state.rights.require_fleet(fleet)
            return await handle(request)

        return handle_json


def family_router(tag: str, prefix: str = "") -> APIRouter:
    """A route's function name is its operation id, and its docstring its description."""
    return APIRouter(
        prefix=prefix, tags=[tag], route_class=_Route, generate_unique_id_function=lambda route: route.name
    )
