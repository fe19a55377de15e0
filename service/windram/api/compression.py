"""Sends large answers as gzip to the clients that take it."""

import re

from starlette.datastructures import Headers
from starlette.middleware.gzip import GZipMiddleware
from starlette.types import ASGIApp, Receive, Scope, Send

SMALLEST_COMPRESSED_BYTES = 1000
_DECLINED = re.compile(r"gzip\s*;\s*q=0(\.0*)?\s*(,|$)", re.IGNORECASE)


class Compression(GZipMiddleware):
    def __init__(self, app: ASGIApp) -> None:
        # The fastest level: tables repeat themselves so much that more effort gains little.
        super().__init__(app, minimum_size=SMALLEST_COMPRESSED_BYTES, compresslevel=1)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        # Starlette looks for the word alone, and would take `gzip;q=0` for a yes.
        declined = scope["type"] == "http" and _DECLINED.search(Headers(scope=scope).get("accept-encoding", ""))
        await (self.app if declined else super().__call__)(scope, receive, send)
