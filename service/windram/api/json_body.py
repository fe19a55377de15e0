"""Reads a JSON body within the limits."""

from typing import Any

from fastapi import Request
from pydantic_core import from_json

from windram.errors import InvalidInputError, LimitError, TooLargeError, UnsupportedMediaError
from windram.settings import MEBIBYTE

MAX_CONTAINERS = 1_000_000


class JsonRequest(Request):
    """After `load`, FastAPI finds the body and its document ready, so what was checked is what gets validated."""

    async def load(self) -> Any:
        self._body = await self._read_within(self.app.state.settings.max_body_mib)
        if not self._body:
            return None
        media_type = self.headers.get("content-type", "").partition(";")[0].strip().lower()
        if media_type != "application/json" and not media_type.endswith("+json"):
            raise UnsupportedMediaError("json_required", "Send JSON, with the header `Content-Type: application/json`.")
        self._json = _parse(self._body)
        return self._json

    async def _read_within(self, limit_mib: int) -> bytes:
        declared = self.headers.get("content-length", "")
        pieces, size = [], 0
        if not (declared.isdecimal() and int(declared) > limit_mib * MEBIBYTE):
            async for piece in self.stream():
                pieces.append(piece)
                size += len(piece)
                if size > limit_mib * MEBIBYTE:
                    break
            else:
                return b"".join(pieces)
        raise TooLargeError(
            "body_too_large", f"A JSON body may hold {limit_mib} MiB. Send it in parts, or import a file."
        )


def _parse(body: bytes) -> Any:
    # Two bytes of text can make an object of sixty.
    if body.count(b"{") + body.count(b"[") > MAX_CONTAINERS:
        raise LimitError(f"A JSON body may hold {MAX_CONTAINERS:,} objects and lists.")
    try:
        # NaN passes here, so that its refusal can name the field.
        return from_json(body.removeprefix(b"\xef\xbb\xbf"), allow_inf_nan=True)
    except ValueError as error:
        cause = str(error).replace("recursion limit exceeded", "it is nested more than 200 deep")
        raise InvalidInputError("invalid_json", f"The body cannot be read as JSON: {cause}.") from None
