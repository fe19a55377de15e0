"""Puts a file's questions in order, and gathers the suggested answers into one mapping and one set of options."""

from collections.abc import Iterable

from windram.ingest.questions import rows_at_stake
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


def joined(first: Question, other: Question) -> Question:
    """One question that two files of an archive both raise."""
    choices = {(choice.value, choice.label): choice for choice in first.choices}
    for choice in other.choices:
        known = choices.get((choice.value, choice.label))
        rows = known and known.rows and choice.rows and known.rows + choice.rows
        choices[choice.value, choice.label] = choice.model_copy(update={"rows": rows}) if known else choice
    count = first.rows + other.rows
    message = first.message.removesuffix(rows_at_stake(first.rows)) + rows_at_stake(count)
    return first.model_copy(update={"message": message, "rows": count, "choices": list(choices.values())})
