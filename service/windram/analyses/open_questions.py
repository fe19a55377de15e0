"""The warning that figures carry while a question about their records is unanswered."""

from collections.abc import Collection

from windram.model import Caveat
from windram.schemas.import_options import ImportKind
from windram.store import questions
from windram.store.database import Connection

_QUESTIONS_NAMED = 3


def open_questions(connection: Connection, fleet: str, kinds: Collection[ImportKind] | None = None) -> list[Caveat]:
    """One `open_questions` warning, or none. `kinds` are the imports that the figure rests on; by default all."""
    found = [asked for asked in questions.list_open(connection, fleet) if kinds is None or asked.kind in kinds]
    if not found:
        return []
    named = " ".join(f"Import {asked.import_id}: {asked.question.message}" for asked in found[:_QUESTIONS_NAMED])
    more = f" {len(found) - _QUESTIONS_NAMED:,} more are open." if len(found) > _QUESTIONS_NAMED else ""
    message = (
        f"These figures rest on what was assumed of a file. {named}{more} Send the file again with an answer; "
        f"`GET /fleets/{fleet}/imports` lists the choices."
    )
    return [Caveat(code="open_questions", message=message)]
