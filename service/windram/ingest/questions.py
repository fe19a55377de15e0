"""Asks what only the sender of a file can settle."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from windram.ingest.rows import MAX_NAME_CHARACTERS, Asked, Rows
from windram.schemas.import_options import CodeRule, ImportMapping
from windram.schemas.import_reading import Question, QuestionChoice

MAX_VALUES_ASKED = 100


def ask(
    rows: Rows,
    code: str,
    column: str | None,
    question: str,
    assumed: str,
    hanging: pl.Series,
    choices: list[QuestionChoice],
    *,
    changes_counts: bool = True,
    of_rejected: bool = False,
) -> None:
    """Asks nothing unless a row hangs on it: an accepted one, or with `of_rejected` any."""
    lines = rows.cells["line"].filter(hanging.fill_null(False) & (True if of_rejected else rows.accepted))
    if len(lines):
        message = f"{question} {assumed}. {rows_at_stake(len(lines))}"
        asked = Question(
            code=code, column=column, message=message, rows=len(lines), changes_counts=changes_counts, choices=choices
        )
        rows.asked.append(Asked(asked, lines))


def rows_at_stake(count: int) -> str:
    return "1 row hangs on it." if count == 1 else f"{count:,} rows hang on it."


def code_choices(column: str | None, values: pl.Series, answers: Mapping[str, dict[str, Any]]) -> list[QuestionChoice]:
    """For each of the commonest values, one choice for each answer: its label, and what its rule sets.

    Empty cells are answered by `*`, which the rules for the other values outrank.
    """
    counts = pl.DataFrame({"value": values.fill_null("")}).group_by("value").len("rows")
    counts = counts.filter(pl.col("value").str.len_chars() <= MAX_NAME_CHARACTERS)
    commonest = counts.sort("rows", "value", descending=[True, False]).head(MAX_VALUES_ASKED)
    return [
        QuestionChoice(label=label, value=value, rows=count, mapping=rule(column, value or "*", **effects))
        for value, count in commonest.iter_rows()
        for label, effects in answers.items()
    ]


def no_matter(column: str, label: str = "The column does not matter") -> QuestionChoice:
    return QuestionChoice(label=label, mapping=rule(column, "*"))


def rule(column: str | None, value: str, **effects: Any) -> ImportMapping:
    return ImportMapping(codes=[CodeRule(column=column and column[:MAX_NAME_CHARACTERS], value=value, **effects)])
