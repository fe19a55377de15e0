"""Opens a file of production as tables, of which only the wanted columns are read."""

import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

import polars as pl
from polars.exceptions import PanicException, PolarsError

from windram.errors import InvalidInputError, LimitError
from windram.ingest.formats.archives import SentFile
from windram.ingest.formats.grid import BLOCK, MAX_COLUMNS, Grid
from windram.ingest.formats.opening import open_grids
from windram.model import Caveat
from windram.schemas.import_options import ReadOptions

_PARQUET_SIGNATURE = b"PAR1"
_CELLS_AT_ONCE = 1_000_000
_HEAD_ROWS = 60

# `line`, `width` (the number of cells up to the last that is filled), and a column of text under each place's number.
Blocks = Iterator[tuple[pl.DataFrame, float]]


@dataclass(frozen=True)
class Table:
    """A sheet, a text as one delimiter splits it, or a Parquet file, whose names count as line 1."""

    grid: Grid
    # Takes the places of the columns and the number of headings. Each block comes with the share read so far.
    columns: Callable[[Sequence[int], int], Blocks]
    # Known at once only of Parquet.
    row_count: int | None = None


def open_tables(file: SentFile, options: ReadOptions) -> tuple[list[Table], list[Caveat]]:
    if file.start(4) == _PARQUET_SIGNATURE:
        return [_parquet_table(file.read())], []
    grids, warnings = open_grids(file, options)
    return [Table(grid, partial(_grid_columns, grid)) for grid in grids], warnings


def _grid_columns(grid: Grid, places: Sequence[int], heading_count: int) -> Blocks:
    cells = pl.col("cells")
    for block, share in grid.blocks():
        width = cells.list.len()
        if block.select((width > heading_count).any()).item():
            is_spare = cells.list.slice(heading_count).list.join("").str.strip_chars() == ""
            width = pl.when(is_spare).then(width.clip(upper_bound=heading_count)).otherwise(width)
        wanted = (cells.list.get(place, null_on_oob=True).alias(str(place)) for place in places)
        yield block.select("line", *wanted, width=width), share


def _parquet_table(content: bytes) -> Table:
    with _refusing_damage():
        rows = pl.scan_parquet(io.BytesIO(content))
        names, row_count = rows.collect_schema().names(), rows.select(pl.len()).collect().item()
        if len(names) > MAX_COLUMNS:
            raise LimitError(f"The file has more than {MAX_COLUMNS:,} columns. Leave out those that are not needed.")
        first = _as_text(rows.head(_HEAD_ROWS).collect()).fill_null("").rows()
    head = pl.DataFrame(list(enumerate([names, *map(list, first)], 1)), BLOCK, orient="row")
    grid = Grid("parquet", head, lambda: iter([(head, 1.0)]))
    return Table(grid, partial(_parquet_columns, rows, row_count), row_count)


def _parquet_columns(rows: pl.LazyFrame, row_count: int, places: Sequence[int], heading_count: int) -> Blocks:
    step = _CELLS_AT_ONCE // len(places)
    wanted = rows.select(pl.nth(place).alias(str(place)) for place in places)
    for first in range(0, max(row_count, 1), step):
        with _refusing_damage():
            block = _as_text(wanted.slice(first, step).collect())
        numbered = block.with_columns(line=pl.int_range(pl.len()) + first + 2, width=pl.lit(heading_count))
        yield numbered, min((first + step) / max(row_count, 1), 1.0)


def _as_text(frame: pl.DataFrame) -> pl.DataFrame:
    """So that one reader serves every format. Lists and other nested values count as empty."""
    return frame.select(
        pl.lit(None, pl.String).alias(name)
        if dtype.is_nested() or dtype in (pl.Binary, pl.Duration)
        else pl.nth(place).cast(pl.String)
        for place, (name, dtype) in enumerate(frame.schema.items())
    )


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (PolarsError, PanicException, OSError):
        raise InvalidInputError("damaged_file", "The Parquet file is damaged or cut short. Save it again.") from None
