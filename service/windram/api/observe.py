"""Gives each request an id, a log line and a place in the metrics."""

import logging
import re
import secrets
import time

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from windram.api.metrics import Metrics
from windram.logs import request_id

_USABLE_ID = re.compile(r"[A-Za-z0-9._-]{1,100}")

log = logging.getLogger("windram.request")


class Observe:
    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app = app
        self._metrics = metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        given = Headers(scope=scope).get("x-request-id", "")
        this_id = given if _USABLE_ID.fullmatch(given) else secrets.token_hex(8)
        # 499 is the custom for a client that left before the answer.
        status, started = 499, time.perf_counter()

        async def send_marked(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                marks = [(b"x-request-id", this_id.encode()), (b"x-content-type-options", b"nosniff")]
                message["headers"] = [*message.get("headers", ()), *marks]
            await send(message)

        token = request_id.set(this_id)
        try:
            return await self._app(scope, receive, send_marked)
        finally:
            self._record(scope, status, time.perf_counter() - started)
            request_id.reset(token)

    def _record(self, scope: Scope, status: int, seconds: float) -> None:
        operation = getattr(scope.get("route"), "name", "none")
        self._metrics.request_seconds.labels(operation, status).observe(seconds)
        # No query and no headers: either may hold a secret.
        fields = {"method": scope["method"], "path": scope["path"], "status": status, "ms": round(seconds * 1e3, 2)}
        if rights := scope.get("state", {}).get("rights"):
            fields["key_id"] = rights.key_id or None
        probed = operation in ("check_ready", "check_live")
        log.log(logging.DEBUG if probed else logging.INFO, "request", extra=fields)
