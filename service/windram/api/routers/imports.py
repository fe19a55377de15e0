"""Files in and out: imports, the mappings that they leave behind, and exports."""

import codecs
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from typing import IO, Annotated

from fastapi import Path, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.exceptions import RequestValidationError
from fastapi.responses import StreamingResponse
from pydantic import ValidationError

from windram.analyses.imports import IMPORT
from windram.api.dependencies import AppDatabase, AppSettings, FleetPath
from windram.api.job_starter import JobStarter, job_route
from windram.api.routing import family_router
from windram.api.uploads import UPLOAD_BODY, Upload, receive_upload
from windram.errors import InvalidInputError
from windram.model import Name
from windram.schemas.import_options import ImportKind, ImportMapping
from windram.schemas.imports import (
    ImportFilter,
    ImportJob,
    ImportPage,
    ImportQuery,
    ImportRequest,
    StoredImport,
    UndoResult,
)
from windram.schemas.record_filters import LARGEST_ID
from windram.settings import MEBIBYTE
from windram.store import fleets, imports, production
from windram.store.database import Database
from windram.store.records.export import write_export
from windram.store.records.kinds import RECORD_KINDS

router = family_router("Imports", "/fleets/{fleet}")

ImportId = Annotated[int, Path(alias="id", ge=1, le=LARGEST_ID, description="Id of the import.")]
MappedKind = Annotated[ImportKind, Path(description="The kind of file that the mapping is for.")]


@router.post("/imports", **job_route(ImportJob), openapi_extra=UPLOAD_BODY)
async def import_file(
    fleet: FleetPath,
    query: Annotated[ImportQuery, Query()],
    http: Request,
    database: AppDatabase,
    settings: AppSettings,
    jobs: JobStarter,
) -> Response:
    """Import a text file, a workbook or an archive, as a job. A file may be sent again: its rows count once."""
    await run_in_threadpool(_require_fleet, database, fleet)
    async with receive_upload(http, settings.max_upload_mib) as upload:
        request = await run_in_threadpool(_import_request, fleet, query, upload, settings.max_upload_mib)
        return await jobs.start(IMPORT, request, fleet=fleet, upload=upload.file)


@router.get("/imports")
def list_imports(fleet: FleetPath, wanted: Annotated[ImportFilter, Query()], database: AppDatabase) -> ImportPage:
    """The imports that are stored, newest first."""
    with database.read() as connection:
        return imports.list_imports(connection, fleet, wanted)


@router.get("/imports/{id}")
def get_import(fleet: FleetPath, import_id: ImportId, database: AppDatabase) -> StoredImport:
    """One stored import."""
    with database.read() as connection:
        return imports.get_import(connection, fleet, import_id)


@router.delete("/imports/{id}")
def undo_import(fleet: FleetPath, import_id: ImportId, database: AppDatabase) -> UndoResult:
    """Make the records what they would be without this import. Imports may be undone in any order."""
    with database.write() as connection:
        return imports.undo_import(connection, fleet, import_id)


@router.get("/mappings/{kind}")
def get_mapping(fleet: FleetPath, kind: MappedKind, database: AppDatabase) -> ImportMapping:
    """The columns and codes that the fleet remembers from its imports."""
    with database.read() as connection:
        return imports.get_mapping(connection, fleet, kind)


@router.put("/mappings/{kind}")
def put_mapping(fleet: FleetPath, kind: MappedKind, mapping: ImportMapping, database: AppDatabase) -> ImportMapping:
    """Replace the remembered mapping; an empty one forgets it. Stored records stay as they are."""
    with database.write() as connection:
        imports.put_mapping(connection, fleet, kind, mapping)
    return mapping


@router.get(
    "/export",
    response_class=StreamingResponse,
    responses={200: {"description": "The records.", "content": {"text/csv": {"schema": {"type": "string"}}}}},
)
def export_records(
    fleet: FleetPath,
    kind: Annotated[ImportKind, Query(description="Which records. Events come with their coverage.")],
    database: AppDatabase,
    turbine: Annotated[list[Name] | None, Query(description="Only this turbine; may be repeated.")] = None,
) -> StreamingResponse:
    """All records of one kind, as a CSV file that imports again to the same figures."""
    # By way of a file, so that a slow reader holds no connection to the database.
    with ExitStack() as on_failure:
        file = on_failure.enter_context(tempfile.TemporaryFile())
        with database.read() as connection:
            if kind == "production":
                production.write_export(connection, fleet, turbine, file)
            else:
                write_export(connection, RECORD_KINDS[kind], fleet, turbine, file)
        on_failure.pop_all()
    headers = {"Content-Disposition": f'attachment; filename="{fleet}-{kind}.csv"', "Content-Length": str(file.tell())}
    return StreamingResponse(_pieces_of(file), headers=headers, media_type="text/csv")


def _require_fleet(database: Database, fleet: str) -> None:
    with database.read() as connection:
        fleets.read_fleet_row(connection, fleet)


def _import_request(fleet: str, query: ImportQuery, upload: Upload, limit_mib: int) -> ImportRequest:
    if query.mapping and upload.mapping:
        raise InvalidInputError(
            "invalid_form", "Give `mapping` in the query or in the form, not in both.", pointer="/mapping"
        )
    given = query.model_dump(exclude_unset=True, exclude={"mapping"})
    if text := query.mapping or upload.mapping:
        given["mapping"] = _parse_mapping(text.removeprefix(codecs.BOM_UTF8) if isinstance(text, bytes) else text)
    return ImportRequest(**{"file_name": upload.file_name} | given, fleet=fleet, max_unpacked_mib=limit_mib)


def _parse_mapping(text: str | bytes) -> ImportMapping:
    try:
        return ImportMapping.model_validate_json(text)
    except ValidationError as error:
        faults = [fault | {"loc": ("query", "mapping", *fault["loc"])} for fault in error.errors()]
        raise RequestValidationError(faults) from None


def _pieces_of(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        file.seek(0)
        while piece := file.read(MEBIBYTE):
            yield piece
