"""Imports of files: what is asked, what came of it, and its undoing."""

from datetime import datetime
from typing import Literal

from windram.model import Name, Output
from windram.schemas.common import FleetId, Page
from windram.schemas.import_options import ImportKind, ImportMapping, ReadOptions
from windram.schemas.import_reading import FileReading, Question, RowProblem
from windram.schemas.jobs import Job
from windram.schemas.record_filters import Paging
from windram.schemas.stored_records import RowCounts, UpsertResult


class _ImportOptions(ReadOptions):
    kind: ImportKind | Literal["auto"]
    """What the file holds. With `auto` its headings decide, and the result's `kind` says what they gave."""
    dry_run: bool = False
    """Store nothing, but show how the file is understood and what would change."""
    strict: bool = False
    """Store nothing if any row cannot be read."""
    file_name: Name | None = None
    """A name for the list of imports; by default that of a multipart file."""


class ImportQuery(_ImportOptions):
    mapping: str | None = None
    """An `ImportMapping` as JSON text. A long one goes into the multipart field `mapping`."""


class ImportRequest(_ImportOptions):
    fleet: FleetId
    """Id of the fleet."""
    mapping: ImportMapping | None = None
    """What the file's own columns and codes mean."""
    max_unpacked_mib: int = 256
    """The size to which an archive may unpack: the service's limit on an upload."""

    @property
    def known_kind(self) -> ImportKind:
        """The kind, once the job has settled `auto`."""
        assert self.kind != "auto"
        return self.kind


class ImportCounts(RowCounts):
    rows_rejected: int
    """Rows that were not stored: those that could not be read, and orders that were never carried out."""
    rows_ignored: int
    """Rows that a rule of the mapping leaves out."""


class ImportResult(UpsertResult, ImportCounts):
    """What became of a file. Every row that was read is added, updated, unchanged, rejected or ignored."""

    kind: ImportKind | None = None
    """What the file was read as."""
    import_id: int | None
    """Id of the import, to undo it by; null for a dry run."""
    dry_run: bool
    """Whether the counts only say what would have happened."""
    problems: list[RowProblem]
    """Why rows were rejected."""
    unread_cells: list[RowProblem] = []
    """Cells that could not be read, such as a cost of "see invoice". Their rows were kept without them."""
    reading: FileReading
    """How the file was understood."""


class ImportJob(Job[ImportResult]):
    """An import of a file."""


class StoredImport(ImportCounts):
    """An import that has been stored, and can be undone."""

    id: int
    """Id of the import within its fleet."""
    job_id: str
    """The job that ran it, whose result has the details for as long as jobs are kept."""
    kind: ImportKind
    """What the file held."""
    file_name: str | None
    """Name of the file, if it was given."""
    imported_at: datetime
    """When it was stored."""
    open_questions: list[Question] = []
    """Its questions that change the counts, and that no later import or correction has settled."""


class ImportFilter(Paging):
    kind: ImportKind | None = None
    """Only imports of this kind."""


class ImportPage(Page[StoredImport]):
    """Imports, newest first."""


class UndoResult(Output):
    """What undoing an import changed. A record that another import or a caller also sent stays."""

    records_removed: int
    """Records of the import's kind that only it had brought."""
    records_restored: int
    """Records of that kind that went back to the values they would have without it."""
    turbines_removed: int
    """Turbines that only it had brought, and that no record refers to."""
