"""Write, read, correct and delete a fleet's turbines, status events, failure records and coverage."""

from typing import Annotated

from fastapi import Path, Query

from windram.analyses.records import correct_one, delete_one, read_one, read_page, upsert_batch
from windram.api.dependencies import AppDatabase, FleetPath
from windram.api.routing import family_router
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
    """Add or update turbines by name, all or none. A field that is left out or null keeps its stored value."""
    return upsert_batch(database, TURBINES, fleet, batch.root)


@router.get("/turbines")
def list_turbines(fleet: FleetPath, wanted: Annotated[TurbineFilter, Query()], database: AppDatabase) -> TurbinePage:
    """The turbines, in the order in which they were added."""
    items, next_cursor = read_page(database, TURBINES, fleet, wanted, StoredTurbine)
    return TurbinePage.model_construct(items=items, next_cursor=next_cursor)


@router.get("/turbines/{name:path}")
def get_turbine(fleet: FleetPath, name: TurbineName, database: AppDatabase) -> StoredTurbine:
    """One turbine."""
    return read_one(database, TURBINES, fleet, name, StoredTurbine)


@router.put("/turbines/{name:path}")
def correct_turbine(fleet: FleetPath, name: TurbineName, entry: TurbineEntry, database: AppDatabase) -> StoredTurbine:
    """Replace all of a turbine's fields. Under a new name it keeps its records."""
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
    """Add or update status events, all or none. They cover no time: post their span to `coverage`."""
    return upsert_batch(database, EVENTS, fleet, batch.root)


@router.get("/events")
def list_events(fleet: FleetPath, wanted: Annotated[EventFilter, Query()], database: AppDatabase) -> EventPage:
    """The status events, earliest first."""
    items, next_cursor = read_page(database, EVENTS, fleet, wanted, StoredEvent)
    return EventPage.model_construct(items=items, next_cursor=next_cursor)


@router.get("/events/{id}")
def get_event(fleet: FleetPath, record_id: RecordId, database: AppDatabase) -> StoredEvent:
    """One status event."""
    return read_one(database, EVENTS, fleet, record_id, StoredEvent)


@router.put("/events/{id}")
def correct_event(fleet: FleetPath, record_id: RecordId, entry: EventEntry, database: AppDatabase) -> StoredEvent:
    """Replace all of a status event's fields."""
    return correct_one(database, EVENTS, fleet, record_id, entry, StoredEvent)


@router.delete("/events/{id}", status_code=204)
def delete_event(fleet: FleetPath, record_id: RecordId, database: AppDatabase) -> None:
    """Delete a status event."""
    delete_one(database, EVENTS, fleet, record_id)


@router.post("/failure-records")
def upsert_failure_records(fleet: FleetPath, batch: FailureBatch, database: AppDatabase) -> UpsertResult:
    """Add or update failure records, all or none, by `external_id` or else by turbine, part and time.

    A batch may be sent again. A field that is left out or null keeps its stored value.
    """
    return upsert_batch(database, FAILURE_RECORDS, fleet, batch.root)


@router.get("/failure-records")
def list_failure_records(
    fleet: FleetPath, wanted: Annotated[FailureFilter, Query()], database: AppDatabase
) -> FailurePage:
    """The failure records, earliest first."""
    items, next_cursor = read_page(database, FAILURE_RECORDS, fleet, wanted, StoredFailure)
    return FailurePage.model_construct(items=items, next_cursor=next_cursor)


@router.get("/failure-records/{id}")
def get_failure_record(fleet: FleetPath, record_id: RecordId, database: AppDatabase) -> StoredFailure:
    """One failure record."""
    return read_one(database, FAILURE_RECORDS, fleet, record_id, StoredFailure)


@router.put("/failure-records/{id}")
def correct_failure_record(
    fleet: FleetPath, record_id: RecordId, entry: FailureEntry, database: AppDatabase
) -> StoredFailure:
    """Replace all of a failure record's fields."""
    return correct_one(database, FAILURE_RECORDS, fleet, record_id, entry, StoredFailure)


@router.delete("/failure-records/{id}", status_code=204)
def delete_failure_record(fleet: FleetPath, record_id: RecordId, database: AppDatabase) -> None:
    """Delete a failure record."""
    delete_one(database, FAILURE_RECORDS, fleet, record_id)


@router.post("/coverage")
def upsert_coverage(fleet: FleetPath, batch: CoverageBatch, database: AppDatabase) -> UpsertResult:
    """Say for which spans a turbine's events are complete. An import of events does so by itself."""
    return upsert_batch(database, COVERAGE, fleet, batch.root)


@router.get("/coverage")
def list_coverage(fleet: FleetPath, wanted: Annotated[TimedFilter, Query()], database: AppDatabase) -> CoveragePage:
    """The spans for which a turbine's events are complete, earliest first. They may overlap."""
    items, next_cursor = read_page(database, COVERAGE, fleet, wanted, StoredCoverage)
    return CoveragePage.model_construct(items=items, next_cursor=next_cursor)


@router.get("/coverage/{id}")
def get_coverage_span(fleet: FleetPath, record_id: RecordId, database: AppDatabase) -> StoredCoverage:
    """One span of coverage."""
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
