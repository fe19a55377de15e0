"""The way in: a file's bytes to records, with an account of how they were read."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import polars as pl

from windram.model import Caveat
from windram.schemas.import_options import FileReading, ImportKind, ImportMapping, ReadOptions, RowProblem


@dataclass(frozen=True)
class KnownFleet:
    """What the fleet already holds. Names that differ from these only in case or spacing take their spelling."""

    time_zone: str = "UTC"
    mapping: ImportMapping = field(default_factory=ImportMapping)
    turbines: Sequence[str] = ()
    components: Sequence[str] = ()


@dataclass(frozen=True)
class ReadFile:
    # EVENTS, FAILURE_RECORDS or TURBINES, then `line`; in the file's order, duplicates included.
    records: pl.DataFrame
    # COVERAGE; empty unless the file holds events.
    coverage: pl.DataFrame
    # rows_read = records.height + rows_rejected + rows_ignored
    rows_read: int
    rows_rejected: int
    rows_ignored: int
    problems: list[RowProblem]
    reading: FileReading
    # The caller's mapping laid over the remembered one: what the fleet remembers from now on.
    mapping: ImportMapping
    warnings: list[Caveat]


def read_file(
    content: bytes,
    kind: ImportKind,
    *,
    options: ReadOptions | None = None,
    mapping: ImportMapping | None = None,
    fleet: KnownFleet | None = None,
    report: Callable[[float], None] = lambda _: None,
) -> ReadFile:
    """A bad row becomes a problem; a file that cannot be read as a whole raises a `WindramError`."""
    raise NotImplementedError
