"""What the server does with a request that never reaches the app."""

from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from windram.api.problems import problem_response
from windram.schemas.problems import Problem
from windram.settings import MEBIBYTE

MAX_HEAD_BYTES = MEBIBYTE
_UNREADABLE = problem_response(
    Problem.of(400, "bad_request", "This is not valid HTTP, or its URL is over 64 KiB, or its headers over 1 MiB."),
    {"connection": "close"},
)


class HttpProtocol(HttpToolsProtocol):
    """uvicorn's own refuses in plain text, and takes headers without end."""

    _head_bytes: int | None = None

    def on_message_begin(self) -> None:
        self._head_bytes = 0
        super().on_message_begin()

    def on_headers_complete(self) -> None:
        self._head_bytes = None
        super().on_headers_complete()

    def data_received(self, data: bytes) -> None:
        super().data_received(data)
        if self._head_bytes is not None and not self.transport.is_closing():
            self._head_bytes += len(data)
            if self._head_bytes > MAX_HEAD_BYTES:
                self.send_400_response("")

    def send_400_response(self, msg: str) -> None:
        headers = b"".join(b"%s: %s\r\n" % header for header in _UNREADABLE.raw_headers)
        self.transport.write(b"HTTP/1.1 400 Bad Request\r\n%s\r\n%s" % (headers, _UNREADABLE.body))
        self.transport.close()
