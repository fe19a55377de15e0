"""Stores production, from a file or from a JSON batch."""

from collections.abc import Callable, Iterator, Sequence

import polars as pl

from windram.analyses.import_steps import file_digest, finish_import, known_fleet, strict_refusal
from windram.analyses.job import JobContext
from windram.analyses.records import unify_names
from windram.analyses.upsert_result import list_some, upsert_result
from windram.errors import LimitError
from windram.fleet.energy.production import PRODUCTION
from windram.ingest.production.intervals import Settled, overlap_warnings, settle
from windram.ingest.production.plausibility import Sizes
from windram.ingest.production.reader import ReadProduction, read_production
from windram.ingest.values.names import spelt_as_known
from windram.model import Caveat
from windram.schemas.import_options import ImportMapping
from windram.schemas.imports import ImportRequest, ImportResult
from windram.schemas.production import ProductionEntry
from windram.schemas.stored_records import UpsertResult
from windram.store import fleets, production
from windram.store.database import Connection, Database
from windram.store.records.kinds import COVERAGE
from windram.store.records.load import choose_turbines
from windram.store.records.write import FleetWriter, Tally

# Each is one block to rewrite.
MAX_TURBINE_YEARS_IN_A_FILE, MAX_TURBINE_YEARS_IN_A_BATCH = 20_000, 1_000

_READING_SHARE = 0.8


def import_production(request: ImportRequest, job: JobContext) -> ImportResult:
    # The file is read outside any transaction, so that nobody waits for that.
    with job.database.read() as connection:
        known, ratings = known_fleet(connection, request), _ratings_mw(connection, request.fleet)
    content = job.read_upload()
    digest, mapping = file_digest(content), request.mapping or ImportMapping()
    read = read_production(content, request, mapping, known, ratings, lambda share: job.report(_READING_SHARE * share))
    del content
    _require_few_turbine_years(read.settled.rows, MAX_TURBINE_YEARS_IN_A_FILE)
    if request.dry_run:
        with job.database.read() as connection:
            return _store_file(connection, request, read, job)
    if request.strict and read.rows_rejected:
        raise strict_refusal(read.problems, read.rows_rejected, read.rows_read)
    with job.database.write() as connection:
        result = _store_file(connection, request, read, job)
        finish_import(connection, request, result, job, digest)
    return result


def upsert_production(database: Database, fleet: str, entries: Sequence[ProductionEntry]) -> UpsertResult:
    """Whole or not at all."""
    rows = pl.DataFrame({name: [getattr(entry, name) for entry in entries] for name in PRODUCTION}, PRODUCTION)
    _require_few_turbine_years(rows, MAX_TURBINE_YEARS_IN_A_BATCH)
    with database.write() as connection:
        writer = FleetWriter(connection, fleet)
        rows, warnings = unify_names(rows, "turbine", fleets.turbine_names(connection, fleet))
        settled = settle(rows.with_row_index("line"))
        warnings += overlap_warnings(settled, "Entries (from 0)")
        misfits = Sizes.of(settled.rows, _ratings_mw(connection, fleet)).misfits(pl.lit(1.0))["turbine"].to_list()
        if misfits:
            message = f"The power of {list_some(list(map(repr, misfits)))} does not fit the rating. Is it in kW?"
            warnings.append(Caveat(code="power_unit", message=message))
        return _store(connection, writer, fleet, settled, warnings)


def _ratings_mw(connection: Connection, fleet: str) -> dict[str, float]:
    return dict(choose_turbines(connection, fleet, None).select("name", "rating_mw").drop_nulls().iter_rows())


def _require_few_turbine_years(rows: pl.DataFrame, most: int) -> None:
    if (count := rows.n_unique([pl.col("turbine"), pl.col("started_at").dt.year()])) > most:
        raise LimitError(f"These rows span {count:,} turbine-years, and {most:,} is the most. Send them in parts.")


def _store_file(connection: Connection, request: ImportRequest, read: ReadProduction, job: JobContext) -> ImportResult:
    writer = FleetWriter(connection, request.fleet, as_import=True, dry_run=request.dry_run)
    warnings = list(read.warnings)
    if request.strict and read.rows_rejected:
        message = "With `strict`, this import would store nothing. The counts are those of an import without it."
        warnings.append(Caveat(code="strict_would_refuse", message=message))
    stored = _store(
        connection,
        writer,
        request.fleet,
        read.settled,
        warnings,
        dry_run=request.dry_run,
        report=lambda share: job.report(_READING_SHARE + (1 - _READING_SHARE) * share),
    )
    return ImportResult(
        **dict(stored) | {"rows_read": read.rows_read},
        rows_rejected=read.rows_rejected,
        rows_ignored=read.rows_ignored,
        kind="production",
        import_id=None if request.dry_run else writer.import_id,
        dry_run=request.dry_run,
        problems=read.problems,
        unread_cells=read.unread_cells,
        reading=read.reading,
    )


def _store(
    connection: Connection,
    writer: FleetWriter,
    fleet: str,
    settled: Settled,
    warnings: list[Caveat],
    *,
    dry_run: bool = False,
    report: Callable[[float], None] = lambda _: None,
) -> UpsertResult:
    rows = settled.rows
    written = production.write_rows(
        connection,
        fleet,
        _by_turbine(rows, writer, fleets.turbine_names(connection, fleet)),
        import_id=writer.import_id,
        dry_run=dry_run,
        report=lambda done: report(done / rows.height),
    )
    if writer.import_id and (replaced := sum(map(len, written.replacing))):
        message = (
            f"{replaced:,} rows replace stored readings. If those were right, undoing the import brings them back."
        )
        warnings = [*warnings, Caveat(code="values_replaced", message=message)]
    tally = Tally(rows.height + settled.repeated, written.added, written.updated, settled.repeated)
    return upsert_result(COVERAGE, fleets.get_fleet(connection, fleet), rows, tally, writer.turbines_created, warnings)


def _by_turbine(rows: pl.DataFrame, writer: FleetWriter, known: list[str]) -> Iterator[tuple[int, pl.DataFrame]]:
    """Each turbine's id, with its rows. Another writer may have added the turbine, spelt otherwise, meanwhile."""
    runs = rows["turbine"].rle().struct.unnest()
    exact = set(known)
    names = [name if name in exact else spelt_as_known(name, known) for name in runs["value"]]
    ids = writer.with_turbine_ids(pl.DataFrame({"turbine": names}, {"turbine": pl.String}))["turbine_id"]
    for turbine_id, count, end in zip(ids, runs["len"], runs["len"].cum_sum(), strict=True):
        yield turbine_id, rows.slice(end - count, count)
