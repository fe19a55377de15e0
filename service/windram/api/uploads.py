"""Takes a file from a raw or multipart body into a temporary file, and no more of it than the limit."""

import tempfile
from collections.abc import AsyncGenerator, AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from typing import IO, Any

from fastapi import Request
from fastapi.concurrency import run_in_threadpool
from starlette.datastructures import FormData, UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser

from windram.errors import InvalidInputError, TooLargeError
from windram.settings import MEBIBYTE

MAX_MAPPING_MIB = 4

_FILE = {
    "type": "string",
    "format": "binary",
    "description": "A CSV, TSV, xlsx, xls or ods file; a gzip of one, or a zip of many.",
}
_MAPPING = {"type": "string", "description": "An `ImportMapping` as JSON text."}
_FORM = {"type": "object", "required": ["file"], "properties": {"file": _FILE, "mapping": _MAPPING}}
UPLOAD_BODY: dict[str, Any] = {
    "requestBody": {
        "required": True,
        "description": "The file itself, under any content type; or a form with the file and a mapping.",
        "content": {"multipart/form-data": {"schema": _FORM}, "application/octet-stream": {"schema": _FILE}},
    }
}


@dataclass(frozen=True)
class Upload:
    file: IO[bytes]
    file_name: str | None = None
    mapping: str | bytes | None = None


@asynccontextmanager
async def receive_upload(request: Request, limit_mib: int) -> AsyncIterator[Upload]:
    body = _within(request, limit_mib)
    if request.headers.get("content-type", "").lstrip().lower().startswith("multipart/form-data"):
        form = await _parse_form(request, body)
        try:
            yield await _upload_in(form)
        finally:
            await form.close()
    else:
        with tempfile.TemporaryFile() as file:
            async for piece in body:
                await run_in_threadpool(file.write, piece)
            _require_content(file.tell())
            yield Upload(file)


async def _within(request: Request, limit_mib: int) -> AsyncGenerator[bytes]:
    refusal = TooLargeError("upload_too_large", f"A file may hold {limit_mib} MiB. Split it by turbine or by year.")
    declared = request.headers.get("content-length", "")
    if declared.isdecimal() and int(declared) > limit_mib * MEBIBYTE:
        raise refusal
    size = 0
    async for piece in request.stream():
        size += len(piece)
        if size > limit_mib * MEBIBYTE:
            raise refusal
        yield piece


async def _parse_form(request: Request, body: AsyncGenerator[bytes]) -> FormData:
    parser = MultiPartParser(request.headers, body, max_files=4, max_fields=8, max_part_size=MAX_MAPPING_MIB * MEBIBYTE)
    try:
        return await parser.parse()
    except MultiPartException as error:
        raise InvalidInputError("invalid_form", f"The form cannot be read. {error.message}") from None


async def _upload_in(form: FormData) -> Upload:
    parts = [(name, part) for name, part in form.multi_items() if name != "mapping"]
    # To pass over a field such as `dry_run` would store what the caller only meant to try.
    if stray := [name for name, part in parts if isinstance(part, str)]:
        detail = f"The form's field {stray[0][:80]!r} is not a file. Options go in the query; a file needs a file name."
        raise InvalidInputError("invalid_form", detail)
    files = [part for _, part in parts if isinstance(part, UploadFile)]
    if len(files) != 1 or len(form.getlist("mapping")) > 1:
        detail = f"The form must hold one whole file, and at most one `mapping`. It holds {len(files)} files."
        raise InvalidInputError("invalid_form", detail, pointer="/file")
    _require_content(files[0].size or 0)
    mapping = form.get("mapping")
    if isinstance(mapping, UploadFile) and (mapping.size or 0) > MAX_MAPPING_MIB * MEBIBYTE:
        raise TooLargeError("upload_too_large", f"A mapping may hold {MAX_MAPPING_MIB} MiB.", pointer="/mapping")
    text = await mapping.read() if isinstance(mapping, UploadFile) else mapping
    return Upload(files[0].file, (files[0].filename or "").replace("\x00", "")[:200] or None, text or None)


def _require_content(size: int) -> None:
    if not size:
        raise InvalidInputError("empty_file", "The file is empty. With curl, send it by `--data-binary @FILE`.")
