"""Sizes a workbook up before it is loaded.

The loader holds each sheet as a full rectangle, with a copy of a shared text in every cell that uses it, so a few
kilobytes of file can ask for many gigabytes.
"""

import copy
import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from windram.errors import TooLargeError

MAX_UNZIPPED_BYTES = 300 * 2**20
MAX_CELLS = 5_500_000
MAX_TEXT_BYTES = 100 * 2**20
MAX_PARTS = 1000

_PIECE_BYTES = 2**22
_TAG = rb"<(?:\w++:)?"
_ROW_OR_TEXT = re.compile(_TAG + rb"(?:row|si)[\s/>]")
_ROW_NUMBER = re.compile(_TAG + rb"""row(?>[^<>]*?\sr\s*=\s*["'])(\d{1,18})""")
# Cells that close themselves hold only a format, and take no room.
_FILLED_CELL = re.compile(_TAG + rb"""c(?>[^<>]*?\sr\s*=\s*["'])([A-Za-z]{1,9})(\d{1,18})[^<>]*+(?<!/)>""")
_ANY_CELL = re.compile(_TAG + rb"c[\s/>]")
_UNNUMBERED_CELL = re.compile(_TAG + rb"c(?=[\s/>])(?![^<>]*\sr\s*=)")
_TEXT_USE = re.compile(rb"""t\s*=\s*["']s["'][^<>]{0,200}>\s*<(?:\w++:)?v>(\d{1,18})""")
_TEXT_COUNT = re.compile(rb"""uniqueCount\s*=\s*["'](\d{1,20})""")
_ERROR_CELL = re.compile(rb"""t=["']e["']""")


@dataclass
class _Tally:
    unzipped_bytes: int = 0
    cells: int = 0
    error_cells: int = 0
    text_bytes: list[int] = field(default_factory=list)
    text_uses: Counter[bytes] = field(default_factory=Counter)


def check_size(archive: zipfile.ZipFile) -> int:
    """Refuses at the first sign of excess. Gives the number of cells that hold an error, which load as empty."""
    parts = archive.infolist()
    _refuse_over(len(parts), MAX_PARTS, "parts")
    _refuse_over(sum(part.file_size for part in parts), MAX_UNZIPPED_BYTES, "bytes once unzipped")
    tally = _Tally()
    for part in parts:
        pieces = _pieces(archive, part, tally)
        if part.filename.lower().endswith("sharedstrings.xml"):
            _tally_texts(pieces, tally)
        else:
            _tally_cells(pieces, tally)
    uses = ((int(index), count) for index, count in tally.text_uses.items())
    text_bytes = sum(tally.text_bytes[index] * count for index, count in uses if index < len(tally.text_bytes))
    _refuse_over(text_bytes, MAX_TEXT_BYTES, "bytes of text in its cells")
    return tally.error_cells


def _pieces(archive: zipfile.ZipFile, part: zipfile.ZipInfo, tally: _Tally) -> Iterator[bytes]:
    """Cut before a row or a shared text. The size that the archive declares is not trusted."""
    unbounded = copy.copy(part)
    unbounded.file_size = 2 * MAX_UNZIPPED_BYTES
    rest = b""
    with archive.open(unbounded) as stream:
        while fresh := stream.read(_PIECE_BYTES):
            tally.unzipped_bytes += len(fresh)
            _refuse_over(tally.unzipped_bytes, MAX_UNZIPPED_BYTES, "bytes once unzipped")
            piece = rest + fresh
            boundary = _ROW_OR_TEXT.search(piece, max(len(rest), len(piece) - 2**20))
            cut = boundary.start() if boundary else max(len(rest), piece.rfind(b"<"))
            yield piece[:cut]
            rest = piece[cut:]
    yield rest


def _tally_texts(pieces: Iterator[bytes], tally: _Tally) -> None:
    for piece in pieces:
        # The loader reserves room for the declared number.
        _refuse_over(max(map(int, _TEXT_COUNT.findall(piece)), default=0), MAX_CELLS, "shared texts")
        carried, *texts = _ROW_OR_TEXT.split(piece)
        if tally.text_bytes:
            tally.text_bytes[-1] += len(carried)
        tally.text_bytes += (max(0, len(text) - len(b"<t></t></si>")) for text in texts)
        _refuse_over(len(tally.text_bytes), MAX_CELLS, "shared texts")


def _tally_cells(pieces: Iterator[bytes], tally: _Tally) -> None:
    height = width = unnumbered_rows = unnumbered_width = 0
    for piece in pieces:
        if cells := _FILLED_CELL.findall(piece):
            height = max(height, *map(int, {row for _, row in cells}))
            width = max(width, *map(_column_number, {letters for letters, _ in cells}))
        if _UNNUMBERED_CELL.search(piece):
            # Such a cell follows the one before it, in the row that follows the one before it.
            rows, numbers = _ROW_OR_TEXT.split(piece), _ROW_NUMBER.findall(piece)
            height = max([height, *map(int, numbers)])
            unnumbered_rows += len(rows) - len(numbers)
            unnumbered_width = max(unnumbered_width, *(len(_ANY_CELL.findall(row)) for row in rows))
        area = (height + unnumbered_rows) * (width + unnumbered_width)
        _refuse_over(tally.cells + area, MAX_CELLS, "cells from A1 to the last filled row and column of its sheets")
        tally.text_uses.update(_TEXT_USE.findall(piece))
        tally.error_cells += len(_ERROR_CELL.findall(piece))
    tally.cells += (height + unnumbered_rows) * (width + unnumbered_width)


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + letter - ord("A") + 1
    return number


def _refuse_over(amount: int, limit: int, what: str) -> None:
    if amount > limit:
        detail = f"The workbook has more than {limit:,} {what}. Save the table alone as CSV, or send it in parts."
        raise TooLargeError("workbook_too_large", detail)
