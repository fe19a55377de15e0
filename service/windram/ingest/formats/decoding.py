"""Finds the encoding of a text file, and reads it in pieces that end with a line."""

import codecs
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass

from windram.errors import InvalidInputError, LimitError
from windram.ingest.formats.archives import SentFile
from windram.model import Caveat

PIECE_CHARACTERS = 2**21
MAX_LINE_CHARACTERS = 2**20

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NOT_TEXT = {
    b"\x1f\x8b": "a gzip archive inside another",
    b"7z\xbc\xaf": "a 7z archive",
    b"Rar!\x1a": "a RAR archive",
    b"\xfd7zXZ": "an xz archive",
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"PAR1": "a Parquet file",
}
_AS_WESTERN = "windram-cp1252"


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_AS_WESTERN, _as_western)


@dataclass(frozen=True)
class TextFile:
    file: SentFile
    encoding: str
    errors: str = "strict"
    warning: Caveat | None = None

    def pieces(self) -> Iterator[tuple[str, float]]:
        """Whole lines, ended by LF whatever the file has, and the share of the file read so far."""
        try:
            with self.file.open() as source, io.TextIOWrapper(source, self.encoding, self.errors) as text:
                while piece := text.read(PIECE_CHARACTERS):
                    rest = text.readline(MAX_LINE_CHARACTERS)
                    if len(rest) == MAX_LINE_CHARACTERS:
                        raise LimitError(f"A line of the file is longer than {MAX_LINE_CHARACTERS:,} characters.")
                    yield (piece + rest).replace("\ufeff", ""), source.tell() / self.file.size_bytes
        except UnicodeError:
            raise _unknown_encoding(f"The file is not valid {self.encoding}, or is cut short.") from None


def open_text(file: SentFile, encoding: str | None) -> TextFile:
    """A byte-order mark outranks the caller's `encoding`; without either, UTF-8 is tried, then cp1252."""
    content = file.start(4000)
    for signature, what in _NOT_TEXT.items():
        if content.startswith(signature):
            raise InvalidInputError("unsupported_file", f"The file is {what}. Save it as CSV or xlsx.")
    if content[257:262] == b"ustar":
        raise InvalidInputError("unsupported_file", "The file is a tar archive. Pack its files as a zip.")
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    if marked is None and encoding in (None, "utf-16"):
        marked = _unmarked_utf16(content)
    stated = marked or (None if content.startswith(codecs.BOM_UTF8) else encoding)
    return TextFile(file, stated) if stated else _utf8_or_western(file)


def _unmarked_utf16(start: bytes) -> str | None:
    """Digits and Latin letters have a zero in every other byte."""
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) <= len(start) / 4 or min(even, odd) > len(start) / 20:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _utf8_or_western(file: SentFile) -> TextFile:
    stray_bytes = accented = 0
    decoder = codecs.getincrementaldecoder("utf-8")("ignore")
    for piece in file.pieces():
        if not piece.isascii() or decoder.getstate()[0]:
            text = decoder.decode(piece)
            stray_bytes += len(piece) - len(text.encode())
            accented += len(text) - len(text.encode("ascii", "ignore"))
    if not stray_bytes:
        return TextFile(file, "utf-8")
    if accented >= 2 * stray_bytes:
        message = f"The file is UTF-8 but for {stray_bytes} bytes, which were read as cp1252. Check accented names."
        return TextFile(file, "utf-8", _AS_WESTERN, Caveat(code="encoding_guessed", message=message))
    _require_western(file)
    message = "The file is not UTF-8, so it was read as cp1252. If accents look wrong, set `encoding`."
    return TextFile(file, "cp1252", "replace", Caveat(code="encoding_guessed", message=message))


def _require_western(file: SentFile) -> None:
    """Western text has its accents between plain letters; other scripts fill whole words with such bytes."""
    line = 1
    for piece in file.pieces():
        word = re.search(rb"[\x80-\x9f\xa1-\xff]{4}", piece)
        line += piece.count(b"\n", 0, word.start() if word else None)
        if word:
            raise _unknown_encoding(f"The file is not UTF-8, and line {line} does not look like Western European text.")


def _unknown_encoding(cause: str) -> InvalidInputError:
    advice = "Set `encoding` (such as cp1252, cp1251, gbk, cp932 or cp949), or save the file as UTF-8."
    return InvalidInputError("unknown_encoding", f"{cause} {advice}", pointer="/encoding")
