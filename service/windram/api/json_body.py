"""Reads a JSON body within the limits."""

from typing import Any

from fastapi import Request
from pydantic_core import from_json

from windram.errors import InvalidInputError, LimitError, TooLargeError, UnsupportedMediaError
from windram.settings import MEBIBYTE

MAX_CONTAINERS = 1_000_000
MAX_VALUES = 5_000_000
# No request model has this many fields, so a wider object is a mapping of names, or a mistake.
WIDE_OBJECT = 50
MAX_MEMBERS_OF_WIDE_OBJECTS = 100_000


class JsonRequest(Request):
    """FastAPI finds the body and `document` ready, so what was checked is what gets validated."""

    document: Any

    async def json(self) -> Any:
        return self.document

    async def read_within_limit(self, factor: int) -> bytes:
        self._body = await self._read_within(factor * self.app.state.settings.max_body_mib)
        media_type = self.headers.get("content-type", "").partition(";")[0].strip().lower()
        if self._body and media_type != "application/json" and not media_type.endswith("+json"):
            raise UnsupportedMediaError("json_required", "Send JSON, with the header `Content-Type: application/json`.")
        return self._body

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


def parse_json(body: bytes) -> Any:
    """None for an empty body."""
    if not body:
        return None
    # Two bytes of text can make an object of sixty.
    if len(body) > MAX_CONTAINERS and (
        body.count(b"{") + body.count(b"[") > MAX_CONTAINERS or body.count(b",") >= MAX_VALUES
    ):
        raise LimitError(f"A JSON body may hold {MAX_VALUES:,} values in {MAX_CONTAINERS:,} objects and lists.")
    try:
        # NaN passes here, so that its refusal can name the field.
        document = from_json(body.removeprefix(b"\xef\xbb\xbf"), allow_inf_nan=True)
    except ValueError as error:
        cause = str(error).replace("recursion limit exceeded", "it is nested more than 200 deep")
        raise InvalidInputError("invalid_json", f"The body cannot be read as JSON: {cause}.") from None
    # Each unknown field would become an error of its own.
    if body.count(b":") > MAX_MEMBERS_OF_WIDE_OBJECTS and _members_of_wide(document) > MAX_MEMBERS_OF_WIDE_OBJECTS:
        raise LimitError(
            f"Objects of more than {WIDE_OBJECT} members may hold {MAX_MEMBERS_OF_WIDE_OBJECTS:,} members in all."
        )
    return document


def _members_of_wide(value: Any) -> int:
    if not isinstance(value, dict | list):
        return 0
    own = len(value) if isinstance(value, dict) and len(value) > WIDE_OBJECT else 0
    children = value.values() if isinstance(value, dict) else value
    return own + sum(_members_of_wide(child) for child in children if type(child) in (dict, list))
