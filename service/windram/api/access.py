"""Decides who may call what, before any body is read."""

import ipaddress
from functools import lru_cache
from urllib.parse import urlsplit

from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Receive, Scope, Send

from windram.api.keyring import Keyring
from windram.errors import ForbiddenError, UnauthorizedError
from windram.store.keys import NO_KEY, Rights

SESSION_COOKIE = "windram_key"
OPEN_PATHS = frozenset({"/", "/health", "/health/live", "/docs", "/openapi.json"})
_OPEN_FOLDERS = ("/static/", "/static-offline-docs/")
_READING = ("GET", "HEAD")
_EVERY_RIGHT = Rights(NO_KEY)


@lru_cache(maxsize=256)
def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


class AccessControl:
    """Puts the caller's `Rights` in the request's state, or raises."""

    def __init__(self, app: ASGIApp, keyring: Keyring, cors_origins: list[str]) -> None:
        self._app = app
        self._keyring = keyring
        self._cors_origins = cors_origins

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http":
            await self._admit(HTTPConnection(scope))
        await self._app(scope, receive, send)

    async def _admit(self, request: HTTPConnection) -> None:
        method, path = request.scope["method"], _path_within_service(request.scope)
        if not await self._keyring.is_locked():
            _require_local(request)
            self._require_known_origin(request)
            request.state.rights = _EVERY_RIGHT
        elif path == "/session" and method not in _READING:
            self._require_known_origin(request)
        elif path not in OPEN_PATHS and not path.startswith(_OPEN_FOLDERS):
            rights = request.state.rights = await self._keyring.rights_of(self._secret_of(request))
            if path.startswith("/fleets/") and (fleet := path.split("/")[2]):
                rights.require_fleet(fleet)
                if method not in _READING:
                    rights.require_write()

    def _secret_of(self, request: HTTPConnection) -> str:
        scheme, _, secret = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() == "bearer":
            return secret.strip()
        if SESSION_COOKIE in request.cookies:
            # A browser adds the cookie to what other pages on this host send, too.
            self._require_known_origin(request)
            return request.cookies[SESSION_COOKIE]
        raise UnauthorizedError("key_required", "Send a key in the header `Authorization: Bearer KEY`.")

    def _require_known_origin(self, request: HTTPConnection) -> None:
        origin = request.headers.get("origin")
        if origin is None or origin in self._cors_origins:
            return
        if origin.partition("://")[2].lower() != request.headers.get("host", "").lower():
            raise ForbiddenError(
                "foreign_origin", "A page of another origin may not call windram. List it in WINDRAM_CORS_ORIGINS."
            )


def _path_within_service(scope: Scope) -> str:
    """As the router reads it, wherever a proxy has mounted the service. The two must never differ."""
    path: str = scope["path"]
    root = scope.get("root_path", "")
    return path.removeprefix(root) if f"{path}/".startswith(f"{root}/") else path


def _require_local(request: HTTPConnection) -> None:
    """A foreign Host on loopback is a page that pointed its own name at this machine, or a proxy."""
    if not _names_loopback(request.headers.get("host", "")):
        raise ForbiddenError(
            "foreign_host", "With no key, windram answers only as localhost. Create one with `windram keys create`."
        )
    if request.client and _is_remote_address(request.client.host):
        raise ForbiddenError(
            "loopback_only", "With no key, windram answers only this machine. Create one with `windram keys create`."
        )


@lru_cache(maxsize=256)
def _names_loopback(host_header: str) -> bool:
    try:
        return "@" not in host_header and is_loopback(urlsplit(f"//{host_header}").hostname or "")
    except ValueError:
        return False


def _is_remote_address(client: str) -> bool:
    # A client inside the process has a name in place of an address.
    return not client.isalpha() and not is_loopback(client)
