"""The import job: reads a file, then stores its records and ends in one transaction."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import polars as pl

from windram.analyses.import_steps import file_digest, finish_import, known_fleet, strict_refusal
from windram.analyses.job import JobContext, JobKind
from windram.analyses.production import import_production
from windram.analyses.records import require_few_turbine_years, unify_names
from windram.analyses.upsert_result import conflicts, list_some, upsert_result
from windram.ingest.joining import FILE_OF_LINE, name_line
from windram.ingest.kinds import KINDS, kind_of_upload
from windram.ingest.reader import KnownFleet, ReadFile, read_file
from windram.ingest.records.work_types import CANCELLED_ORDER
from windram.model import Caveat
from windram.schemas.import_options import ImportMapping
from windram.schemas.imports import ImportRequest, ImportResult
from windram.store import fleets
from windram.store.database import Connection
from windram.store.records.kinds import COVERAGE, RECORD_KINDS
from windram.store.records.write import FleetWriter, Tally

MAX_TURBINE_YEARS_IN_A_FILE = 20_000

_READING_SHARE = 0.35


def run_import(request: ImportRequest, job: JobContext) -> ImportResult:
    if request.kind == "auto":
        request = with_kind(request, job)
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
        request.known_kind,
        options=request,
        mapping=request.mapping,
        fleet=known,
        max_unpacked_bytes=request.max_unpacked_mib * 2**20,
        report=lambda share: job.report(_READING_SHARE * share),
    )
    require_few_turbine_years(RECORD_KINDS[request.known_kind], file.records, MAX_TURBINE_YEARS_IN_A_FILE)
    if request.dry_run:
        with job.database.read() as connection:
            return _store(connection, request, file, job)[0]
    if request.strict and _unreadable_rows(file):
        faults = [problem for problem in file.problems if problem.code != CANCELLED_ORDER]
        raise strict_refusal(faults, _unreadable_rows(file), file.rows_read)
    with job.database.write() as connection:
        fleets.lock_fleet(connection, request.fleet)
        file = _with_names_added_since(known, known_fleet(connection, request), file)
        result, tally = _store(connection, request, file, job)
        finish_import(connection, request, result, job, digest, _record_ids(file, tally))
    return result


IMPORT = JobKind("import", ImportRequest, run_import, queue="imports")


def with_kind(request: ImportRequest, job: JobContext) -> ImportRequest:
    """The request, with the kind that its file's headings tell."""
    with job.database.read() as connection:
        fleets_by_kind = {kind: known_fleet(connection, request.model_copy(update={"kind": kind})) for kind in KINDS}
    kind = kind_of_upload(job.read_upload(), request, request.mapping or ImportMapping(), fleets_by_kind)
    return request.model_copy(update={"kind": kind})


def _unreadable_rows(file: ReadFile) -> int:
    return file.rows_rejected - file.cancelled_orders.height


def _with_names_added_since(then: KnownFleet, now: KnownFleet, file: ReadFile) -> ReadFile:
    """Another writer may have brought the same turbine or component, spelt otherwise, while the file was read."""
    if (then.turbines, then.components) == (now.turbines, now.components) or file.reading.source == "windram":
        return file
    records, warnings = file.records, list(file.warnings)
    for column, known in (("name", now.turbines), ("turbine", now.turbines), ("component", now.components)):
        if column in records.columns:
            records, unified = unify_names(records, column, known)
            warnings += unified
    coverage, _ = unify_names(file.coverage, "turbine", now.turbines)
    return replace(file, records=records, coverage=coverage, warnings=warnings)


def _store(
    connection: Connection, request: ImportRequest, file: ReadFile, job: JobContext
) -> tuple[ImportResult, Tally]:
    kind = RECORD_KINDS[request.known_kind]
    writer = FleetWriter(connection, request.fleet, as_import=True, dry_run=request.dry_run)
    records = file.records
    if file.digests is not None:
        records = records.with_columns(digest=file.digests, file=FILE_OF_LINE)
    tally = writer.upsert(kind, records, lambda share: job.report(_READING_SHARE + (1 - _READING_SHARE) * share))
    writer.upsert(COVERAGE, file.coverage)

    warnings = [*file.warnings, *conflicts(kind, tally, name_line=partial(name_line, file.reading.files))]
    warnings += _withdraw_cancelled(writer, file, tally)
    if request.strict and _unreadable_rows(file):
        message = "With `strict`, this import would store nothing. The counts are those of an import without it."
        warnings.append(Caveat(code="strict_would_refuse", message=message))
    fleet = fleets.get_fleet(connection, request.fleet)
    stored = upsert_result(kind, fleet, file.records, tally, writer.turbines_created, warnings)
    result = ImportResult(
        **dict(stored) | {"rows_read": file.rows_read},
        rows_rejected=file.rows_rejected,
        rows_ignored=file.rows_ignored,
        kind=request.known_kind,
        import_id=None if request.dry_run else writer.import_id,
        dry_run=request.dry_run,
        problems=file.problems,
        unread_cells=file.unread_cells,
        reading=file.reading,
    )
    return result, tally


def _withdraw_cancelled(writer: FleetWriter, file: ReadFile, tally: Tally) -> Iterator[Caveat]:
    """An order may be cancelled after an earlier export has brought it."""
    if file.cancelled_orders.is_empty():
        return
    live = file.records.group_by("external_id").agg(live_in=FILE_OF_LINE.max())
    orders = file.cancelled_orders.join(live, "external_id", "left", maintain_order="left")
    orders = orders.filter((pl.col("live_in") < FILE_OF_LINE).fill_null(True))
    kept_ids = pl.concat([pl.Series("id", dtype=pl.Int64), *(part["id"] for part in tally.ids)])
    if withdrawn := writer.withdraw(orders, kept_ids)["id"].to_list():
        message = (
            f"Stored failure records are orders that were never carried out: {list_some(list(map(str, withdrawn)))}. "
            "They are now planned repairs at no cost, and count as no failure. You may delete them."
        )
        yield Caveat(code="stored_orders_cancelled", message=message)


def _record_ids(file: ReadFile, tally: Tally) -> list[pl.Series | None]:
    """For each question, the records that hang on it."""
    if not (file.question_lines and tally.ids):
        return []
    ids = pl.concat(tally.ids)
    found = (ids.filter(pl.col("line").is_in(lines.implode()))["id"] for lines in file.question_lines)
    return [some if len(some) else None for some in found]
