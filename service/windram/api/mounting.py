"""Serves the app under a path, such as `/windram`, whether or not the proxy in front strips that path."""

from starlette.responses import RedirectResponse
from starlette.types import ASGIApp, Receive, Scope, Send


class MountedAt:
    """Inside it, as ASGI asks, `root_path` is the prefix and `path` starts with it."""

    def __init__(self, app: ASGIApp, root_path: str) -> None:
        self._app = app
        self._root_path = root_path

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if self._root_path and scope["type"] == "http":
            if scope["path"] == self._root_path:
                # The page's links are relative, and need the slash.
                return await RedirectResponse(f"{self._root_path}/")(scope, receive, send)
            scope["root_path"] = self._root_path
            if not f"{scope['path']}/".startswith(f"{self._root_path}/"):
                scope["path"] = self._root_path + scope["path"]
                scope["raw_path"] = self._root_path.encode() + scope["raw_path"]
        return await self._app(scope, receive, send)
