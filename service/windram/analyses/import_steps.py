"""The steps that imports of every kind share."""

import hashlib
from collections.abc import Sequence
from datetime import UTC, datetime

import polars as pl

from windram.analyses.job import JobContext
from windram.analyses.records import known_names
from windram.errors import InvalidInputError
from windram.ingest.known_fleet import KnownFleet
from windram.ingest.rules import merge
from windram.schemas.import_reading import RowProblem
from windram.schemas.imports import ImportCounts, ImportRequest, ImportResult, StoredImport
from windram.store import fleets, imports, questions, webhooks
from windram.store.database import Connection
from windram.store.records.kinds import FAILURE_RECORDS

_PROBLEMS_IN_A_REFUSAL = 10


def known_fleet(connection: Connection, request: ImportRequest) -> KnownFleet:
    fleet = fleets.get_fleet(connection, request.fleet)
    names = known_names(connection, FAILURE_RECORDS, fleet)
    mapping = imports.get_mapping(connection, fleet.id, request.known_kind)
    return KnownFleet(fleet.time_zone, mapping, names["turbine"], names["component"])


def file_digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def finish_import(
    connection: Connection,
    request: ImportRequest,
    result: ImportResult,
    job: JobContext,
    digest: str,
    record_ids: Sequence[pl.Series | None] = (),
) -> None:
    """Lists the import with its questions, remembers its mapping and ends its job, in the transaction that stores it.

    `record_ids` holds, for each question, the records that hang on it.
    """
    entry = StoredImport(
        **result.model_dump(include=set(ImportCounts.model_fields)),
        id=result.import_id,
        job_id=job.job_id,
        kind=request.known_kind,
        file_name=request.file_name,
        imported_at=datetime.now(UTC),
    )
    imports.add_import(connection, request.fleet, entry, digest)
    questions.save(connection, request.fleet, entry.id, result.reading.questions, record_ids)
    if request.mapping:
        mapping = merge(request.mapping, imports.get_mapping(connection, request.fleet, request.known_kind))
        imports.put_mapping(connection, request.fleet, request.known_kind, mapping)
    questions.review(connection, request.fleet)
    webhooks.announce_import(connection, request.fleet, import_id=entry.id, job_id=job.job_id, kind=entry.kind)
    job.succeed(connection, result)


def strict_refusal(problems: list[RowProblem], rows_rejected: int, rows_read: int) -> InvalidInputError:
    causes = " ".join(f"{_place_of(problem)}: {problem.message}" for problem in problems[:_PROBLEMS_IN_A_REFUSAL])
    return InvalidInputError(
        "rows_rejected",
        f"Nothing was stored, since `strict` is set and {rows_rejected:,} of {rows_read:,} rows "
        f"cannot be read; a dry run lists them. {causes}",
        pointer="/strict",
    )


def _place_of(problem: RowProblem) -> str:
    file = f" of {problem.file!r}" if problem.file else ""
    return f"Line {problem.line}{file}{f', column {problem.column!r}' if problem.column else ''}"
