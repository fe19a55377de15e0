"""Write, read, correct and delete a fleet's turbines, status events, failure records and coverage."""

from typing import Annotated

from fastapi import Path, Query, Response

from windram.analyses.records import correct_one, delete_one, read_one, upsert_batch
from windram.api.dependencies import AppDatabase, FleetPath
from windram.api.record_lists import RecordLists
from windram.api.routing import family_router
from windram.api.tables import ALSO_CSV
from windram.model import Name
from windram.schemas.record_filters import LARGEST_ID, EventFilter, FailureFilter, TimedFilter, TurbineFilter
from windram.schemas.records import (
    CoverageBatch,
    CoverageEntry,
    EventBatch,
    EventEntry,
    FailureBatch,
    FailureEntry,
    TurbineBatch,
    TurbineEntry,
)
from windram.schemas.stored_records import (
    CoveragePage,
    EventPage,
    FailurePage,
    StoredCoverage,
    StoredEvent,
    StoredFailure,
    StoredTurbine,
    TurbinePage,
    UpsertResult,
)
from windram.store.records import correct
from windram.store.records.kinds import COVERAGE, EVENTS, FAILURE_RECORDS, TURBINES

router = family_router("Records", "/fleets/{fleet}")

RecordId = Annotated[int, Path(alias="id", ge=1, le=LARGEST_ID, description="Id of the record.")]
TurbineName = Annotated[Name, Path(description="Name of the turbine. It may hold slashes.", examples=["T01"])]


@router.post("/turbines")
def upsert_turbines(fleet: FleetPath, batch: TurbineBatch, database: AppDatabase) -> UpsertResult:
    """Add or update turbines.

    By name, all or none. A field that is left out or null keeps its stored value.
    """
    return upsert_batch(database, TURBINES, fleet, batch.root)


@router.get("/turbines", response_model=TurbinePage, responses=ALSO_CSV)
def list_turbines(wanted: Annotated[TurbineFilter, Query()], lists: RecordLists) -> Response:
    """List the turbines.

    In the order in which they were added.
    """
    return lists.answer(TURBINES, wanted, StoredTurbine, TurbinePage)


@router.get("/turbines/{name:path}")
def get_turbine(fleet: FleetPath, name: TurbineName, database: AppDatabase) -> StoredTurbine:
    """Read one turbine."""
    return read_one(database, TURBINES, fleet, name, StoredTurbine)


@router.put("/turbines/{name:path}")
def correct_turbine(fleet: FleetPath, name: TurbineName, entry: TurbineEntry, database: AppDatabase) -> StoredTurbine:
    """Correct or rename a turbine.

    All its fields are replaced. Under a new name it keeps its records.
    """
    return correct_one(database, TURBINES, fleet, name, entry, StoredTurbine)


@router.delete("/turbines/{name:path}", status_code=204)
def delete_turbine(
    fleet: FleetPath,
    name: TurbineName,
    database: AppDatabase,
    with_records: Annotated[bool, Query(description="Delete its events, failure records and coverage too.")] = False,
) -> None:
    """Delete a turbine. One that has records is refused, unless `with_records` is set."""
    with database.write() as connection:
        correct.delete_turbine(connection, fleet, name, with_records=with_records)


@router.post("/events")
def upsert_events(fleet: FleetPath, batch: EventBatch, database: AppDatabase) -> UpsertResult:
    """Add or update status events.

    All or none. They cover no time: post their span to `coverage`.
    """
    return upsert_batch(database, EVENTS, fleet, batch.root)


@router.get("/events", response_model=EventPage, responses=ALSO_CSV)
def list_events(wanted: Annotated[EventFilter, Query()], lists: RecordLists) -> Response:
    """List status events, earliest first."""
    return lists.answer(EVENTS, wanted, StoredEvent, EventPage)


@router.get("/events/{id}")
def get_event(fleet: FleetPath, record_id: RecordId, database: AppDatabase) -> StoredEvent:
    """Read one status event."""
    return read_one(database, EVENTS, fleet, record_id, StoredEvent)


@router.put("/events/{id}")
def correct_event(fleet: FleetPath, record_id: RecordId, entry: EventEntry, database: AppDatabase) -> StoredEvent:
    """Correct a status event. All its fields are replaced."""
    return correct_one(database, EVENTS, fleet, record_id, entry, StoredEvent)


@router.delete("/events/{id}", status_code=204)
def delete_event(fleet: FleetPath, record_id: RecordId, database: AppDatabase) -> None:
    """Delete a status event."""
    delete_one(database, EVENTS, fleet, record_id)


@router.post("/failure-records")
def upsert_failure_records(fleet: FleetPath, batch: FailureBatch, database: AppDatabase) -> UpsertResult:
    """Report failures, repairs and replacements.

    They are added or updated, all or none, by `external_id` or else by turbine, part and time. So a batch may be sent
    again. A field that is left out or null keeps its stored value.
    """
    return upsert_batch(database, FAILURE_RECORDS, fleet, batch.root)


@router.get("/failure-records", response_model=FailurePage, responses=ALSO_CSV)
def list_failure_records(wanted: Annotated[FailureFilter, Query()], lists: RecordLists) -> Response:
    """List failure records, earliest first."""
    return lists.answer(FAILURE_RECORDS, wanted, StoredFailure, FailurePage)


@router.get("/failure-records/{id}")
def get_failure_record(fleet: FleetPath, record_id: RecordId, database: AppDatabase) -> StoredFailure:
    """Read one failure record."""
    return read_one(database, FAILURE_RECORDS, fleet, record_id, StoredFailure)


@router.put("/failure-records/{id}")
def correct_failure_record(
    fleet: FleetPath, record_id: RecordId, entry: FailureEntry, database: AppDatabase
) -> StoredFailure:
    """Correct a failure record. All its fields are replaced."""
    return correct_one(database, FAILURE_RECORDS, fleet, record_id, entry, StoredFailure)


@router.delete("/failure-records/{id}", status_code=204)
def delete_failure_record(fleet: FleetPath, record_id: RecordId, database: AppDatabase) -> None:
    """Delete a failure record."""
    delete_one(database, FAILURE_RECORDS, fleet, record_id)


@router.post("/coverage")
def upsert_coverage(fleet: FleetPath, batch: CoverageBatch, database: AppDatabase) -> UpsertResult:
    """Say for which spans a turbine's events are complete. An import of events does so by itself."""
    return upsert_batch(database, COVERAGE, fleet, batch.root)


@router.get("/coverage", response_model=CoveragePage, responses=ALSO_CSV)
def list_coverage(wanted: Annotated[TimedFilter, Query()], lists: RecordLists) -> Response:
    """List the spans for which a turbine's events are complete. The earliest come first, and they may overlap."""
    return lists.answer(COVERAGE, wanted, StoredCoverage, CoveragePage)


@router.get("/coverage/{id}")
def get_coverage_span(fleet: FleetPath, record_id: RecordId, database: AppDatabase) -> StoredCoverage:
    """Read one span of coverage."""
    return read_one(database, COVERAGE, fleet, record_id, StoredCoverage)


@router.put("/coverage/{id}")
def correct_coverage_span(
    fleet: FleetPath, record_id: RecordId, entry: CoverageEntry, database: AppDatabase
) -> StoredCoverage:
    """Replace a span of coverage."""
    return correct_one(database, COVERAGE, fleet, record_id, entry, StoredCoverage)


@router.delete("/coverage/{id}", status_code=204)
def delete_coverage_span(fleet: FleetPath, record_id: RecordId, database: AppDatabase) -> None:
    """Delete a span of coverage."""
    delete_one(database, COVERAGE, fleet, record_id)
