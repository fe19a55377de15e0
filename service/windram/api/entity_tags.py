"""Gives each answer to a GET an `ETag`, and answers 304 to a client that holds it already."""

import hashlib
import re
from http import HTTPStatus

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_QUOTED = re.compile(r'"[^"]*"')


class EntityTags:
    """The tag is a digest of the body, so it cannot go stale, even where an answer depends on the clock.

    A streamed answer, or one that has a tag of its own, passes as it is.
    """

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["method"] != "GET":
            return await self._app(scope, receive, send)
        start: Message | None = None

        async def send_tagged(message: Message) -> None:
            nonlocal start
            if message["type"] == "http.response.start" and _takes_a_tag(message):
                start = message
                return
            if start is not None:
                if message["type"] == "http.response.body" and not message.get("more_body"):
                    _tag(start, message, ",".join(Headers(scope=scope).getlist("if-none-match")))
                await send(start)
                start = None
            await send(message)

        return await self._app(scope, receive, send_tagged)


def _takes_a_tag(start: Message) -> bool:
    headers = Headers(raw=start["headers"])
    return (
        start["status"] == HTTPStatus.OK
        and "etag" not in headers
        and "no-store" not in headers.get("cache-control", "")
    )


def _tag(start: Message, body: Message, tags_held: str) -> None:
    headers = MutableHeaders(scope=start)
    tag = f'"{hashlib.sha256(body.get("body", b"")).hexdigest()[:32]}"'
    # Weak, since it stands for the compressed answer too.
    headers["ETag"] = f"W/{tag}"
    headers.setdefault("Cache-Control", "private, no-cache")
    if tags_held.strip() == "*" or tag in _QUOTED.findall(tags_held):
        start["status"], body["body"] = HTTPStatus.NOT_MODIFIED.value, b""
        del headers["Content-Length"], headers["Content-Type"]
