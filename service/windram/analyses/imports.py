"""The import job: reads a file, then stores its records and ends in one transaction."""

from dataclasses import replace

import polars as pl

from windram.analyses.import_steps import file_digest, finish_import, known_fleet, strict_refusal
from windram.analyses.job import JobContext, JobKind
from windram.analyses.production import import_production
from windram.analyses.records import require_few_turbine_years, unify_names
from windram.analyses.upsert_result import account_for, conflicts
from windram.ingest.reader import KnownFleet, ReadFile, read_file
from windram.model import Caveat
from windram.schemas.imports import ImportRequest, ImportResult
from windram.store import fleets
from windram.store.database import Connection
from windram.store.records.kinds import COVERAGE, RECORD_KINDS
from windram.store.records.write import FleetWriter, Tally

MAX_TURBINE_YEARS_IN_A_FILE = 20_000

_READING_SHARE = 0.35


def run_import(request: ImportRequest, job: JobContext) -> ImportResult:
    if request.kind == "production":
        return import_production(request, job)
    # The file is read outside any transaction, so that nobody waits for that.
    with job.database.read() as connection:
        known = known_fleet(connection, request)
    upload = [job.read_upload()]
    digest = file_digest(upload[0])
    file = read_file(
        # Handed over, so that the reader can free the bytes once it has the cells.
        upload.pop(),
        request.kind,
        options=request,
        mapping=request.mapping,
        fleet=known,
        report=lambda share: job.report(_READING_SHARE * share),
    )
    require_few_turbine_years(RECORD_KINDS[request.kind], file.records, MAX_TURBINE_YEARS_IN_A_FILE)
    if request.dry_run:
        with job.database.read() as connection:
            return _store(connection, request, file, job)[0]
    if request.strict and file.rows_rejected:
        raise strict_refusal(file.problems, file.rows_rejected, file.rows_read)
    with job.database.write() as connection:
        fleets.lock_fleet(connection, request.fleet)
        file = _with_names_added_since(known, known_fleet(connection, request), file)
        result, tally = _store(connection, request, file, job)
        finish_import(connection, request, result, job, digest, _record_ids(file, tally))
    return result


IMPORT = JobKind("import", ImportRequest, run_import, queue="imports")


def _with_names_added_since(then: KnownFleet, now: KnownFleet, file: ReadFile) -> ReadFile:
    """Another writer may have brought the same turbine or component, spelt otherwise, while the file was read."""
    if (then.turbines, then.components) == (now.turbines, now.components) or file.reading.source == "windram":
        return file
    records, doubts = file.records, list(file.warnings)
    for column, known in (("name", now.turbines), ("turbine", now.turbines), ("component", now.components)):
        if column in records.columns:
            records, unified = unify_names(records, column, known)
            doubts += unified
    coverage, _ = unify_names(file.coverage, "turbine", now.turbines)
    return replace(file, records=records, coverage=coverage, warnings=doubts)


def _store(
    connection: Connection, request: ImportRequest, file: ReadFile, job: JobContext
) -> tuple[ImportResult, Tally]:
    kind = RECORD_KINDS[request.kind]
    writer = FleetWriter(connection, request.fleet, as_import=True, dry_run=request.dry_run)
    tally = writer.upsert(kind, file.records, lambda share: job.report(_READING_SHARE + (1 - _READING_SHARE) * share))
    writer.upsert(COVERAGE, file.coverage)

    doubts = [*file.warnings, *conflicts(kind, tally, of_file=True)]
    if request.strict and file.rows_rejected:
        message = "With `strict`, this import would store nothing. The counts are those of an import without it."
        doubts.append(Caveat(code="strict_would_refuse", message=message))
    fleet = fleets.get_fleet(connection, request.fleet)
    stored = account_for(kind, fleet, file.records, tally, writer.turbines_created, doubts)
    result = ImportResult(
        **dict(stored) | {"rows_read": file.rows_read},
        rows_rejected=file.rows_rejected,
        rows_ignored=file.rows_ignored,
        kind=request.kind,
        import_id=None if request.dry_run else writer.import_id,
        dry_run=request.dry_run,
        problems=file.problems,
        reading=file.reading,
    )
    return result, tally


def _record_ids(file: ReadFile, tally: Tally) -> list[pl.Series | None]:
    """For each question, the records that hang on it."""
    if not (file.question_lines and tally.ids):
        return []
    ids = pl.concat(tally.ids)
    found = (ids.filter(pl.col("line").is_in(lines.implode()))["id"] for lines in file.question_lines)
    return [some if len(some) else None for some in found]
