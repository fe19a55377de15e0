"""Refuses a file that lacks a needed column, and suggests columns by their cells."""

from windram.errors import InvalidInputError
from windram.ingest.layout.columns import Headings
from windram.ingest.layout.header import Header
from windram.ingest.layout.recognition import TELLING
from windram.ingest.suggestions import suggestions
from windram.schemas.import_options import ImportField, ImportMapping
from windram.schemas.import_reading import Question, QuestionChoice, RefusedReading

_MOST_CHOICES = 30
_ASKED: dict[ImportField, str] = {
    "turbine": "Which column names the turbine?",
    "name": "Which column names the turbine?",
    "component": "Which column names the component?",
    "started_at": "Which column says when each event began?",
    "ended_at": "Which column says when each event ended?",
    "occurred_at": "Which column says when each failure happened?",
    "condition": "Which column gives the turbine's state?",
}


def column_choice(headings: Headings, field: ImportField, place: int, *, suggested: bool = False) -> QuestionChoice:
    heading = headings.names[place]
    mapping = ImportMapping(columns={field: heading[:200]})
    return QuestionChoice(label=f"Read {heading!r} as `{field}`", suggested=suggested, mapping=mapping)


def missing_columns(header: Header, given: ImportMapping, known_turbines: set[str]) -> InvalidInputError:
    """The refusal, with a question for each missing field."""
    error = _refusal(header)
    free, questions = list(header.free_places), []
    missing = list(header.missing)
    if header.kind == "events" and header.lacks_ends_and_states:
        has_states = any(header.samples.hold(place, "conditions") for place in free)
        times = sum(header.samples.hold(place, "moments") for place in free) - ("started_at" in missing)
        missing.append("condition" if has_states and times < 1 else "ended_at")
    for field in missing:
        best = _likeliest(header, field, free, known_turbines)
        places = sorted(free, key=lambda place: place != best)[:_MOST_CHOICES]
        choices = [column_choice(header.headings, field, place, suggested=place == best) for place in places]
        if field == "component" and "description" in header.fields:
            label = "Take it from the description"
            choices.insert(0, QuestionChoice(label=label, suggested=best is None, options={"read_remarks": True}))
        column = None if best is None else header.headings.names[best]
        message = _ASKED[field] + (f" By its cells it may be {column!r}." if column else "") + " No row was read."
        questions.append(Question(code="missing_column", column=column, message=message, rows=0, choices=choices))
        free = [place for place in free if place != best]
    mapping, options = suggestions(questions, given)
    error.reading = RefusedReading(
        kind=header.kind,
        headings=header.headings.named,
        questions=questions,
        suggested_mapping=mapping,
        suggested_options=options,
    )
    return error


def _likeliest(header: Header, field: ImportField, free: list[int], known_turbines: set[str]) -> int | None:
    samples = header.samples
    if field in ("turbine", "name"):
        named = [place for place in free if known_turbines.intersection(samples.cells(place))]
        named += [place for place in free if samples.hold(place, TELLING[field])]
        # A log names its turbines again and again, and a list names each once.
        labels = [
            place
            for place in free
            if samples.hold(place, "numbered_names")
            and (len(set(samples.cells(place))) == len(samples.cells(place))) == (field == "name")
        ]
        return next(iter(named or (labels if len(labels) == 1 else [])), None)
    content = TELLING.get(field) or ("conditions" if field == "condition" else "moments")
    fitting = [place for place in free if samples.hold(place, content)]
    return next(iter(fitting), None)


def _refusal(header: Header) -> InvalidInputError:
    headings = header.headings
    if not header.missing:
        detail = (
            f"A log of events needs an end, a duration or a state in each row. The headings are {headings.listed()}. "
            "Name the column in `mapping` as `ended_at`, `duration_hours` or `code`; or, if these are failures, set "
            "`kind`."
        )
        return InvalidInputError("missing_columns", detail, pointer="/mapping/columns/ended_at", choices=headings.named)
    missing = " and ".join(f"`{field}`" for field in header.missing)
    example = f'{{"columns": {{"{header.missing[0]}": "its heading"}}}}'
    detail = (
        f"Read as {header.kind}, the file has no column for {missing}. Line {header.line} has the headings "
        f"{headings.listed()}. Name the column in `mapping`, as {example}, or set `header_line`."
    )
    for field in header.missing:
        if field in ("turbine", "component"):
            detail += f" If all rows are of one {field}, set `{field}`."
    pointer = f"/mapping/columns/{header.missing[0]}"
    return InvalidInputError("missing_columns", detail, pointer=pointer, choices=headings.named)
