"""The questions of stored imports, and whether each is still open.

A question is open while a record that hangs on it is as the import left it. It is settled when its file is sent
again, and for a record that a later import holds, since that import asks for itself. It is also settled for a failure
record that a caller has corrected or deleted.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

import polars as pl
from sqlalchemy import Connection, Select, select

from windram.schemas.import_options import ImportKind
from windram.schemas.import_reading import Question
from windram.store.records import bulk
from windram.store.records.kinds import FAILURE_RECORDS, RECORD_KINDS
from windram.store.records.merge import among, without
from windram.store.records.versions import ids_sent_after
from windram.store.tables.fleets import failure_records, import_questions, imports

_QUESTIONS, _IMPORTS = import_questions.c, imports.c
_WITH_IMPORT = import_questions.join(
    imports, (_IMPORTS.fleet == _QUESTIONS.fleet) & (_IMPORTS.id == _QUESTIONS.import_id)
)


@dataclass(frozen=True)
class OpenQuestion:
    import_id: int
    kind: ImportKind
    question: Question


def save(
    connection: Connection,
    fleet: str,
    import_id: int,
    asked: Sequence[Question],
    record_ids: Sequence[pl.Series | None],
) -> None:
    """A question that has no records is settled only when its file is sent again."""
    for number, (question, ids) in enumerate(zip_longest(asked, record_ids)):
        if question.changes_counts:
            row = {
                "question": question.model_dump_json(exclude_defaults=True),
                "record_ids": None if ids is None else bulk.to_parquet(ids.to_frame("id")),
            }
            connection.execute(
                import_questions.insert().values(fleet=fleet, import_id=import_id, number=number, is_open=True, **row)
            )


def forget(connection: Connection, fleet: str, import_id: int) -> None:
    connection.execute(import_questions.delete().filter_by(fleet=fleet, import_id=import_id))


def list_open(connection: Connection, fleet: str) -> list[OpenQuestion]:
    """Those of the newest import first."""
    query = select(_QUESTIONS.import_id, _IMPORTS.kind, _QUESTIONS.question).select_from(_WITH_IMPORT)
    query = query.where(_QUESTIONS.fleet == fleet, _QUESTIONS.is_open)
    found = connection.execute(query.order_by(_QUESTIONS.import_id.desc(), _QUESTIONS.number))
    return [OpenQuestion(import_id, kind, Question.model_validate_json(text)) for import_id, kind, text in found]


def review(connection: Connection, fleet: str, *, reopen: bool = False) -> None:
    """Closes the questions that have been settled. With `reopen`, as after an undo, the closed ones are judged too."""
    query = select(import_questions, _IMPORTS.kind, _IMPORTS.file_digest).select_from(_WITH_IMPORT)
    query = query.where(_QUESTIONS.fleet == fleet, *([] if reopen else [_QUESTIONS.is_open]))
    for row in connection.execute(query).all():
        is_open = connection.scalar(_sent_again(fleet, row.kind, row.import_id, row.file_digest)) is None
        if is_open and row.record_ids is not None:
            code = Question.model_validate_json(row.question).code
            ids = bulk.from_parquet([row.record_ids])
            is_open = not _unsettled(connection, fleet, row.kind, row.import_id, code, ids).is_empty()
        if is_open != row.is_open:
            chosen = import_questions.update().filter_by(fleet=fleet, import_id=row.import_id, number=row.number)
            connection.execute(chosen.values(is_open=is_open))


def _sent_again(fleet: str, kind: ImportKind, import_id: int, file_digest: str) -> Select[tuple[int]]:
    same_file = select(_IMPORTS.id).filter_by(fleet=fleet, kind=kind, file_digest=file_digest)
    return same_file.where(_IMPORTS.id > import_id).limit(1)


def _unsettled(
    connection: Connection, fleet: str, kind: ImportKind, import_id: int, code: str, ids: pl.DataFrame
) -> pl.DataFrame:
    ids = without(ids, ids_sent_after(connection, RECORD_KINDS[kind], fleet, import_id))
    if RECORD_KINDS[kind] is not FAILURE_RECORDS or ids.is_empty():
        return ids
    records = failure_records.c
    as_imported = select(records.id).where(
        records.fleet == fleet, records.import_id.is_not(None), records.id.between(ids["id"].min(), ids["id"].max())
    )
    if code == "replacements_in_remarks":
        # An earlier import may have read the remarks already.
        as_imported = as_imported.where(records.action != "replacement")
    return among(ids, bulk.read_frame(connection, as_imported, ids.schema))
