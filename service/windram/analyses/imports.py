"""The import job: reads a file, then stores its records and ends in one transaction."""

from dataclasses import replace
from datetime import UTC, datetime

from windram.analyses.job import JobContext, JobKind
from windram.analyses.records import known_names, require_few_turbine_years, unify_names
from windram.analyses.upsert_result import account_for, conflicts
from windram.errors import InvalidInputError
from windram.ingest.reader import KnownFleet, ReadFile, read_file
from windram.ingest.rules import merge
from windram.model import Caveat
from windram.schemas.imports import ImportCounts, ImportRequest, ImportResult, StoredImport
from windram.store import fleets, imports
from windram.store.database import Connection
from windram.store.records.kinds import COVERAGE, FAILURE_RECORDS
from windram.store.records.write import FleetWriter

MAX_TURBINE_YEARS_IN_A_FILE = 20_000

_READING_SHARE = 0.35
_PROBLEMS_IN_A_REFUSAL = 10


def run_import(request: ImportRequest, job: JobContext) -> ImportResult:
    # The file is read outside any transaction, so that nobody waits for that.
    with job.database.read() as connection:
        known = _known_fleet(connection, request)
    file = read_file(
        job.read_upload(),
        request.kind,
        options=request,
        mapping=request.mapping,
        fleet=known,
        report=lambda share: job.report(_READING_SHARE * share),
    )
    require_few_turbine_years(imports.RECORD_KINDS[request.kind], file.records, MAX_TURBINE_YEARS_IN_A_FILE)
    if request.dry_run:
        with job.database.read() as connection:
            return _store(connection, request, file, job)
    if request.strict and file.rows_rejected:
        raise _strict_refusal(file)
    with job.database.write() as connection:
        fleets.lock_fleet(connection, request.fleet)
        file = _with_names_added_since(known, _known_fleet(connection, request), file)
        result = _store(connection, request, file, job)
        _remember(connection, request, result, job.job_id)
        job.succeed(connection, result)
    return result


IMPORT = JobKind("import", ImportRequest, run_import, queue="imports")


def _known_fleet(connection: Connection, request: ImportRequest) -> KnownFleet:
    fleet = fleets.get_fleet(connection, request.fleet)
    names = known_names(connection, FAILURE_RECORDS, fleet)
    mapping = imports.get_mapping(connection, fleet.id, request.kind)
    return KnownFleet(fleet.time_zone, mapping, names["turbine"], names["component"])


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


def _store(connection: Connection, request: ImportRequest, file: ReadFile, job: JobContext) -> ImportResult:
    kind = imports.RECORD_KINDS[request.kind]
    writer = FleetWriter(connection, request.fleet, as_import=True, dry_run=request.dry_run)
    tally = writer.upsert(kind, file.records, lambda share: job.report(_READING_SHARE + (1 - _READING_SHARE) * share))
    writer.upsert(COVERAGE, file.coverage)

    doubts = [*file.warnings, *conflicts(kind, tally, of_file=True)]
    if request.strict and file.rows_rejected:
        message = "With `strict`, this import would store nothing. The counts are those of an import without it."
        doubts.append(Caveat(code="strict_would_refuse", message=message))
    fleet = fleets.get_fleet(connection, request.fleet)
    stored = account_for(kind, fleet, file.records, tally, writer.turbines_created, doubts)
    return ImportResult(
        **dict(stored) | {"rows_read": file.rows_read},
        rows_rejected=file.rows_rejected,
        rows_ignored=file.rows_ignored,
        import_id=None if request.dry_run else writer.import_id,
        dry_run=request.dry_run,
        problems=file.problems,
        reading=file.reading,
    )


def _remember(connection: Connection, request: ImportRequest, result: ImportResult, job_id: str) -> None:
    entry = StoredImport(
        **result.model_dump(include=set(ImportCounts.model_fields)),
        id=result.import_id,
        job_id=job_id,
        kind=request.kind,
        file_name=request.file_name,
        imported_at=datetime.now(UTC),
    )
    imports.add_import(connection, request.fleet, entry)
    if request.mapping:
        mapping = merge(request.mapping, imports.get_mapping(connection, request.fleet, request.kind))
        imports.put_mapping(connection, request.fleet, request.kind, mapping)


def _strict_refusal(file: ReadFile) -> InvalidInputError:
    causes = " ".join(
        f"Line {problem.line}{f', column {problem.column!r}' if problem.column else ''}: {problem.message}"
        for problem in file.problems[:_PROBLEMS_IN_A_REFUSAL]
    )
    return InvalidInputError(
        "rows_rejected",
        f"Nothing was stored, since `strict` is set and {file.rows_rejected:,} of {file.rows_read:,} rows "
        f"cannot be read; a dry run lists them. {causes}",
        pointer="/strict",
    )
