"""A fleet's records as callers read them, and what became of a batch."""

from pydantic import ConfigDict

from windram.fleet.records import Action
from windram.model import Output, Result
from windram.schemas.common import Page
from windram.schemas.records import CoverageEntry, EventEntry, FailureEntry, TurbineEntry


class StoredRecord(Output):
    model_config = ConfigDict(extra="ignore", json_schema_extra=None)

    id: int
    """Id of the record within its fleet. It never changes, and is never used again."""
    import_id: int | None
    """The import that last added or changed it; null where a caller wrote it directly."""


class StoredTurbine(StoredRecord, TurbineEntry):
    """A stored turbine."""

    model_config = StoredRecord.model_config


class StoredEvent(StoredRecord, EventEntry):
    """A stored status event."""

    model_config = StoredRecord.model_config


class StoredFailure(StoredRecord, FailureEntry):
    """A stored failure record."""

    model_config = StoredRecord.model_config

    action: Action
    """What was done. Only a replacement ends a part's life."""
    planned: bool
    """Whether it was planned work and no failure."""


class StoredCoverage(StoredRecord, CoverageEntry):
    """A stored span of coverage."""

    model_config = StoredRecord.model_config


class TurbinePage(Page[StoredTurbine]):
    """Turbines, in the order in which they were added."""


class EventPage(Page[StoredEvent]):
    """Status events, earliest first."""


class FailurePage(Page[StoredFailure]):
    """Failure records, earliest first."""


class CoveragePage(Page[StoredCoverage]):
    """Spans of coverage, earliest first."""


class RowCounts(Output):
    rows_read: int
    """Number of rows that were sent."""
    rows_added: int
    """Rows that became a new record."""
    rows_updated: int
    """Rows that changed a stored record."""
    rows_unchanged: int
    """Rows that said nothing new."""


class UpsertResult(Result, RowCounts):
    """What became of a batch: `rows_read` = `rows_added` + `rows_updated` + `rows_unchanged`."""

    rows_repeated: int
    """Among the unchanged, rows that are the same record as another row of the batch."""
    turbines_created: list[str]
    """Names of the turbines that the fleet did not have before."""
