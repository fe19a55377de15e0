"""What a text file and a sheet have in common: numbered rows of text cells."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import polars as pl

from windram.schemas.import_options import Delimiter
from windram.schemas.import_reading import FileType

# How far down the headings may stand.
HEAD_LINES = 1000
MAX_COLUMNS = 1000

BLOCK = pl.Schema({"line": pl.Int64(), "cells": pl.List(pl.String())})


@dataclass(frozen=True)
class Grid:
    """One way to see a file as rows. Frames have the schema `BLOCK`."""

    file_type: FileType
    head: pl.DataFrame
    # Every row, the head included, a block at a time, with the share of the file read so far.
    blocks: Callable[[], Iterator[tuple[pl.DataFrame, float]]]
    encoding: str | None = None
    delimiter: Delimiter | None = None
    sheet: str | None = None
