"""One attempt to post one message, signed as Standard Webhooks."""

import asyncio
import ssl
from datetime import UTC, datetime
from functools import cache

import httpx
from pydantic_core import to_json
from standardwebhooks import Webhook

from windram import __version__
from windram.store.webhooks import Attempt, DueMessage

ANSWER_WITHIN_SECONDS = 10.0


def post_message(message: DueMessage) -> Attempt:
    try:
        status = asyncio.run(_status_of(_signed_request(message)))
    except TimeoutError:
        return Attempt(error="timeout")
    except (httpx.TransportError, httpx.InvalidURL, OSError, UnicodeError):
        # Not the error's own text, which may quote the reply.
        return Attempt(error="connection_failed")
    return Attempt(status, None if httpx.codes.is_success(status) else "unsuccessful_status")


def _signed_request(message: DueMessage) -> httpx.Request:
    body = to_json({"type": message.event, "timestamp": message.created_at, "data": message.data}).decode()
    now = datetime.now(UTC)
    headers = {
        "content-type": "application/json",
        "user-agent": f"windram/{__version__}",
        "webhook-id": message.id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": Webhook(message.secret).sign(message.id, now, body),
    }
    return httpx.Request("POST", message.url, headers=headers, content=body)


async def _status_of(request: httpx.Request) -> int:
    """Async for the sake of one deadline over the whole exchange, which a reply that trickles cannot stretch."""
    # A bare transport follows no redirect, takes no proxy from the environment and logs no URL.
    async with asyncio.timeout(ANSWER_WITHIN_SECONDS), httpx.AsyncHTTPTransport(verify=_trusted_roots()) as transport:
        response = await transport.handle_async_request(request)
        await response.aclose()
        return response.status_code


@cache
def _trusted_roots() -> ssl.SSLContext:
    """The machine's own, or those of SSL_CERT_FILE, so that a plant's private authority can be added."""
    return ssl.create_default_context()
