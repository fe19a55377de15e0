"""A bare keep-alive HTTP client, since httpx costs more a request than the routes that it would measure."""

import asyncio
import re
import time


def raw_request(method: str, path: str, body: bytes = b"") -> bytes:
    head = f"{method} {path} HTTP/1.1\r\nHost: 127.0.0.1\r\n"
    if body:
        head += f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\n"
    return f"{head}\r\n".encode() + body


def latencies_seconds(port: int, request: bytes, *, connections: int, seconds: float) -> list[float]:
    """Each connection sends the request again as soon as it is answered. Any answer but 200 is an error."""
    latencies: list[float] = []

    async def keep_sending() -> None:
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        deadline = time.perf_counter() + seconds
        while (sent := time.perf_counter()) < deadline:
            writer.write(request)
            head = await reader.readuntil(b"\r\n\r\n")
            body = await reader.readexactly(int(re.findall(rb"content-length: (\d+)", head)[0]))
            if not head.startswith(b"HTTP/1.1 200"):
                raise RuntimeError(head + body)
            latencies.append(time.perf_counter() - sent)
        writer.close()

    async def all_connections() -> None:
        await asyncio.gather(*(keep_sending() for _ in range(connections)))

    asyncio.run(all_connections())
    return latencies
