"""Puts a file's questions in order, and gathers the suggested answers into one mapping and one set of options."""

from collections.abc import Iterable

from windram.ingest.rules import merge
from windram.schemas.import_options import ImportMapping
from windram.schemas.import_reading import OptionValues, Question


def consequence(question: Question) -> tuple[bool, int]:
    """A key that sorts the most consequential question first."""
    return not question.changes_counts, -question.rows


def suggestions(questions: Iterable[Question], given: ImportMapping) -> tuple[ImportMapping, OptionValues]:
    """`suggested_mapping` and `suggested_options`. The caller's own mapping is part of the first."""
    mapping = given
    options: OptionValues = {}
    for question in questions:
        for choice in question.choices:
            if choice.suggested:
                mapping, options = merge(choice.mapping, mapping), options | choice.options
    return mapping, options
