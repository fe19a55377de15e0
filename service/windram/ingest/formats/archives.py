"""Walks the files in an upload: a plain file, a gzip, or a zip of many. Nothing is unpacked whole."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import IO, cast

from windram.errors import InvalidInputError, TooLargeError

MAX_FILES_IN_A_ZIP = 1000
# What the standard library raises for an archive that is broken, encrypted or of a newer kind.
BROKEN_ARCHIVE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, RuntimeError, ValueError, OverflowError)
ZIP_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")

_GZIP_SIGNATURE = b"\x1f\x8b"
_PIECE_BYTES = 2**21
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
# What file managers and spreadsheets leave beside the files that were packed.
_LITTER = re.compile(r"(?:^|/)(?:__MACOSX/|\._|~\$|\.~lock|\.DS_Store$|Thumbs\.db$|desktop\.ini$)")
_GREENBYTE_SERIES = re.compile(rb"(?m)^\W{0,4}Date and time\W")


@dataclass(frozen=True)
class SentFile:
    """One file of an upload, unpacked as it is read. It may be opened any number of times."""

    # Its path in the zip; None where the upload is no zip.
    name: str | None
    size_bytes: int
    open: Callable[[], AbstractContextManager[IO[bytes]]]

    def start(self, size_bytes: int) -> bytes:
        with self.open() as stream:
            return stream.read(size_bytes)

    def read(self) -> bytes:
        return self.start(-1)

    def pieces(self) -> Iterator[bytes]:
        with self.open() as stream:
            while piece := stream.read(_PIECE_BYTES):
                yield piece


@dataclass(frozen=True)
class Unpacked:
    taken: list[SentFile]
    # The names of a zip's files that were not wanted.
    left: list[str]


def plain_file(content: bytes) -> SentFile:
    return SentFile(None, len(content), partial(io.BytesIO, content))


def unpack(
    content: bytes,
    *,
    max_unpacked_bytes: int,
    max_files: int = MAX_FILES_IN_A_ZIP,
    wanted: Callable[[SentFile], bool] = lambda _: True,
) -> Unpacked:
    """The upload's files, in the order of their names. A workbook is one file.

    `wanted` is asked of a zip's files only, and those that it leaves do not count toward the limit.
    """
    members = _zip_members(content, max_files)
    if members is None and not content.startswith(_GZIP_SIGNATURE):
        return Unpacked([plain_file(content)], [])
    taken, left, room = [], [], max_unpacked_bytes
    for member in [plain_file(content)] if members is None else members:
        gzipped = member.start(2) == _GZIP_SIGNATURE
        file = replace(member, open=partial(_open_gzip, member)) if gzipped else member
        if file.name is not None and not wanted(file):
            left.append(file.name)
            continue
        # A zip's file cannot outgrow its declared size, but a gzip's declared size means nothing.
        if gzipped and member.size_bytes <= room:
            file = replace(file, size_bytes=_measure(file, room))
        room -= max(file.size_bytes, member.size_bytes)
        if room < 0:
            raise _too_large(f"unpacks to more than {max_unpacked_bytes >> 20:,} MiB")
        taken.append(file)
    return Unpacked(taken, left)


def is_greenbyte_series(file: SentFile) -> bool:
    """Whether it is one of the ten-minute files that Greenbyte packs beside its status files."""
    start = file.start(4000)
    return b"Greenbyte" in start and _GREENBYTE_SERIES.search(start) is not None


def _zip_members(content: bytes, max_files: int) -> list[SentFile] | None:
    if not content.startswith(ZIP_SIGNATURES):
        return None
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except BROKEN_ARCHIVE:
        raise _damaged() from None
    if _WORKBOOK_PARTS & {name.lower().replace("\\", "/") for name in archive.namelist()}:
        return None
    parts = [
        part for part in archive.infolist() if not part.filename.endswith("/") and not _LITTER.search(part.filename)
    ]
    if len(parts) > max_files:
        raise _too_large(f"holds more than {max_files:,} files")
    if any(part.flag_bits & 1 for part in parts):
        raise InvalidInputError("unsupported_file", "The zip has a password. Pack the files without one.")
    # Other methods cannot be unpacked a bounded piece at a time.
    if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
        raise InvalidInputError("unsupported_file", "The zip uses a rare compression. Pack it again with Deflate.")
    parts.sort(key=lambda part: part.filename)
    return [SentFile(part.filename[-200:], part.file_size, partial(_open_member, archive, part)) for part in parts]


@contextmanager
def _open_member(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> Iterator[IO[bytes]]:
    try:
        stream = archive.open(part)
    except BROKEN_ARCHIVE:
        raise _damaged() from None
    with _refusing_damage(), stream:
        yield stream


@contextmanager
def _open_gzip(packed: SentFile) -> Iterator[IO[bytes]]:
    with _refusing_damage(), packed.open() as source, gzip.GzipFile(fileobj=source, mode="rb") as stream:
        yield cast("IO[bytes]", stream)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError):
        raise _damaged() from None


def _measure(file: SentFile, most_bytes: int) -> int:
    """Stops counting once the size is past `most_bytes`."""
    size_bytes = 0
    for piece in file.pieces():
        size_bytes += len(piece)
        if size_bytes > most_bytes:
            break
    return size_bytes


def _too_large(cause: str) -> TooLargeError:
    return TooLargeError("archive_too_large", f"The archive {cause}. Nothing was stored. Send it in parts.")


def _damaged() -> InvalidInputError:
    return InvalidInputError("damaged_file", "The archive or workbook is damaged or cut short. Save and send it again.")
