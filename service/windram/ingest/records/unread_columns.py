"""Asks about the columns that were not read but may change the answer, and about those that were read on a guess."""

from dataclasses import dataclass

from windram.ingest.layout.fields import DURATIONS
from windram.ingest.layout.header import Header
from windram.ingest.layout.samples import Content
from windram.ingest.layout.side_columns import side_places
from windram.ingest.layout.suggested_columns import column_choice
from windram.ingest.questions import ask, no_matter
from windram.ingest.rows import Rows
from windram.schemas.import_options import ImportField, ImportKind, ImportMapping
from windram.schemas.import_reading import QuestionChoice

_MOST_CHOICES = 10
# Dates of paperwork.
_OF_NO_EVENT = {"acknowledged", "estimated", "planned", "reported"}


@dataclass(frozen=True)
class _Wanted:
    field: ImportField
    what: str
    assumed: str
    # A column may be it if its cells are one of these, and its heading has one of `words`, if any are given.
    contents: tuple[Content, ...]
    words: tuple[str, ...] = ()
    # The file has no need of it if it has one of these.
    instead: tuple[ImportField, ...] = ()
    changes_counts: bool = True


_WANTED: dict[ImportKind, list[_Wanted]] = {
    "events": [
        _Wanted(
            "ended_at",
            "when each event ended",
            "Each state was taken to hold until the next",
            ("moments",),
            instead=tuple(DURATIONS),
        ),
        _Wanted(
            "condition",
            "which rows are stops",
            "The column was not read",
            ("conditions",),
            instead=("stop_category", "fault_flag"),
        ),
        _Wanted(
            "condition",
            "which rows are stops",
            "The column was not read",
            ("labels",),
            ("severity", "type", "class"),
            ("stop_category", "fault_flag", "category"),
        ),
        _Wanted(
            "stop_category",
            "which rows are stops",
            "The column was not read",
            ("flags",),
            ("stop", "failure", "breakdown"),
            ("condition", "fault_flag"),
        ),
    ],
    "failures": [
        _Wanted("action", "what was done", "The rows were taken as repairs", ("actions",)),
        _Wanted(
            "cost",
            "what the work cost",
            "The records have no cost",
            ("numbers",),
            ("cost", "currency"),
            changes_counts=False,
        ),
        _Wanted(
            "restored_at",
            "when the turbine ran again",
            "The records have no downtime",
            ("moments",),
            instead=tuple(DURATIONS),
            changes_counts=False,
        ),
        _Wanted(
            "duration_hours",
            "the downtime in hours",
            "The records have no downtime",
            ("numbers", "lengths"),
            ("duration",),
            ("restored_at", *DURATIONS),
            False,
        ),
    ],
    "turbines": [
        _Wanted("commissioned_at", "when each turbine was commissioned", "Their ages are unknown", ("moments",)),
        _Wanted(
            "decommissioned_at", "when a turbine was decommissioned", "All count as still in service", ("moments",)
        ),
    ],
}


def ask_of_unread_columns(rows: Rows) -> None:
    header = rows.header
    passed = rows.settled | rows.ruled_places | set(side_places(header, "date"))
    for wanted in _WANTED[header.kind]:
        if any(rows.has(field) or rows.is_left_unread(field) for field in (wanted.field, *wanted.instead)):
            continue
        places = [place for place in header.free_places if place not in passed and _may_be(header, place, wanted)]
        if not places:
            continue
        passed |= {places[0]}
        names = [header.headings.names[place] for place in places[:_MOST_CHOICES]]
        usable = [place for place in places if "thousands" not in header.headings.meanings[place]]
        choices = [column_choice(header.headings, wanted.field, place) for place in usable[:_MOST_CHOICES]]
        neither = no_matter(names[0], "No")
        rules = [rule for name in names for rule in no_matter(name).mapping.codes]
        choices.append(neither.model_copy(update={"mapping": neither.mapping.model_copy(update={"codes": rules})}))
        question = f"Does the column {' or '.join(map(repr, names))} say {wanted.what}?"
        ask(
            rows,
            "unread_column",
            names[0],
            question,
            wanted.assumed,
            rows.accepted,
            choices,
            changes_counts=wanted.changes_counts,
        )


def ask_of_guessed_columns(rows: Rows) -> None:
    header = rows.header
    for field, found in header.fields.items():
        if found.guessed:
            names = [header.headings.names[place] for place in found.places]
            confirmed = QuestionChoice(label="Yes", suggested=True, mapping=ImportMapping(columns={field: names}))
            others = [column_choice(header.headings, field, place) for place in header.free_places[:_MOST_CHOICES]]
            question = f"Is the column {names[0]!r} the `{field}`?"
            assumed = "Its cells fit, so it was read as that, though not every word of its heading is known"
            ask(
                rows,
                "guessed_column",
                names[0],
                question,
                assumed,
                rows.accepted,
                [confirmed, *others],
                changes_counts=False,
            )


def _may_be(header: Header, place: int, wanted: _Wanted) -> bool:
    words = header.headings.meanings[place]
    if ("moments" in wanted.contents and words & _OF_NO_EVENT) or (
        wanted.words and not words.intersection(wanted.words)
    ):
        return False
    if wanted.contents == ("labels",) and words & {"turbine", "model", "asset"}:
        return False
    return header.samples.hold(place, *wanted.contents)
